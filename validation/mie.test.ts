import { runStudy } from 'psilux'
import mieSphere from '../examples/mie-sphere.ts'
import { validate } from './case.ts'
import { scatter, worst } from './sphere.ts'

for (const gauge of ['lorenz', 'generalised-lorenz']) {
  validate({ source: 'Xie et al. 2021', name: `Dielectric sphere of radius 300 nm, ${gauge} gauge` }, async (check) => {
    const { scattered, absorbed, e, h } = await scatter(300, 15, { epsilon: 4 }, gauge, 2)
    check('Q_sca', scattered, 'exact', { reference: 2.45975, relative: 0.03 })
    check('Q_abs', absorbed, 'exact', { reference: 0, absolute: 0.01 })
    check(
      'worst error of the RCS in the plane of E (dB)',
      worst(e, [11.59, 5.7, 2.94, -0.19, 1.96, -5.03, 5.77]),
      'exact',
      { below: 1 },
    )
    check('the same in the plane of H (dB)', worst(h, [11.59, 6.93, -2.65, 3.14, -2.63, 4.43, 5.77]), 'exact', {
      below: 1,
    })
  })
}

validate({ source: 'Mie series (exact)', name: 'The example mie-sphere' }, async (check) => {
  const { results } = await runStudy(mieSphere)
  check('Q_sca', results.qSca, 'exact', { reference: 4.22032, relative: 0.005 })
  check(
    'worst error of the RCS (dB)',
    worst(results.rcsEPlaneDb, [4.33, 3.36, 0.99, -1.52, -3.94, -6.57, -7.94]),
    'exact',
    { below: 0.2 },
  )
})
