import * as P from 'psilux'
import { describe, expect, it } from 'vitest'

const PROPAGATORS = {
  'Crank–Nicolson': () => P.crankNicolson(),
  'the split operator': () => P.splitOperator(),
  leapfrog: () => P.leapfrog(),
  'Runge–Kutta': () => P.rungeKutta(),
  'parallel transport': () => P.parallelTransport(),
}

/** So coarse that the lowest transition is a tenth of the spectrum. */
const well = (options) =>
  P.schrodinger({ grid: P.grid({ z: [-4, 4], cells: 10 }), potential: ({ z }) => (z * z) / 2, ...options })

async function measured(matter, what, until, ...more) {
  await using sim = await P.compose({ units: 'atomic', backend: 'js', plugins: [matter, ...more] })
  await sim.run({ until })
  return sim.measure(what(matter))
}

const stepOf = async (matter) => {
  await using sim = await P.compose({ units: 'atomic', backend: 'js', plugins: [matter] })
  return (await sim.run({ until: 1e-6 })).time
}

describe.each(Object.entries(PROPAGATORS))('on a coarse grid, the default step of %s', (_, propagator) => {
  it('keeps the phase of a superposition over ten cycles', async () => {
    const initial = { populations: [0.5, 0.5] }
    const [exact, found] = await Promise.all(
      [P.chebyshev(), propagator()].map((propagator) =>
        measured(well({ initial, propagator }), (matter) => matter.position('z'), 60),
      ),
    )
    expect(Math.abs(found - exact)).toBeLessThan(6e-3)
  })

  it('follows a resonant pulse whose band is not given', async () => {
    const field = (time) => 0.05 * Math.sin((Math.PI * time) / 40) ** 2 * Math.cos(0.9 * time)
    const pulse = P.drive({ pulse: P.customPulse({ value: field, start: 0, end: 40, along: 'z' }) })
    const [exact, found] = await Promise.all(
      [{ propagator: P.rungeKutta(), step: 0.02 }, { propagator: propagator() }].map((options) =>
        measured(well({ ...options, gauge: 'length' }), (matter) => matter.population(1), 40, pulse),
      ),
    )
    expect(Math.abs(found - exact)).toBeLessThan(2e-4)
  })
})

it('leaves the step of a stationary state, and of a resolved one, as long as the spectrum allows', async () => {
  expect(await stepOf(well())).toBe(0.2)
  const fine = { grid: P.grid({ z: [-4, 4], cells: 80 }) }
  expect(await stepOf(well({ ...fine, initial: { populations: [0.5, 0.5] } }))).toBe(await stepOf(well(fine)))
})
