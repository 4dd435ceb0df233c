import { compose, cpml, dipole, everyStep, grid, potentials } from 'psilux'
import { validate } from './case.ts'

const [spacing, width] = [0.05, 2e-9]

/** E_z and A_z two cells from where the layer of a 60³ box begins. The dipole's current is a Gaussian's derivative. */
async function traces(cells, absorbers) {
  const light = potentials({ grid: grid({ cells: [cells, cells, cells], spacing }), step: spacing / 2 / 299792458 })
  const source = dipole({
    along: 'z',
    at: { z: spacing / 2 },
    moment: (t) => Math.exp(-(((t - 3 * width) / width) ** 2)),
  })
  await using sim = await compose({ units: 'SI', plugins: [light, source, ...absorbers] })
  const series = ['Ez', 'Az'].map((name) =>
    sim.record(light.probe(name, { x: 18 * spacing, z: spacing / 2 }), everyStep()),
  )
  await sim.run({ until: (220 * spacing) / 2 / 299792458 })
  return series.map(({ values }) => values)
}

validate(
  {
    source: 'Xie et al. 2021',
    name: 'CPML round a dipole, 60³ cells',
    erratum: 'The Gaussian of the dipole pulse lacks its minus sign.',
  },
  async (check) => {
    const reference = await traces(140, [])
    const errors = async (grading) =>
      (await traces(60, [cpml({ layers: 10, ...grading })])).map((values, n) => {
        const worst = Math.max(...values.map((value, step) => Math.abs(value - reference[n][step])))
        return 20 * Math.log10(worst / Math.max(...reference[n].map(Math.abs)))
      })
    const [shifted, plain] = [await errors({ order: 3, shift: 0.08 }), await errors({ order: 3, shift: 0 })]
    const fitted = await errors({})
    check('error of E_z (dB)', shifted[0], 'published', { below: -70 })
    check('error of A_z (dB)', shifted[1], 'computed', { below: -70 })
    check('error of E_z without shift (dB)', plain[0], 'computed', { below: -70 })
    check('error of A_z without shift (dB)', plain[1], 'computed', { below: -85 })
    check('error of E_z by default (dB)', fitted[0], 'computed', { below: -70 })
    check('error of A_z by default (dB)', fitted[1], 'computed', { below: -85 })
  },
)
