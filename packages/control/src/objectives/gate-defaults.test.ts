import {
  compose,
  continuousWave,
  designPulse,
  drive,
  everyStep,
  gate,
  grid,
  localControl,
  nLevel,
  schrodinger,
} from 'psilux'
import { expect, it, vi } from 'vitest'

const ladder = (size, upper, lower) =>
  Array.from({ length: size }, (_, j) =>
    Array.from({ length: size }, (_, k) =>
      (k === j + 1 ? upper : j === k + 1 ? lower : [0, 0]).map((part) => part * Math.sqrt(Math.max(j, k))),
    ),
  )
const qudit = (energies, along = ['x', 'y']) => {
  const all = { x: ladder(energies.length, [1, 0], [1, 0]), y: ladder(energies.length, [0, -1], [0, 1]) }
  const amplitudes = energies.map((_, row) => Number(row === 0))
  return nLevel({
    energies,
    dipoles: Object.fromEntries(along.map((axis) => [axis, all[axis]])),
    initial: { amplitudes },
  })
}
const X = [
  [0, 1],
  [1, 0],
]

async function design(system, unitary, warn) {
  await using designing = await designPulse({
    units: 'atomic',
    plugins: [system],
    objective: gate({ unitary }),
    duration: 10,
    warn,
  })
  return await designing.run()
}

it.each([[[0, 0, -2]], [[0, -0.1, -2.2]]])(
  'a gate in the rotating frame %j acts on the first rows',
  async (energies) => {
    const transmon = qudit(energies)
    const { pulse } = await design(transmon, X)
    await using sim = await compose({ units: 'atomic', plugins: [transmon, drive({ pulse })] })
    await sim.run({ until: 10 })
    expect(Math.hypot(...sim.measure(transmon.amplitudes())[1])).toBeCloseTo(1, 2)
  },
)

it('says so where the lowest levels are not the first rows', async () => {
  const warn = vi.fn()
  await design(qudit([0, -0.1]), X, warn)
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('set "states" to [1, 0]'))
})

it.each([
  [
    'Z',
    [0, 0],
    [
      [1, 0],
      [0, -1],
    ],
  ],
  [
    'Z beside a leakage level',
    [0, 0, -2],
    [
      [1, 0],
      [0, -1],
    ],
  ],
])('%s starts from the default guess', async (_, energies, unitary) => {
  expect((await design(qudit(energies), unitary)).value).toBeGreaterThan(0.9999)
})

it('Z is unreachable with one control and no detuning', async () => {
  await expect(
    design(qudit([0, 0], ['x']), [
      [1, 0],
      [0, -1],
    ]),
  ).rejects.toThrow('unreachable')
})

it('a continuous wave without a carrier is a static field', async () => {
  const trap = schrodinger({
    grid: grid({ x: [-6, 6], spacing: 0.1 }),
    potential: ({ x }) => (x * x) / 2,
    gauge: 'length',
  })
  // It rises over one and a half periods of the trap, which leaves no swing behind.
  const pulse = continuousWave({ amplitude: 0.1, rise: 3 * Math.PI })
  await using sim = await compose({ units: 'atomic', plugins: [trap, drive({ pulse })] })
  await sim.run({ until: 14 })
  expect(sim.measure(trap.position('x'))).toBeCloseTo(-0.1, 3)
})

it('feedback fills a level from a block of orbitals', async () => {
  const initial = [
    { populations: [0.99, 0.01], occupation: 0.7 },
    { level: 2, occupation: 0.3 },
  ]
  const well = schrodinger({ grid: grid({ x: [-3, 3], spacing: 0.1 }), potential: ({ x }) => x ** 4, initial })
  await using sim = await compose({ units: 'atomic', plugins: [well, localControl({ target: 1, gain: 1 })] })
  const { values } = sim.record(well.population(1), everyStep(50))
  await sim.run({ until: 60 })
  expect(values.at(-1)).toBeGreaterThan(0.65)
  for (const [n, value] of values.slice(1).entries()) expect(value).toBeGreaterThan(values[n] - 1e-5)
})
