import { compose, coupler, dipole, grid, riemannSilberstein, sheet, yee } from 'psilux'
import { chargedSystem, definePlugin, gridContract } from 'psilux/plugin'
import { expect, it } from 'vitest'

const bump = (t) => Math.exp(-((t - 3) ** 2))
const slope = (t) => -2 * (t - 3) * bump(t)

/** Matter of a third party: a prescribed magnetic moment along y on its middle node, which also reports B there. */
const magnet = definePlugin({
  name: 'magnet',
  provides: [chargedSystem],
  options: ({ part, z }) => ({ grid: part(gridContract), strength: z.number() }),
  setup({ engine, store, clock: makeClock }, { grid, strength }) {
    const box = { lo: [1, 0, 0], hi: [2, 1, 1] }
    const set = {
      direction: 1,
      box,
      field: store.array('B', box),
      stepField: engine.array(box),
      momentIntegral: engine.array(box),
    }
    const clock = makeClock({
      step: { given: 0.01, preferred: 0.01 },
      advance() {
        set.momentIntegral.data[0] += strength * bump(clock.time + 0.005) * 0.01
      },
    })
    return { grid, clock, charge: 1, set, openPort: () => ({ links: [], moments: [set] }) }
  },
  measurables: (define) => ({
    felt: define({
      name: 'B',
      dimension: 'magnetic field',
      bind:
        ({ set }) =>
        () =>
          set.field.data[0],
    }),
  }),
})

const line = grid({ x: [-6, 6], spacing: 0.025 })
const across = grid({ x: [-0.025, 0.025], cells: 2 })

it.each([
  ['the Yee lattice', yee],
  ['the nodes', riemannSilberstein],
])('on %s, a moment feels B and radiates by its curl from the magnetic-dipole level on', async (_, solver) => {
  for (const [level, share] of [
    ['electric-dipole', 0],
    ['magnetic-dipole', 1],
    ['electric-quadrupole', 1],
  ]) {
    const [light, matter] = [solver({ grid: line }), magnet({ grid: across, strength: 0.5 })]
    const link = coupler({ geometry: sheet({ density: 4 }), level, selfField: 'corrected' })
    await using sim = await compose({ units: 'c=1', plugins: [light, matter, link] })
    await sim.run({ until: 4.3 })
    expect(sim.measure(light.probe('Ez', { x: 2 }))).toBeCloseTo(share * slope(2.3), 2)
  }
  for (const level of ['magnetic-dipole', 'minimal']) {
    const [light, matter] = [solver({ grid: line }), magnet({ grid: across, strength: 0 })]
    const link = coupler({ geometry: sheet({ density: 1, at: { x: 0.01 } }), level, selfField: 'none' })
    const source = dipole({ along: 'z', at: { x: -2 }, moment: (t) => 2 * bump(t) })
    await using sim = await compose({ units: 'c=1', plugins: [light, matter, link, source] })
    await sim.run({ until: 4.6 })
    expect(sim.measure(matter.felt)).toBeCloseTo(slope(2.59), 2)
  }
})
