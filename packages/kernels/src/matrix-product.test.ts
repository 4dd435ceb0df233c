import fc from 'fast-check'
import { afterAll, describe, expect, it } from 'vitest'
import { boxOf, Engine, kernel, matrixProduct } from './index.ts'
import { findCompiler } from './node/find-compiler.ts'

const backend = findCompiler() ? 'native' : 'wasm'
const [one, three] = await Promise.all([1, 3].map((threads) => Engine.create({ backend, threads })))
afterAll(() => Promise.all([one.dispose(), three.dispose()]))

const noise = (seed) => (index) => Math.sin(index.reduce((sum, i) => 17.31 * sum + i, seed + 1))
const complex = (engine, seed, precision, ...extents) => {
  const array = engine.complexArray(boxOf(...extents), { precision })
  array.re.fill(noise(seed))
  array.im.fill(noise(seed + 0.5))
  return array
}
const both = ({ re, im }) => [...re.read(), ...im.read()]

/** C[m, x, y] += Σₙ A[m, n] B[n, x, y], over a range of n at a time. */
function rotate(engine, make, [m, n, x, y], precision = 'f64', cuts = [0, n]) {
  const [a, b, c] = [
    [m, n],
    [n, x, y],
    [m, x, y],
  ].map((extents, seed) => complex(engine, seed, precision, ...extents))
  const product = a.map((part) => part.arrange([0, 1, null, null])).times(b)
  const statements = c.map((part) => part.arrange([0, null, 1, 2])).add(product)
  const kernels = cuts.slice(1).map((to, k) => make({ lo: [0, cuts[k], 0, 0], hi: [m, to, x, y] }, statements))
  engine.program(kernels).run()
  return both(c)
}

/** S[m, n] = Σ A[m, x, y] B[n, x, y]. */
function overlap(engine, make, [m, n, x, y], precision = 'f64') {
  const [a, b, s] = [
    [m, x, y],
    [n, x, y],
    [m, n],
  ].map((extents, seed) => complex(engine, seed, precision, ...extents))
  const product = a.map((part) => part.arrange([0, null, 1, 2])).times(b)
  const [re, im] = [s.re, s.im].map((part) => part.arrange([0, 1, null, null]))
  engine.program([make(boxOf(m, n, x, y), [re.sum(product.re), im.sum(product.im)])]).run()
  return both(s)
}

describe('matrixProduct', () => {
  const size = (max) => fc.integer({ min: 1, max })

  it.each([
    ['f64', 1e-12],
    ['f32', 2e-3],
  ])('equals the plain kernel to round-off in %s, whatever the sizes', (precision, tolerance) => {
    const property = fc.property(fc.tuple(size(9), size(9), size(3), size(70)), (extents) => {
      for (const product of [rotate, overlap]) {
        const [blocked, plain] = [matrixProduct, kernel].map((make) => product(one, make, extents, precision))
        expect(Math.max(...blocked.map((value, k) => Math.abs(value - plain[k])))).toBeLessThan(tolerance)
      }
    })
    fc.assert(property, { seed: 3, numRuns: 6, examples: [[[5, 4, 2, 1100]]] })
  })

  it('gives the same bits on any number of threads', () => {
    for (const product of [rotate, overlap])
      expect(product(three, matrixProduct, [11, 7, 5, 101])).toEqual(product(one, matrixProduct, [11, 7, 5, 101]))
  })

  it('gives the same bits when the terms of a result come in several products', () => {
    const extents = [5, 9, 2, 43]
    expect(rotate(one, matrixProduct, extents, 'f64', [0, 1, 6, 9])).toEqual(rotate(one, matrixProduct, extents))
  })

  it('gives a row of one cell the bits that it has in a longer row, however its terms are cut', () => {
    const inLongRow = rotate(one, matrixProduct, [5, 19, 1, 3]).filter((_, k) => k % 3 === 0)
    for (const cuts of [undefined, [0, 2, 6, 19]])
      expect(rotate(one, matrixProduct, [5, 19, 1, 1], 'f64', cuts)).toEqual(inLongRow)
  })

  it('refuses a statement that is not such a sum', () => {
    const [a, b] = [0, 1].map(() => one.array(boxOf(4, 4)))
    expect(() => matrixProduct(a.box, [a.set(b)])).toThrow(/must all add or sum/)
    expect(() => matrixProduct(a.box, [a.add(1), b.pin(0, 0).add(1)])).toThrow(/over the same axes/)
  })
})
