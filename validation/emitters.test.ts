import { after, compose, coupler, cpml, dipole, everyStep, fitRingDown, grid, nLevel, point, sheet, yee } from 'psilux'
import { validate } from './case.ts'

const natural = (plugins) => compose({ units: 'c=1', plugins })
const twoLevel = (initial, step) =>
  nLevel({
    energies: [0, 1],
    dipoles: {
      z: [
        [0, 1],
        [1, 0],
      ],
    },
    initial,
    step,
  })

/** The rate at which weakly excited atoms lose their energy, from the signs of their dipoles. */
async function decayOf(signs, light, geometry, step) {
  const atoms = twoLevel(
    signs.map((sign) => ({ amplitudes: [1, 0.01 * sign] })),
    step,
  )
  await using sim = await natural([
    light,
    atoms,
    coupler({ geometry, selfField: 'corrected', tolerance: 1e-4 }),
    cpml({ layers: 8 }),
  ])
  const first = sim.record(atoms.amplitudes(0), after(12, everyStep()))
  await sim.run({ until: 50 })
  const values = first.values.map(([[a, b], [c, d]]) => a * c + b * d)
  return fitRingDown({ times: first.times, values }).decayRate
}

const dicke = 'Dicke 1954; Lehmberg 1970'

validate({ source: dicke, name: 'two sheets of two-level atoms' }, async (check) => {
  const [density, spacing] = [1e-3, Math.PI / 40]
  const light = yee({ grid: grid({ cells: 120, spacing }), step: 0.05 })
  const pair = (cells) => sheet({ at: [{ x: (-cells / 2) * spacing }, { x: (cells / 2) * spacing }], density })
  const alone = await decayOf([1], light, sheet({ density }), 0.05)
  check('rate of one, over nωd²/ε₀ħc', alone / density, 'exact', { reference: 1, relative: 0.005 })
  for (const [apart, cells, sign, reference] of [
    ['half a wavelength apart, in phase (dark)', 40, 1, 0],
    ['half a wavelength apart, opposed (superradiant)', 40, -1, 2],
    ['an eighth of a wavelength apart, in phase', 10, 1, 1 + Math.SQRT1_2],
  ]) {
    const rate = await decayOf([1, sign], light, pair(cells), 0.05)
    check(`rate over that of one, ${apart}`, rate / alone, 'exact', { reference, absolute: 0.01 })
  }
})

validate({ source: dicke, name: 'two atoms side by side in free space' }, async (check) => {
  const [count, spacing, step] = [0.005, 0.25, 0.125]
  const light = yee({ grid: grid({ cells: [32, 28, 28], spacing }), step })
  const alone = await decayOf([1], light, point({ at: { z: spacing / 2 }, count }), step)
  check('rate of one, over ω³d²/3πε₀ħc³', (alone * 3 * Math.PI) / count, 'exact', { reference: 1, relative: 0.02 })
  for (const x of [1, 2.5]) {
    const shared = 1.5 * (Math.sin(x) / x + Math.cos(x) / x ** 2 - Math.sin(x) / x ** 3)
    const geometry = point({ at: [-1, 1].map((side) => ({ x: (side * x) / 2, z: spacing / 2 })), count })
    for (const sign of [1, -1]) {
      const rate = await decayOf([1, sign], light, geometry, step)
      check(`rate over that of one, ${sign > 0 ? 'in phase' : 'opposed'} at kr = ${x}`, rate / alone, 'exact', {
        reference: 1 + sign * shared,
        absolute: 0.02,
      })
    }
  }
})

validate(
  { source: 'Self-induced transparency (exact)', name: 'self-induced transparency of 1000 sheets of two-level atoms' },
  async (check) => {
    const [tau, length, sheets, step] = [20, 100, 1000, 0.08]
    // So dense that the 2π pulse holds as much energy in the atoms as in the field, and travels at half the speed of light.
    const density = (2 / tau ** 2) * (length / sheets)
    async function cross(area) {
      const light = yee({ grid: grid({ x: [-4, length + 4], spacing: 0.1 }), step })
      const at = Array.from({ length: sheets }, (_, n) => ({ x: (n * length) / sheets }))
      const atoms = twoLevel(
        at.map(() => ({ level: 0 })),
        step,
      )
      const moment = (t) => (((2 * area) / (Math.PI * tau)) * Math.sin(t)) / Math.cosh(t / tau - 8)
      const link = coupler({ geometry: sheet({ at, density }), selfField: 'frozen-background', tolerance: 1e-4 })
      await using sim = await natural([
        light,
        atoms,
        link,
        dipole({ along: 'z', at: { x: -1 }, moment }),
        cpml({ layers: 20 }),
      ])
      const { times, values } = sim.record(light.probe('Ez', { x: length + 1 }), everyStep())
      await sim.run({ until: 14 * tau + 2 * length })
      const passed = values.reduce((sum, field) => sum + field ** 2 * step, 0)
      const arrival = values.reduce((sum, field, n) => sum + times[n] * field ** 2 * step, 0) / passed
      const sent = (area / Math.PI) ** 2 / tau
      return {
        passed: passed / sent,
        kept: (density * sim.measure(atoms.population(1))) / sent,
        delay: arrival - 8 * tau - length - 2,
      }
    }
    const { passed, kept, delay } = await cross(2 * Math.PI)
    check('share of a 2π pulse that passes', passed, 'exact', { reference: 1, absolute: 0.01 })
    check('share left in the atoms', kept, 'exact', { below: 0.002 })
    check('its delay', delay, 'exact', { reference: length, relative: 0.03 })
    check('share of a π/4 pulse left in the atoms', (await cross(Math.PI / 4)).kept, 'computed', { above: 0.2 })
  },
)
