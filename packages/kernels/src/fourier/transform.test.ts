import fc from 'fast-check'
import FFT from 'fft.js'
import { describe, expect, it } from 'vitest'
import { boxOf, Complex, Engine, extentsOf, forEachCell, Transform } from '../index.ts'
import { findCompiler } from '../node/find-compiler.ts'

const engine = await Engine.create({ backend: 'wasm' })
const noise = (seed) => (index) => Math.sin(index.reduce((sum, i) => 17.31 * sum + i * i, seed + 1))

function random(owner, box) {
  const values = owner.complexArray(box)
  values.re.fill(noise(0))
  values.im.fill(noise(1))
  return values
}

const flatten = ({ re, im }, box) => [...re.read(box), ...im.read(box)]
const gap = (a, b) => a.reduce((most, value, n) => Math.max(most, Math.abs(value - b[n])), 0)

const WEIGHTS = {
  fourier: (j, k, n) => [Math.cos((2 * Math.PI * ((j * k) % n)) / n), -Math.sin((2 * Math.PI * ((j * k) % n)) / n)],
  sine: (j, k, n) => [Math.sin((Math.PI * (j + 1) * (k + 1)) / (n + 1)), 0],
  cosine: (j, k, n) => [Math.cos((Math.PI * j * k) / (n - 1)) * (j === 0 || j === n - 1 ? 0.5 : 1), 0],
}

function directSum(values, box, bases) {
  return bases.reduce((from, basis, axis) => {
    if (!basis) return from
    const into = engine.complexArray(box)
    const n = extentsOf(box)[axis]
    forEachCell(box, (index) => {
      for (let j = 0; j < n; j++) {
        const [c, s] = WEIGHTS[basis](j, index[axis] - box.lo[axis], n)
        const [at, to] = [from.re.positionOf(index.with(axis, box.lo[axis] + j)), into.re.positionOf(index)]
        into.re.data[to] += c * from.re.data[at] - s * from.im.data[at]
        into.im.data[to] += s * from.re.data[at] + c * from.im.data[at]
      }
    })
    return into
  }, values)
}

function check(box, bases, owner = engine) {
  const values = random(owner, box)
  const [original, expected] = [flatten(values, box), flatten(directSum(values, box, bases), box)]
  const transform = new Transform(owner, box, bases)
  owner.program(transform.forward(values, values)).run()
  const modes = flatten(values, box)
  expect(gap(modes, expected)).toBeLessThan(1e-12 * Math.sqrt(original.length))
  owner.program(transform.inverse(values, values)).run()
  expect(gap(flatten(values, box), original)).toBeLessThan(2e-14)
  return modes
}

describe('a transform', () => {
  it('equals the direct sum at every size up to 40, and at large primes', () => {
    for (const n of [...Array.from({ length: 40 }, (_, k) => k + 1), 97, 360, 2 * 101]) check(boxOf(n), ['fourier'])
  })

  it.each([8, 1024, 4096])('equals fft.js at size %d', (n) => {
    const values = random(engine, boxOf(n))
    const expected = new Float64Array(2 * n)
    new FFT(n).transform(
      expected,
      Array.from({ length: 2 * n }, (_, k) => noise(k % 2)([k >> 1])),
    )
    engine.program(new Transform(engine, boxOf(n), ['fourier']).forward(values, values)).run()
    expect(
      gap(
        [...expected],
        [...expected].map((_, k) => (k % 2 ? values.im : values.re).data[k >> 1]),
      ),
    ).toBeLessThan(1e-11)
  })

  it('equals the direct sum for any mix of bases and batch axes', () => {
    const axis = fc.record({
      lo: fc.integer({ min: -2, max: 2 }),
      extent: fc.integer({ min: 2, max: 9 }),
      basis: fc.constantFrom('fourier', 'sine', 'cosine', undefined),
    })
    const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 4 }), (axes) => {
      check(
        { lo: axes.map(({ lo }) => lo), hi: axes.map(({ lo, extent }) => lo + extent) },
        axes.map(({ basis }) => basis),
      )
    })
    fc.assert(property, { seed: 8, numRuns: 25 })
  })

  it.each([
    [
      [100, 1, 90],
      ['fourier', undefined, 'sine'],
    ],
    [
      [3, 14, 16, 15],
      [undefined, 'cosine', 'fourier', 'fourier'],
    ],
    [
      [28, 20, 18],
      ['sine', undefined, undefined],
    ],
  ])('equals it slab by slab on %j', (extents, bases) => {
    check(boxOf(...extents), bases)
  })

  it('has the same bits on every back end and any number of threads', async () => {
    const results = []
    for (const [backend, threads] of [
      ['js', 2],
      ['wasm', 1],
      ['wasm', 3],
      ...(findCompiler() ? [['native', 2]] : []),
    ]) {
      const owner = await Engine.create({ backend, threads })
      results.push(check(boxOf(32, 30, 40), ['fourier', 'fourier', 'fourier'], owner))
      await owner.dispose()
    }
    for (const result of results) expect(gap(result, results[0])).toBe(0)
  })

  it.each([
    ['fourier', 24, (x) => Math.sin((2 * Math.PI * 3 * x) / 24), (2 * Math.PI * 3) / 24],
    ['sine', 23, (x) => Math.sin((Math.PI * 5 * (x + 1)) / 24), (Math.PI * 5) / 24],
    ['cosine', 25, (x) => Math.cos((Math.PI * 5 * x) / 24), (Math.PI * 5) / 24],
  ])('takes second derivatives as a filter in the %s basis', (basis, n, mode, k) => {
    for (const box of [boxOf(n, 1, n), boxOf(n, 20, n)]) {
      const transform = new Transform(engine, box, [basis, undefined, basis])
      const squares = engine.array(boxOf(n)).fill(([index]) => transform.phasePerCell(0, index) ** 2)
      const [source, target] = [engine.array(box).fill(([x, , z]) => mode(x) * mode(z)), engine.complexArray(box)]
      engine
        .program(
          transform.filter(new Complex(source), new Complex(0, squares.plus(squares.arrange([0, null, null]))), target),
        )
        .run()
      expect(
        gap(
          target.im.read(),
          source.read().map((value) => 2 * k * k * value),
        ),
      ).toBeLessThan(1e-13)
      expect(gap(target.re.read(), source.read().fill(0))).toBeLessThan(1e-13)
    }
  })
})
