import {
  compose,
  cpml,
  current,
  cylinder,
  every,
  everyStep,
  flux,
  fourierField,
  gaussianPulse,
  grid,
  riemannSilberstein,
  yee,
} from 'psilux'
import { filter } from 'rxjs'
import { describe, expect, it } from 'vitest'
import { Stepping } from '../solvers/stepping.ts'

const pulse = gaussianPulse({ frequency: 0.05, width: 4 })
const band = (count) => Array.from({ length: count }, (_, n) => 0.02 + (0.06 * n) / count)
const quietly = (plugins, more = {}) =>
  compose({ units: 'c=1', plugins, warn() {}, ledger: 'warn', threads: 1, ...more })

describe('Fourier sums', () => {
  it.each([
    ['in blocks', yee, {}, { x: 2.3, y: 1 }, 70],
    ['in blocks, between Bloch walls', yee, { walls: { y: { bloch: 0.1 } } }, { x: 2.3, y: 1 }, 5],
    ['in blocks, on the nodes', riemannSilberstein, {}, { x: 2.3, y: 1 }, 20],
    ['step by step, in a volume', yee, {}, {}, 6],
  ])('are the sums over every step, %s', async (_, solver, options, at, count) => {
    const frequencies = band(count)
    const light = solver({ grid: grid({ cells: [30, 26], spacing: 1 }), step: 0.4, ...options })
    const monitor = fourierField({ component: 'Ez', at, frequencies })
    await using sim = await quietly([light, current({ along: 'z', pulse }), monitor])
    const parts = ['real', 'imaginary'].slice(0, options.walls ? 2 : 1)
    const [re, im] = parts.map((part) => sim.record(light.slice('Ez', at, part), everyStep()))
    await sim.run({ until: 45 })
    for (const n of [0, count - 1]) {
      const sums = sim.measure(monitor.amplitude('imaginary', n)).values
      const cell = Math.floor(sums.length / 3)
      const expected = re.times.reduce((sum, time, k) => {
        const angle = 2 * Math.PI * frequencies[n] * time
        return (
          sum +
          0.4 * (re.values[k].values[cell] * Math.sin(angle) + (im?.values[k].values[cell] ?? 0) * Math.cos(angle))
        )
      }, 0)
      expect(sums[cell] / expected).toBeCloseTo(1, 10)
    }
  })
})

/** A grid large enough for tiles in time, with periodic walls, and a body and sources at a point. */
function crystal(x, y) {
  const media = [{ inside: cylinder({ radius: 30, along: 'z', at: { x: x - 7, y: y - 6 } }), epsilon: 3 }]
  const light = yee({ grid: grid({ cells: [400, 320], spacing: 1 }), media, walls: 'periodic', step: 0.5 })
  const sources = ['electric', 'magnetic'].map((kind) => current({ at: { x, y }, along: 'z', pulse, kind }))
  const monitor = flux({ through: { x: -198 }, frequencies: band(40) })
  return { light, monitor, plugins: [light, ...sources, monitor] }
}

/** The lengths of the solver's calls during some work. */
async function callsDuring(work) {
  const [calls, advance] = [[], Stepping.prototype.advance]
  Stepping.prototype.advance = function (steps) {
    calls.push(steps)
    advance.call(this, steps)
  }
  await work().finally(() => {
    Stepping.prototype.advance = advance
  })
  return calls
}

describe('a grid that is tiled in time', () => {
  it('has the bits of single steps, however the run is cut or shared', async () => {
    const outcome = async (threads, stops) => {
      const { light, monitor, plugins } = crystal(197, 156)
      await using sim = await quietly(plugins, { threads })
      for (const until of stops) {
        await sim.run({ until })
        sim.measure(monitor.spectrum)
      }
      return [
        sim.measure(monitor.spectrum),
        Buffer.from(sim.measure(light.slice('Hz')).values.buffer).toString('base64'),
      ]
    }
    const stepwise = await outcome(
      1,
      Array.from({ length: 50 }, (_, n) => (n + 1) / 2),
    )
    expect(Math.min(...stepwise[0].map(Math.abs))).toBeGreaterThan(0)
    expect(await outcome(1, [25])).toEqual(stepwise)
    expect(await outcome(2, [3.5, 25])).toEqual(stepwise)
  })

  it('shows probes at every step without stopping, and everything else on demand', async () => {
    const outcome = async (isStopped) => {
      const { light, plugins } = crystal(0, 0)
      await using sim = await quietly(plugins)
      if (isStopped) sim.ticks(light).subscribe()
      const series = [
        sim.record(light.probe('Hz', { x: -0.7, y: 0 }), everyStep()),
        sim.record(light.probe('Ez', { x: 4, y: -5.5 }), every(1.3)),
      ]
      const samples = sim.observe(light.probe('Ez', { x: -7, y: -6 }), everyStep())
      const asked = []
      samples.subscribe(({ step }) => step % 29 === 0 && asked.push([sim.time, sim.measure(light.energy)]))
      const stopOn = samples.pipe(filter(({ step }) => step === 61))
      const calls = await callsDuring(() => sim.run({ until: 40, stopOn }))
      return { calls, seen: [series, asked, sim.time, sim.measure(light.energy)] }
    }
    const [stopped, previewed] = [await outcome(true), await outcome(false)]
    expect(previewed.seen).toEqual(stopped.seen)
    expect(previewed.seen[2]).toBe(30.5)
    expect(stopped.calls).toHaveLength(61)
    expect(previewed.calls.length).toBeLessThan(20)
  })

  it('hands an observer’s error to the run at the step where it arose', async () => {
    const light = yee({ grid: grid({ cells: [400, 320], spacing: 1 }), step: 0.5 })
    await using sim = await quietly([light, current({ along: 'z', pulse }), cpml()])
    sim.observe(light.probe('Ez'), everyStep()).subscribe(({ step }) => {
      if (step === 19) throw new Error('enough')
    })
    await expect(sim.run({ until: 40 })).rejects.toThrow('enough')
    expect(sim.time).toBe(9.5)
  })
})
