import { compose, cpml, current, everyStep, gaussianPulse, grid, potentials, sphere, yee } from 'psilux'
import { definePlugin, fieldSystem, kernel } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const COMPONENTS = ['Ex', 'Ey', 'Ez', 'Hx', 'Hy', 'Hz']
const pulse = gaussianPulse({ frequency: 0.05, width: 8, envelopeOn: 'potential' })
const plane = grid({ cells: [40, 36], spacing: 1 })

const tap = (setup) => definePlugin({ name: 'tap', requires: { on: fieldSystem }, options: () => ({}), setup })()

/** A source of no strength along all axes, which keeps every component in the step. */
const idle = tap((_, { on }) => {
  const box = on.grid.box(() => [15, 16])
  const currents = (kind, instant) =>
    (kind === 'gauge' ? [] : [0, 1, 2]).map((direction) => ({ direction, box, density: instant.signal(() => 0) }))
  on.addCurrent({ end: 0, currents })
})

async function run(light, plugins, between = () => undefined) {
  await using sim = await compose({
    units: 'c=1',
    backend: 'js',
    ledger: 'warn',
    plugins: [light, ...plugins],
    warn: () => undefined,
  })
  sim.record(light.probe('Ey', {}), everyStep())
  await sim.run({ until: 5 })
  between()
  await sim.run({ until: 40 })
  const fields = COMPONENTS.map((name) => sim.measure(light.slice(name)).values)
  const state = Number(/([\d.]+) KiB is state/.exec(sim.describe())[1])
  return { fields, energy: sim.measure(light.energy), state }
}

const reached = ({ fields }) => COMPONENTS.filter((_, n) => fields[n].some((value) => value !== 0)).join(' ')

function expectAlike(found, wanted) {
  expect(found.energy / wanted.energy).toBeCloseTo(1, 12)
  for (const [n, values] of wanted.fields.entries())
    expect(Math.max(...values.map((value, k) => Math.abs(value - found.fields[n][k])))).toBeLessThan(1e-13)
}

describe('components that no current reaches', () => {
  const media = [
    { inside: sphere({ radius: 4.3 }), epsilon: 3, mu: 1.5, kerr: 0.1 },
    { inside: sphere({ radius: 3, at: { x: 9 } }), drude: { plasma: 0.5, damping: 0.1 }, conductivity: 0.1 },
  ]
  it.for([
    [yee, plane, { along: 'z' }, 'Ez Hx Hy'],
    [yee, plane, { along: 'z', kind: 'magnetic' }, 'Ex Ey Hz'],
    [potentials, plane, { along: 'x' }, 'Ex Ey Hz'],
    [yee, grid({ z: [-200, 200], spacing: 1 }), { along: 'x' }, 'Ex Hy'],
  ])('take no memory, and change nothing: %#', async ([solver, grid, drive, wanted]) => {
    const light = solver({ grid, media: grid === plane ? media : media.slice(0, 1) })
    const plugins = [current({ ...drive, pulse }), cpml({ layers: 5 })]
    const [few, all] = [await run(light, plugins), await run(light, [...plugins, idle])]
    expect(reached(few)).toBe(wanted)
    expectAlike(few, all)
    expect(few.state).toBeLessThan(0.7 * all.state)
  })

  it.for(['in prepare', 'between runs'])('wake when a plugin sets the field %s', async (when) => {
    let set = () => undefined
    const setter = tap(({ engine, prepare }, { on }) => {
      set = () => {
        const bump = engine.array(on.grid.box(() => [12, 20])).fill(([x, y]) => Math.sin(x + y))
        engine.program(on.setElectric([bump, bump, bump])).run()
      }
      prepare(() => when === 'in prepare' && set())
    })
    const [light, plugins] = [yee({ grid: plane }), [current({ along: 'z', pulse }), cpml({ layers: 5 }), setter]]
    const between = () => when === 'between runs' && set()
    const woken = await run(light, plugins, between)
    expect(reached(woken)).toBe(COMPONENTS.join(' '))
    expectAlike(woken, await run(light, [...plugins, idle], between))
  })

  it('are stepped under an absorber that may write into them', async () => {
    const noisy = tap((_, { on }) =>
      on.addAbsorber({
        kind: 'derivative',
        layers: [0, 1, 2].map((d) => [d === 0 ? 2 : 0, 0]),
        profile: () => ({ sigma: 0, kappa: 1, alpha: 0 }),
        stretch: (derivatives) =>
          derivatives.map(({ amend, value }) =>
            kernel(
              on.grid.box(() => [1, 2]),
              [amend(value.times(0).plus(1e-3))],
            ),
          ),
      }),
    )
    const light = yee({ grid: plane })
    await using sim = await compose({
      units: 'c=1',
      ledger: 'off',
      plugins: [light, current({ along: 'z', pulse }), noisy],
    })
    await sim.run({ until: 5 })
    expect(sim.measure(light.slice('Ex')).values.some((value) => value !== 0)).toBe(true)
  })

  it('still count towards the points that a medium covers', async () => {
    const speck = { inside: sphere({ radius: 0.2, at: { x: 3.5 } }), epsilon: 4 }
    const light = yee({ grid: plane, media: [speck], smoothing: false })
    expect(reached(await run(light, [current({ along: 'z', pulse })]))).toBe('Ez Hx Hy')
  })
})
