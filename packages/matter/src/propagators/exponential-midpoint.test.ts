import {
  absorbingPotential,
  compose,
  drive,
  exponentialMidpoint,
  grid,
  rungeKutta,
  schrodinger,
  sineSquaredPulse,
  stencil,
} from 'psilux'
import { expect, it } from 'vitest'

async function run(options, plugins, until, threads = 1) {
  const particles = schrodinger({ kinetic: stencil({ order: 8 }), propagator: exponentialMidpoint(), ...options })
  await using sim = await compose({ units: 'atomic', plugins: [particles, ...plugins], threads })
  await sim.run({ until })
  return [particles.position('x'), particles.variance('x'), particles.norm].map((one) => sim.measure(one))
}

it('moves orbitals that it takes one by one as a trap does, with the same bits on any number of threads', async () => {
  const starts = [0.5, 1, -3]
  const options = {
    grid: grid({ cells: [260, 260], spacing: 0.08 }),
    potential: ({ x, y }) => (x * x + y * y) / 2,
    initial: starts.map((at) => ({ wavefunction: ({ x, y }) => Math.exp(-((x - at) ** 2 + y * y) / 2) })),
  }
  const found = await run(options, [], 0.3)
  expect(found[0]).toBeCloseTo(-1.5 * Math.cos(0.3), 8)
  expect(found[2]).toBeCloseTo(3, 9)
  expect(await run(options, [], 0.3, 2)).toEqual(found)
})

it.each(['velocity', 'length'])('is of second order in a drive beside an absorber, in the %s gauge', async (gauge) => {
  const atom = { grid: grid({ x: [-12, 12], spacing: 0.25 }), potential: ({ x }) => -1 / Math.hypot(x, 1), gauge }
  const pulse = sineSquaredPulse({ angularFrequency: 1, cycles: 2, amplitude: 0.1 })
  const plugins = () => [drive({ pulse }), absorbingPotential({ width: 5, strength: 1 })]
  const [exact] = await run({ ...atom, propagator: rungeKutta(), step: 0.01 }, plugins(), 12)
  const [[coarse], [fine]] = [
    await run({ ...atom, step: 0.2 }, plugins(), 12),
    await run({ ...atom, step: 0.1 }, plugins(), 12),
  ]
  expect(Math.log2((coarse - exact) / (fine - exact))).toBeCloseTo(2, 0)
  expect(Math.abs(fine / exact - 1)).toBeLessThan(3e-3)
})
