import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { boxOf, Engine, kernel, sizeOf, withRange } from '../index.ts'
import { lower } from '../lowering.ts'
import { findCompiler } from '../node/find-compiler.ts'
import { plansFor } from './plan.ts'
import { sweptAxes } from './sweeps.ts'

const REPEATS = 11
const noise = (seed) => (index) => Math.sin(index.reduce((sum, i) => 17.31 * sum + i, seed + 1))

const shifts = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -2, max: 2 })))
const description = fc.record({
  kind: fc.constantFrom(
    'stencil',
    'stencil',
    'stencil',
    'slab',
    'wrap',
    'wrap',
    'ring',
    'ring',
    'probe',
    'rows',
    'sum',
  ),
  target: fc.nat(2),
  axis: fc.nat(2),
  shifts: fc.tuple(shifts, shifts),
})

function build(engine, extents, descriptions) {
  const box = boxOf(...extents)
  const halo = extents.map((extent) => (extent > 1 ? 2 : 0))
  const padded = { lo: halo.map((h) => -h), hi: extents.map((n, a) => n + halo[a]) }
  const arrays = [0, 1, 2].map((seed) => engine.array(padded).fill(noise(seed)))
  const [signal, sum, probe] = [engine.array(boxOf(REPEATS)).fill(noise(3)), engine.scalar(), engine.scalar()]
  const rows = engine.array(boxOf(extents[0], extents[1], 1))
  const kernels = descriptions.flatMap(({ kind, target, axis, shifts: pair }) => {
    const [a, b] = pair.map((by, n) =>
      by.reduce((view, cells, d) => view.shift(d, halo[d] ? cells : 0), arrays[(target + 1 + n) % 3]),
    )
    const own = arrays[target]
    const wrap = (d) =>
      (halo[d] ? [-2, extents[d]] : []).map((from) =>
        kernel(withRange(padded, d, from, from + 2), [own.set(own.shift(d, from < 0 ? extents[d] : -extents[d]))]),
      )
    if (kind === 'sum') return kernel(box, [sum.sum(own.times(1 / sizeOf(box)))])
    if (kind === 'rows') return kernel(box, [rows.pin(2, 0).add(own)])
    if (kind === 'probe') {
      const lo = extents.map((extent) => Math.floor((extent - 1) / 2))
      return kernel({ lo, hi: lo.map((index, d) => index + 1 + halo[d]) }, [probe.add(own)])
    }
    if (kind === 'wrap') return wrap(axis)
    const value = own.times(0.5).plus(a.minus(b).times(0.3)).plus(signal.sweep(0))
    if (kind === 'slab')
      return kernel(halo[axis] ? withRange(box, axis, 5, 6 + target) : box, [own.set(value.plus(sum))])
    return [kernel(box, [own.set(value)]), ...(kind === 'ring' ? [0, 1, 2].flatMap(wrap) : [])]
  })
  const state = () => Buffer.concat([...arrays, sum, probe, rows].map(({ data }) => Buffer.from(data.slice().buffer)))
  return { kernels, state, signal }
}

const plansOf = (kernels, threads) =>
  plansFor(
    kernels.map((one) => lower(one, sweptAxes(kernels))),
    threads,
  )

describe('lists of kernels side by side', () => {
  it.each([false, true])('mean the same as in a row, if they meet in an array: %s', async (meet) => {
    const outcome = async (threads) => {
      const engine = await Engine.create({ threads })
      const box = boxOf(20, 30, 30)
      const [block, sums] = [engine.array(boxOf(3, 20, 30, 30)).fill(noise(0)), engine.array(boxOf(3))]
      const [common, ...own] = [0, 1, 2, 3].map(() => engine.array(box))
      const lists = own.map((array, n) => [
        kernel(box, [(meet ? common : array).add(block.slice(0, n))]),
        kernel(box, [sums.slice(0, n).sum(meet ? common : array)]),
        kernel(box, [block.slice(0, n).add(sums.slice(0, n).times(1e-3))]),
      ])
      engine.sideBySide(lists, [block, sums]).run(3)
      await engine.dispose()
      return Buffer.from(block.read().buffer)
    }
    expect((await outcome(2)).equals(await outcome(1))).toBe(true)
  })
})

describe('tiled sweeps', () => {
  it('give the bits that kernels give one by one, on any number of threads', async () => {
    let deep = 0
    const extents = fc.constantFrom([47, 52, 36], [300, 1, 310], [30, 90, 33], [8, 150, 70])
    const backend = fc.constantFrom('wasm', 'wasm', 'wasm', findCompiler() ? 'native' : 'js')
    const property = fc.asyncProperty(
      extents,
      fc.array(description, { minLength: 2, maxLength: 5 }),
      backend,
      fc.integer({ min: 1, max: 3 }),
      async (shape, descriptions, name, threads) => {
        const engine = await Engine.create({ backend: name, threads })
        const [together, apart] = [build(engine, shape, descriptions), build(engine, shape, descriptions)]
        engine.program(together.kernels).run(REPEATS)
        const programs = apart.kernels.map((one) => engine.program([one]))
        for (let repeat = 0; repeat < REPEATS; repeat++) {
          apart.signal.data[0] = together.signal.data[repeat]
          for (const program of programs) program.run()
        }
        await engine.dispose()
        if (plansOf(together.kernels, threads).length > 1) deep++
        expect(together.state().equals(apart.state())).toBe(true)
      },
    )
    await fc.assert(property, { seed: 9, numRuns: 24 })
    expect(deep).toBeGreaterThan(5)
  })

  it('take in a sum that nothing reads, with the same bits however they are cut', async () => {
    const outcome = async (threads, runs, isDeferred) => {
      const engine = await Engine.create({ threads })
      const kinds = ['ring', 'sum'].map((kind) => ({
        kind,
        target: 0,
        axis: 0,
        shifts: [
          [1, 0, 1],
          [0, -1, 0],
        ],
      }))
      const { kernels, signal } = build(engine, [47, 52, 36], kinds)
      signal.data.fill(0.1)
      const step = isDeferred ? engine.deferSums(kernels) : kernels
      const program = engine.program(step)
      for (const repeats of runs) program.run(repeats)
      await engine.dispose()
      return { sum: kernels.at(-1).statements[0].target.data[0], depth: plansOf(step, threads)[0].depth }
    }
    const [plain, deferred] = [await outcome(1, [REPEATS], false), await outcome(1, [REPEATS], true)]
    expect([plain.depth, deferred.depth]).toEqual([1, 8])
    expect(deferred.sum / plain.sum).toBeCloseTo(1, 10)
    expect((await outcome(2, [2, 9], true)).sum).toBe((await outcome(1, [2, 1, 8], true)).sum)
  })

  it.each([[[64, 64, 40]], [[400, 400, 1]]])(
    'go round periodic walls on %j cells, with work for two threads',
    async (extents) => {
      const engine = await Engine.create({ backend: 'js', threads: 1 })
      const rings = [0, 1].map((target) => {
        const by = Array(3).fill(1 - 2 * target)
        return { kind: 'ring', target, axis: 0, shifts: [by, by] }
      })
      const { kernels } = build(engine, extents, rings)
      const [alone] = plansOf(kernels, 1)
      const places = alone.rounds.flat(2).map(({ along: [from, to] }) => to - from)
      expect(alone.depth).toBe(8)
      // Were each repeat to wait for the whole of the one before, the sweep would be eight periods long.
      expect(Math.max(...places)).toBeLessThan(extents[0] + 30)
      const [shared] = plansOf(kernels, 2)
      expect(shared.depth).toBe(8)
      expect(shared.rounds.length).toBeLessThan(5)
    },
  )
})
