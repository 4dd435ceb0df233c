import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { boxOf, Engine, kernel, sizeOf } from '../index.ts'
import { lower } from '../lowering.ts'
import { findCompiler } from '../node/find-compiler.ts'
import { plansFor } from './plan.ts'
import { sweptAxes } from './sweeps.ts'

const REPEATS = 11
const noise = (seed) => (index) => Math.sin(index.reduce((sum, i) => 17.31 * sum + i, seed + 1))

const shifts = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -2, max: 2 })))
const description = fc.record({
  kind: fc.constantFrom('stencil', 'stencil', 'stencil', 'stencil', 'stencil', 'slab', 'slab', 'wrap', 'sum'),
  target: fc.nat(2),
  axis: fc.nat(2),
  shifts: fc.tuple(shifts, shifts),
})

function build(engine, extents, descriptions) {
  const box = boxOf(...extents)
  const halo = extents.map((extent) => (extent > 1 ? 2 : 0))
  const arrays = [0, 1, 2].map((seed) =>
    engine.array({ lo: halo.map((h) => -h), hi: extents.map((n, a) => n + halo[a]) }).fill(noise(seed)),
  )
  const [signal, sum] = [engine.array(boxOf(REPEATS)).fill(noise(3)), engine.scalar()]
  const kernels = descriptions.map(({ kind, target, axis, shifts: pair }) => {
    const [a, b] = pair.map((by, n) =>
      by.reduce((view, cells, d) => view.shift(d, halo[d] ? cells : 0), arrays[(target + 1 + n) % 3]),
    )
    const own = arrays[target]
    const slab = (from, to) => (halo[axis] ? { lo: box.lo.with(axis, from), hi: box.hi.with(axis, to) } : box)
    if (kind === 'sum') return kernel(box, [sum.sum(own.times(1 / sizeOf(box)))])
    if (kind === 'wrap' && halo[axis]) return kernel(slab(-2, 0), [own.set(own.shift(axis, extents[axis]))])
    const value = own
      .times(0.5)
      .plus(a.minus(b).times(0.3))
      .plus(signal.sweep(0).times(sum.plus(1)))
    return kernel(kind === 'slab' ? slab(5, 6 + target) : box, [own.set(value)])
  })
  return { kernels, state: () => Buffer.concat(arrays.map(({ data }) => Buffer.from(data.slice().buffer))), signal }
}

describe('tiled sweeps', () => {
  const depthsOf = (engine, kernels, threads) =>
    plansFor(
      kernels.flatMap((one) => lower(one, sweptAxes(kernels), (box) => engine.array(box))),
      threads,
    ).map(({ depth }) => depth)

  it('give the bits that kernels give one by one, on any number of threads', async () => {
    let deep = 0
    const extents = fc.constantFrom([47, 52, 36], [300, 1, 310], [30, 90, 33])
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
        if (depthsOf(engine, together.kernels, threads).length > 1) deep++
        expect(together.state().equals(apart.state())).toBe(true)
      },
    )
    await fc.assert(property, { seed: 9, numRuns: 24 })
    expect(deep).toBeGreaterThan(5)
  })
})
