import { compose, designPulse, drive, runStudy, stateTransfer } from 'psilux'
import { nanotubeElectron, nanotubeField } from '../examples/models/nanotube.ts'
import study from '../examples/optimal-control.ts'
import { validate } from './case.ts'

const source = 'Khaneja et al. 2005'

validate({ source, name: '`optimal-control` through the 3D field, replayed in it' }, async (check) => {
  const { results } = await runStudy(study, { parameters: { selfField: 'maxwell' } })
  check('infidelity', 1 - results.fidelity, 'exact', { below: 1e-5 })
})

validate({ source, name: 'pulse designed without back-action, replayed in the 3D field' }, async (check) => {
  const [units, electron] = ['eV-nm-fs', nanotubeElectron({ level: 0 })]
  const objective = stateTransfer({ to: 1 })
  await using design = await designPulse({
    units,
    plugins: [electron],
    objective,
    duration: 10,
    constraints: { rise: 1 },
  })
  const { pulse } = await design.run()
  await using sim = await compose({ units, plugins: [electron, ...nanotubeField('quick').plugins, drive({ pulse })] })
  await sim.run({ until: 10 })
  check('fidelity', sim.measure(electron.population(1)), 'computed', { below: 0.9 })
})
