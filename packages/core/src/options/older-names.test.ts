import {
  absorbingPotential,
  compose,
  designPulse,
  grid,
  imaginaryTime,
  matterWave,
  nLevel,
  schrodinger,
  stateTransfer,
} from 'psilux'
import { expect, it } from 'vitest'

const BOTH = (current) => new RegExp(`both are given. Give only "${current}"`)
const line = grid({ z: [-30, 30], cells: 240 })

it('"maxSteps" of imaginaryTime is "maxIterations"', async () => {
  const ground = async (options) => {
    const electron = schrodinger({
      grid: line,
      potential: ({ z }) => (z * z) / 200,
      eigensolver: imaginaryTime(options),
    })
    await using sim = await compose({ units: 'atomic', plugins: [electron] })
    return sim.measure(electron.levels(1))
  }
  await expect(ground({ maxSteps: 5 })).rejects.toThrow(/Raise "maxIterations"/)
  await expect(ground({ maxIterations: 5 })).rejects.toThrow(/Raise "maxIterations"/)
  await expect(ground({ maxSteps: 5, maxIterations: 5 })).rejects.toThrow(BOTH('maxIterations'))
})

it('"ramp" of matterWave is "rise"', async () => {
  const readyAt = async (options) => {
    const wave = matterWave({ direction: 'z', energy: 1, ...options })
    const particle = schrodinger({ grid: line, initial: { empty: true } })
    await using sim = await compose({
      units: 'atomic',
      plugins: [particle, wave, absorbingPotential({ width: 10, strength: 1 })],
    })
    return sim.units.convert(sim.measure(wave.readyAt), 'fs')
  }
  expect(await readyAt({ rise: '2 fs' })).toBeCloseTo(2, 12)
  expect(await readyAt({ ramp: '2 fs' })).toBeCloseTo(2, 12)
  await expect(readyAt({ ramp: 9, rise: 9 })).rejects.toThrow(BOTH('rise'))
})

it('"ramp" among the constraints of a design is "rise", in stored states too', async () => {
  const run = async (constraints, storage) => {
    const qubit = nLevel({
      energies: [0, 5],
      dipoles: {
        z: [
          [0, 1],
          [1, 0],
        ],
      },
    })
    const options = { plugins: [qubit], objective: stateTransfer({ to: 1 }), duration: 8, maxIterations: 1 }
    await using design = await designPulse({ units: 'atomic', ...options, constraints, warn: () => {} })
    return (await design.run({ storage })).fields
  }
  let text = ''
  const save = async (saved) => {
    text = saved
  }
  const storage = { name: 'memory', load: async () => text || undefined, save }
  const fields = await run(Object.freeze({ ramp: 3 }), storage)
  expect(JSON.parse(text).problem.constraints).toEqual({ ramp: 3 })
  expect(await run({ rise: 3 }, storage)).toEqual(fields)
  expect(await run({ rise: 3 })).toEqual(fields)
  expect(await run({})).not.toEqual(fields)
  await expect(run({ ramp: 3, rise: 3 })).rejects.toThrow(BOTH('rise'))
})
