import fc from 'fast-check'
import { afterAll, describe, expect, it, vi } from 'vitest'
import {
  abs,
  boxOf,
  cos,
  Engine,
  exp,
  expr,
  floor,
  forEachCell,
  gather,
  ifLess,
  kernel,
  log,
  scatter,
  sin,
  sqrt,
} from '../index.ts'
import { findCompiler } from '../node/find-compiler.ts'

/** A native engine that compiles every loop, and one that interprets them. */
async function nativePair(flags) {
  const pair = []
  for (const policy of ['always', 'never']) {
    vi.stubEnv('CC', [...findCompiler(), ...flags].join(' '))
    vi.stubEnv('PSILUX_COMPILE', policy)
    pair.push(await Engine.create({ backend: 'native', threads: 1, notify: expect.fail }))
    vi.unstubAllEnvs()
  }
  return pair
}

// Narrower vectors take the ends of rows in another way.
const pairs = findCompiler() ? [await nativePair([])] : []
if (findCompiler() && process.arch === 'x64') pairs.push(await nativePair(['-mno-avx512f']))
const portable = await Promise.all(['js', 'wasm'].map((backend) => Engine.create({ backend, threads: 1 })))
const engines = [...portable, ...pairs.flat()]
afterAll(() => Promise.all(engines.map((engine) => engine.dispose())))

/** Each operation as a kernel expression and as plain arithmetic. Only the first group is exact on every back end. */
const exact = {
  plus: [(a, b) => a.plus(b), (a, b) => a + b],
  minus: [(a, b) => a.minus(b), (a, b) => a - b],
  times: [(a, b) => a.times(b), (a, b) => a * b],
  over: [(a, b) => a.over(abs(b).plus(1)), (a, b) => a / (Math.abs(b) + 1)],
  negate: [(a) => a.negate(), (a) => -a],
  root: [(a) => sqrt(abs(a)), (a) => Math.sqrt(Math.abs(a))],
  floor: [(a) => floor(a), (a) => Math.floor(a)],
  choose: [(a, b) => ifLess(a, b, a, b.negate()), (a, b) => (a < b ? a : -b)],
}

const offsets = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -1, max: 1 })))
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 5, depthSize: 'medium' },
    fc.record({ array: fc.nat(1), offsets }),
    fc.record({ line: fc.nat(2) }),
    fc.record({ constant: fc.integer({ min: -12, max: 12 }).map((n) => n / 4) }),
    {
      weight: 6,
      arbitrary: fc.record({ name: fc.constantFrom(...Object.keys(exact)), a: tie('tree'), b: tie('tree') }),
    },
  ),
}))

const noise = (seed) => (index) => Math.fround(Math.sin(index.reduce((sum, i) => 17.31 * sum + i, seed + 1)))

function runTrees(engine, extents, trees, precisions) {
  const box = boxOf(...extents)
  const padded = { lo: [-1, -1, -1], hi: extents.map((n) => n + 1) }
  const arrays = [0, 1].map((seed) =>
    engine.array(padded, { precision: precisions[seed], alignAt: 0 }).fill(noise(seed)),
  )
  const line = engine.array(boxOf(Math.max(...extents)), { precision: precisions[0] }).fill(noise(2))
  const build = (node) => {
    if ('constant' in node) return expr(node.constant)
    if ('line' in node) return line.arrange([0, 1, 2].map((axis) => (axis === node.line ? 0 : null)))
    if ('array' in node) return node.offsets.reduce((view, by, axis) => view.shift(axis, by), arrays[node.array])
    return exact[node.name][0](build(node.a), build(node.b))
  }
  const outputs = trees.map(() => engine.array(box, { precision: precisions[2] }))
  const sum = engine.scalar()
  const kernels = trees.map((node, n) => kernel(box, [outputs[n].set(build(node))]))
  engine.program([...kernels, kernel(box, [sum.sum(outputs[0])])]).run()
  return { values: outputs.map((output) => [...output.read()].map((x) => x + 0)), sum: sum.data[0] }
}

function evaluate(node, index) {
  if ('constant' in node) return node.constant
  if ('line' in node) return noise(2)([index[node.line]])
  if ('array' in node) return noise(node.array)(index.map((i, axis) => i + node.offsets[axis]))
  return exact[node.name][1](evaluate(node.a, index), evaluate(node.b, index))
}

describe('random kernels', () => {
  const extents = fc.tuple(
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 37 }),
  )
  const trees = fc.array(tree, { minLength: 6, maxLength: 6 })

  it('equal plain arithmetic to the bit on every back end', () => {
    const property = fc.property(extents, trees, (shape, nodes) => {
      const expected = nodes.map((node) => {
        const values = []
        forEachCell(boxOf(...shape), (index) => values.push(evaluate(node, index) + 0))
        return values
      })
      const scale = expected[0].reduce((sum, x) => sum + Math.abs(x), 0)
      for (const engine of engines) {
        const { values, sum } = runTrees(engine, shape, nodes, ['f64', 'f64', 'f64'])
        expect(values, engine.backend).toEqual(expected)
        expect(Math.abs(sum - expected[0].reduce((a, b) => a + b))).toBeLessThanOrEqual(1e-14 * scale)
      }
    })
    fc.assert(property, { seed: 1, numRuns: 20 })
  })

  it('agree to the bit in single and mixed precision', () => {
    const precision = fc.constantFrom('f32', 'f32', 'f64')
    const property = fc.property(
      extents,
      trees,
      fc.tuple(precision, precision, precision),
      (shape, nodes, precisions) => {
        const [oracle, ...others] = engines.map((engine) => runTrees(engine, shape, nodes, precisions).values)
        for (const values of others) expect(values).toEqual(oracle)
      },
    )
    fc.assert(property, { seed: 2, numRuns: 15 })
  })
})

describe.skipIf(pairs.length === 0)('the interpreter of the native back end', () => {
  it('gives the bits of compiled code in sums, functions and strided rows', () => {
    const precision = fc.constantFrom('f32', 'f64', 'f64')
    const property = fc.property(fc.integer({ min: 1, max: 150 }), precision, precision, (length, ...precisions) => {
      const run = (engine) => {
        const box = boxOf(2, 3, 2, length)
        const [a, b] = precisions.map((precision, seed) => engine.array(box, { precision }).fill(noise(seed)))
        const outputs = [0, 1, 2].map(() => engine.array(box, { precision: precisions[0] }))
        const across = (view) => view.arrange([3, 0, 1, 2])
        const kernels = [
          kernel(box, [outputs[0].pin(3, 0).pin(1, 0).sum(a.times(b))]),
          kernel(box, [outputs[1].set(exp(a).plus(log(abs(b))))]),
          kernel(boxOf(length, 2, 3, 2), [across(outputs[2].pin(2, 0)).add(across(a).over(across(b)))]),
        ]
        engine.program(kernels).run(2)
        return outputs.map((output) => output.read())
      }
      for (const [compiling, interpreting] of pairs) expect(run(interpreting)).toEqual(run(compiling))
    })
    fc.assert(property, {
      seed: 4,
      numRuns: 12,
      examples: [
        [3, 'f32', 'f32'],
        [141, 'f32', 'f32'],
      ],
    })
  })

  it('hands a long run over to compiled code without a trace', async () => {
    const turning = async (engine) => {
      const [x, y] = [0, 1].map((seed) => engine.array(boxOf(203)).fill(noise(seed)))
      const program = engine.program([
        kernel(x.box, [x.set(sqrt(abs(x.minus(floor(y))))), y.set(y.negate().minus(x.over(7)))]),
      ])
      for (let batch = 0; batch < 50; batch++) program.run(2000)
      return [x.read(), y.read()]
    }
    const engine = await Engine.create({ backend: 'native', threads: 1 })
    expect(await turning(engine)).toEqual(await turning(pairs[0][1]))
  })
})

describe.each(engines.map((engine) => [engine.backend, engine]))('the %s back end', (backend, engine) => {
  it('computes sin, cos, exp and log to round-off', () => {
    const box = boxOf(2001)
    const x = engine.array(box).fill(([i]) => (i - 1000) * Math.abs(i - 1000) * 0.0123)
    const cases = [
      [sin(x), Math.sin],
      [cos(x), Math.cos],
      [exp(abs(x).times(-1e-3)), (v) => Math.exp(-1e-3 * Math.abs(v))],
      [log(abs(x).plus(1)).times(0.1), (v) => 0.1 * Math.log(Math.abs(v) + 1)],
    ]
    const outputs = cases.map(() => engine.array(box))
    engine
      .program([
        kernel(
          box,
          cases.map(([value], n) => outputs[n].set(value)),
        ),
      ])
      .run()
    for (const [n, [, reference]] of cases.entries()) {
      expect(Math.max(...outputs[n].read().map((v, i) => Math.abs(v - reference(x.data[i]))))).toBeLessThan(5e-16)
    }
  })

  it('multiplies matrices by summing over an axis, in either loop order', () => {
    const a = engine.array(boxOf(3, 5)).fill(([i, j]) => i + 2 * j)
    const b = engine.array(boxOf(5, 7)).fill(([j, k]) => j * k - 3)
    const [inner, middle] = [0, 1].map(() => engine.array(boxOf(3, 7)).fill(() => 99))
    const program = engine.program([
      kernel(boxOf(3, 7, 5), [inner.arrange([0, 1, null]).sum(a.arrange([0, null, 1]).times(b.arrange([null, 1, 0])))]),
      kernel(boxOf(3, 5, 7), [middle.arrange([0, null, 1]).sum(a.arrange([0, 1, null]).times(b))]),
    ])
    program.run(2)
    const expected = engine
      .array(boxOf(3, 7))
      .fill(([i, k]) => [0, 1, 2, 3, 4].reduce((s, j) => s + (i + 2 * j) * (j * k - 3), 0))
    expect(inner.read()).toEqual(expected.read())
    expect(middle.read()).toEqual(expected.read())
  })

  it('moves a swept view on with each repeat, and no further than its array', () => {
    const terms = engine.array(boxOf(4)).fill(([i]) => 10 ** i)
    const running = engine.array(boxOf(5))
    const program = engine.program([kernel(boxOf(1), [running.sweep(0, 1).set(running.sweep(0).plus(terms.sweep(0)))])])
    program.run(4)
    expect([...running.data]).toEqual([0, 1, 11, 111, 1111])
    expect(() => program.run(5)).toThrow(/allow 4/)
  })

  it('lets the statements of a kernel act at once', () => {
    const box = boxOf(11)
    const [a, b] = [1, 2].map((value) => engine.array(box).fill(() => value))
    engine.program([kernel(box, [a.set(b), b.set(a)])]).run()
    expect([a.data[10], b.data[0]]).toEqual([2, 1])
  })

  it.skipIf(backend === 'js')('flushes denormal numbers, and leaves JavaScript its own', () => {
    const x = engine.array(boxOf(3)).fill(([i]) => [1e-300, 1e-200, Number.NaN][i])
    engine.program([kernel(x.box, [x.set(x.times(1e-10))])]).run()
    expect([...x.data]).toEqual([0, 1e-200 * 1e-10, Number.NaN])
    expect(x.data[1] * 1e-100).toBeGreaterThan(0)
  })

  it('gives the same bits on one, two and three threads', async () => {
    const results = []
    for (const threads of [1, 2, 3]) {
      const threaded = await Engine.create({ backend, threads })
      const [u, v] = [0, 1].map((seed) => threaded.array({ lo: [-1, -1, -1], hi: [38, 34, 42] }).fill(noise(seed)))
      const sum = threaded.scalar()
      const box = boxOf(37, 33, 41)
      const smooth = (from) =>
        from.shift(0, 1).plus(from.shift(0, -1)).plus(from.shift(1, 1)).minus(from.shift(2, -1)).times(0.3)
      const feedback = sum.times(1e-6)
      const kernels = [
        kernel(box, [v.set(smooth(u))]),
        kernel(box, [sum.sum(v.times(v))]),
        kernel(box, [u.set(smooth(v).plus(feedback))]),
      ]
      threaded.program(kernels).run(5)
      results.push(Buffer.from(new Float64Array([...u.read(), sum.data[0]]).buffer))
      await threaded.dispose()
    }
    expect(results.map((result) => result.equals(results[0]))).toEqual([true, true, true])
  })
})

describe('listed places', () => {
  it('are gathered from and scattered to in order, to the bit on every back end', () => {
    const property = fc.property(fc.array(fc.nat(6), { minLength: 1, maxLength: 5000, size: 'max' }), (places) => {
      const box = boxOf(2, places.length)
      const expected = new Float64Array(7)
      forEachCell(box, (index) => {
        expected[places[index[1]]] += noise(0)([places[index[1]]]) / noise(1)(index)
      })
      for (const engine of engines) {
        const [source, target] = [engine.array(boxOf(7)).fill(noise(0)), engine.array(boxOf(7))]
        const positions = engine.array(boxOf(places.length)).write(places)
        const values = engine.array(box).fill(noise(1))
        const reading = kernel(box, [values.set(gather(source, positions).over(values))])
        engine.program([reading, kernel(box, [scatter(target, positions, values)])]).run()
        expect(target.read()).toEqual(expected)
      }
    })
    fc.assert(property, { numRuns: 3, seed: 1, examples: [[[3]]] })
  })

  it('must lie within the array, which the kernel may not use otherwise', () => {
    const [engine] = engines
    const [array, positions] = [engine.array(boxOf(3)), engine.array(boxOf(2))]
    expect(() => engine.program([kernel(boxOf(2), [array.shift(0, 1).set(gather(array, positions))])])).toThrow(
      /gathers/,
    )
    expect(() => gather(array, positions.write([0, 3]))).toThrow(/whole numbers below/)
  })
})

it.each(['f64', 'f32'])(
  'a short row in %s is updated in place once at each cell, whatever its odd end',
  (precision) => {
    for (const engine of engines) {
      const rows = [10, 19, 23, 46].map((cells) => engine.array(boxOf(cells), { precision }).fill(([n]) => n))
      engine.program(rows.map((row) => kernel(row.box, [row.set(row.times(2).plus(1))]))).run()
      for (const row of rows) expect([...row.read()]).toEqual([...row.read().keys()].map((n) => 2 * n + 1))
    }
  },
)
