import fc from 'fast-check'
import {
  after,
  compose,
  coupler,
  cpml,
  everyStep,
  fitRingDown,
  grid,
  nLevel,
  point,
  potentials,
  riemannSilberstein,
  sheet,
  symplecticCoupler,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const flip = (d) => [
  [0, d],
  [d, 0],
]
const atomAlong = (axis, d, more = {}) =>
  nLevel({ energies: [0, 1], dipoles: { [axis]: flip(d) }, initial: { populations: [1 - 1e-4, 1e-4] }, ...more })

async function run(plugins, record, until) {
  const warnings = []
  await using sim = await compose({ units: 'c=1', plugins, warn: (one) => warnings.push(one) })
  const series = sim.record(record, after(until / 3, everyStep()))
  await sim.run({ until })
  return { series, warnings }
}

describe('a corrected point emitter', () => {
  /** Along a 1D field's axis it radiates nothing, so it must move as if there were no field, however strong its own. */
  async function longitudinal(selfField, solver, host, link, matterStep) {
    const light = solver({ grid: grid({ cells: 40, spacing: 0.1 }), media: [host], step: 0.02 })
    const atom = atomAlong('x', 1, { step: matterStep })
    const geometry = sheet({ at: { x: 0.03 }, density: 0.1 })
    const { series } = await run([light, atom, link({ geometry, selfField })], atom.dipole('x'), 12)
    return series.values.at(-1)
  }
  const lossy = { epsilon: 2, conductivity: 0.7, lorentz: { strength: 1, resonance: 2, damping: 0.3 } }
  const fourthOrder = (options) => symplecticCoupler({ ...options, order: 4 })

  it.each([
    ['in a lossy, dispersive host', yee, lossy, coupler, 0.02],
    ['with slow matter', potentials, lossy, coupler, 0.06],
    ['on the nodes', riemannSilberstein, lossy, coupler, 0.02],
    ['under a splitting', yee, { drude: { plasma: 0.6 } }, fourthOrder, 0.02],
  ])('keeps nothing of its Coulomb field %s', async (_, ...setting) => {
    // On the nodes, the far field of the checkerboard waves is left in.
    const digits = setting[0] === riemannSilberstein ? 6 : 7
    expect(await longitudinal('corrected', ...setting)).toBeCloseTo(await longitudinal('none', ...setting), digits)
  })

  it('has the line that was typed, at any place in a cell and any angle', async () => {
    const [rate, share] = [1e-3, fc.double({ min: 0, max: 1, noNaN: true })]
    const property = fc.asyncProperty(share, share, share, share, async (size, x, y, turn) => {
      const spacing = 0.15 + 0.25 * size
      const [along, across] = [Math.cos, Math.sin].map((part) => part(turn) * Math.sqrt(4 * rate))
      const atom = atomAlong('x', 0, { dipoles: { x: flip(along), y: flip(across) } })
      const link = coupler({
        geometry: point({ at: { x: x * spacing, y: y * spacing }, density: 1 }),
        selfField: 'corrected',
      })
      const light = yee({ grid: grid({ cells: [32, 32], spacing }) })
      const line = fitRingDown((await run([light, atom, link, cpml()], atom.dipole('x'), 60)).series)
      expect(Math.abs(line.decayRate / rate - 1)).toBeLessThan(0.005)
      expect(Math.abs(line.angularFrequency - 1) / rate).toBeLessThan(0.03)
    })
    await fc.assert(property, { seed: 1, numRuns: 4 })
  })

  it.each([
    ['the predictor–corrector', coupler],
    ['a splitting', symplecticCoupler],
    ['a splitting of order 4', fourthOrder],
    ['an implicit splitting', (options) => symplecticCoupler({ ...options, fieldStep: 'implicit' })],
  ])('neither gains nor loses energy in a closed box, under %s', async (_, link) => {
    const [rate, atom] = [0.014, atomAlong('z', Math.sqrt(3 * Math.PI * 0.014))]
    const plugins = [yee({ grid: grid({ cells: [6, 6, 6], spacing: 0.2 }) }), atom]
    const { series } = await run(
      [...plugins, link({ geometry: point({ at: { x: 0.05 } }), selfField: 'corrected' })],
      atom.dipole('z'),
      200,
    )
    expect(Math.abs(fitRingDown(series).decayRate)).toBeLessThan(1e-3 * rate)
  })

  it.each([coupler, symplecticCoupler])(
    'does not run away where the lattice outweighs it, and says so',
    async (link) => {
      const atom = atomAlong('z', 1)
      const light = yee({ grid: grid({ cells: [16, 16, 16], spacing: 0.2 }) })
      const plugins = [light, atom, link({ geometry: point(), selfField: 'corrected' }), cpml({ layers: 5 })]
      const { series, warnings } = await run(plugins, atom.population(1), 60)
      expect(warnings.join()).toMatch(/can be taken away stably/)
      expect(series.values.at(-1)).toBeLessThan(2e-5)
    },
  )

  it('is told of an absorber within its near field', async () => {
    const light = yee({ grid: grid({ cells: [14, 14, 14], spacing: 0.02 }) })
    const atom = atomAlong('z', 1e-3)
    const plugins = [light, atom, coupler({ geometry: point(), selfField: 'corrected' }), cpml({ layers: 4 })]
    expect((await run(plugins, atom.dipole('z'), 0.03)).warnings.join()).toMatch(/lies 0.06 from an absorber/)
  })
})
