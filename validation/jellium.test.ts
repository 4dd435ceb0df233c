import { compose, everyStep, grid, kohnSham, runStudy } from 'psilux'
import cluster from '../examples/jellium-cluster.ts'
import { validate } from './case.ts'

const source = 'Jellium spheres'
const sphere = { charge: 8, rs: 4 }

/** The share of the cell round a node that lies within a radius of a point on the z axis. */
const within =
  (radius: number, spacing: number, centre = 0) =>
  ({ x, y, z }): number => {
    const distance = Math.hypot(x, y, z - centre)
    if (Math.abs(distance - radius) > spacing) return Number(distance < radius)
    const offsets = [-5, -3, -1, 1, 3, 5].map((n) => (n * spacing) / 12)
    const points = offsets.flatMap((a) => offsets.flatMap((b) => offsets.map((c) => [x + a, y + b, z - centre + c])))
    return points.filter((point) => Math.hypot(...point) < radius).length / points.length
  }

/** N and Σfω² from the start of Σ⟨z⟩ = κ(Nt − Σfω²t³/6 + O(t⁵)). */
async function sumRules(sim, electrons, kick: number, step: number): Promise<number[]> {
  const { values } = sim.record(electrons.position('z'), everyStep(4))
  await sim.run({ until: 12 * step })
  const [a, b, c] = [1, 2, 3].map((n) => (values[n] - values[0]) / (kick * 4 * n * step))
  return [1.5 * a - 0.6 * b + 0.1 * c, (6 * ((13 / 24) * a - (2 / 3) * b + c / 8)) / (4 * step) ** 2]
}

validate(
  { source, name: 'a jellium sphere of 8 electrons with rs = 4, against a radial calculation' },
  async (check) => {
    const electrons = kohnSham({
      grid: grid({ cells: [36, 36, 36], spacing: 1 }),
      jellium: sphere,
      kick: { z: 1e-3 },
      step: 0.2,
    })
    await using sim = await compose({ units: 'atomic', plugins: [electrons] })
    const levels = sim.measure(electrons.groundState).levels.map((level) => sim.units.convert(level, 'eV'))
    check('1s level (eV)', levels[0], 'computed', { reference: -4.451, absolute: 0.05 })
    check('1p level (eV)', levels[3], 'computed', { reference: -3.227, absolute: 0.05 })
    const outside = 8 - sim.measure(electrons.expectation('inside', within(8, 1)))
    check('electrons outside the sphere', outside, 'computed', { reference: 1.495, relative: 0.05 })
    const [count, moment] = await sumRules(sim, electrons, 1e-3, 0.2)
    check('√(Σfω²/N) (eV)', sim.units.convert(Math.sqrt(moment / count), 'eV'), 'computed', {
      reference: 3.067,
      relative: 0.02,
    })
  },
)

validate({ source, name: 'the response of that sphere' }, async (check) => {
  const { results } = await runStudy(cluster)
  const { polarizability, plasmonEv, plasmonStrength } = results as Record<string, never>
  check('polarisability (bohr³)', polarizability, 'computed', { reference: 733, relative: 0.03 })
  check('main line (eV)', plasmonEv, 'computed', { reference: 2.69, absolute: 0.08 })
  check('its strength, of 8', plasmonStrength, 'computed', { reference: 6.1, relative: 0.05 })
})

validate({ source, name: 'an open shell: 5 electrons with rs = 4, against a radial calculation' }, async (check) => {
  const { results } = await runStudy(cluster, { parameters: { electrons: 5, periods: 0 }, backend: 'wasm' })
  check('1s level (eV)', results.levelsEv[0], 'computed', { reference: -4.32, absolute: 0.01 })
  check('1p level (eV)', results.levelsEv[3], 'computed', { reference: -2.7575, absolute: 0.01 })
  check('polarisability (bohr³)', results.polarizability, 'computed', { reference: 520.3, relative: 0.01 })
})

const [SPACING, HALF] = [4 / 3, 25.45 / 2]
const dimer = {
  grid: grid({ cells: [28, 28, 48], spacing: SPACING }),
  jellium: [-HALF, HALF].map((z) => ({ ...sphere, at: { z } })),
}

validate({ source: 'Jestädt 2018', name: 'a jellium dimer just after a kick' }, async (check) => {
  const electrons = kohnSham({ ...dimer, kick: { z: 1e-3 }, step: 0.2 })
  await using sim = await compose({ units: 'atomic', plugins: [electrons] })
  const curvature = (position): number =>
    [-HALF, HALF].reduce((sum, centre) => {
      const [inside, along] = [within(8, SPACING, centre)(position), position.z - centre]
      const distance = Math.hypot(position.x, position.y, along)
      return (
        sum + inside / 64 + (inside < 1 ? ((1 - inside) * 8 * (1 - 3 * (along / distance) ** 2)) / distance ** 3 : 0)
      )
    }, 0)
  const exact = sim.measure(electrons.expectation('∂²v/∂z²', curvature))
  const [count, moment] = await sumRules(sim, electrons, 1e-3, 0.2)
  check('first derivative over the kick', count, 'exact', { reference: 16, relative: 1e-3 })
  check('third derivative over −∫n ∂²v/∂z²', moment / exact, 'exact', { reference: 1, relative: 0.02 })
})

validate({ source: 'Jestädt 2018', name: 'a jellium dimer as two point dipoles 25.45 bohr apart' }, async (check) => {
  const electrons = kohnSham({ ...dimer, potential: ({ z }) => 1e-4 * z })
  await using sim = await compose({ units: 'atomic', plugins: [electrons] })
  check('polarisability along the axis (bohr³)', sim.measure(electrons.dipole('z')) / 1e-4, 'computed', {
    reference: 1610,
    relative: 0.03,
  })
})
