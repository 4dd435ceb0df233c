import fc from 'fast-check'
import { compose, nLevel } from 'psilux'
import {
  boxOf,
  ConjugateGradients,
  chebyshevExponential,
  complex,
  definePlugin,
  diagonalise,
  dot,
  irregular,
  kernel,
  lanczos,
  plainVectors,
} from 'psilux/plugin'
import { expect, it } from 'vitest'

const SIZE = 40
/** −δ² between fixed ends, whose eigenvalues are 4 sin²(kπ/2(N + 1)). */
const secondDifference = (x, image) => {
  for (let n = 0; n < SIZE; n++) image[n] = 2 * x[n] - (x[n - 1] ?? 0) - (x[n + 1] ?? 0)
}
const eigenvalue = (k) => 4 * Math.sin((k * Math.PI) / (2 * (SIZE + 1))) ** 2

it('conjugate gradients find the parabola, follow a changed right side, and say when they fall short', () => {
  const [right, unknown] = [new Float64Array(SIZE).fill(2), new Float64Array(SIZE)]
  const solver = new ConjugateGradients(plainVectors(SIZE), { operator: secondDifference, right, unknown })
  expect(solver.solve(1e-12, 5)).toBe(false)
  expect(solver.solve(1e-12, 2 * SIZE)).toBe(true)
  for (const [n, value] of unknown.entries()) expect(value).toBeCloseTo((n + 1) * (SIZE - n), 8)
  right.fill(0)
  expect(solver.solve(1e-12, 1)).toBe(true)
  expect(dot(unknown, unknown)).toBe(0)
  right[3] = Number.NaN
  expect(solver.solve(1e-12, 1e9)).toBe(false)
})

it('Lanczos finds both ends of a spectrum', () => {
  const { lower, upper } = lanczos(plainVectors(SIZE), secondDifference, SIZE)(irregular(SIZE))
  expect(lower).toBeCloseTo(eigenvalue(1), 10)
  expect(upper).toBeCloseTo(eigenvalue(SIZE), 10)
})

it('any Hermitian matrix is the sum over its eigenvectors', () => {
  const entry = fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -3, max: 3 }))
  const four = (item) => fc.array(item, { minLength: 4, maxLength: 4 })
  const property = fc.property(four(four(entry)), (given) => {
    const matrix = given.map((row, j) => row.map((value, k) => complex.plus(value, complex.conjugate(given[k][j]))))
    const { values, vectors } = diagonalise(matrix)
    for (const [j, row] of matrix.entries())
      for (const [k, value] of row.entries()) {
        const terms = vectors.map((v, n) => complex.scaled(complex.times(v[j], complex.conjugate(v[k])), values[n]))
        expect(complex.modulus(terms.reduce(complex.minus, value))).toBeLessThan(1e-12)
      }
  })
  fc.assert(property, { seed: 1, numRuns: 50 })
})

it("a plugin's Chebyshev exponential gives each level its phase, for shorter exponents of either sign", async () => {
  const energies = [-1, 0.3, 2.5, 4]
  const found = {}
  const probe = definePlugin({
    name: 'probe',
    options: () => ({}),
    setup({ engine }) {
      const box = boxOf(energies.length)
      const [psi, diagonal] = [engine.complexArray(box), engine.array(box).write(energies)]
      const apply = (from, use) => [kernel(box, use(from.times(diagonal)))]
      const hamiltonian = { apply, spectrum: { lower: -1, upper: 4 } }
      const operand = { hamiltonian, psi, box, scratch: () => engine.complexArray(box) }
      Object.assign(found, { psi, exponential: chebyshevExponential(engine, operand, 30) })
    },
  })
  await using _ = await compose({ units: 'atomic', plugins: [nLevel({ energies: [0, 1] }), probe()] })
  const { psi, exponential } = found
  for (const tau of [30, -30, 0.7, 0, -1e-9, 11]) {
    psi.re.fill(() => 1)
    psi.im.fill(() => 0)
    exponential.setExponent(tau)
    exponential.run()
    for (const [n, energy] of energies.entries()) {
      const miss = complex.minus([psi.re.at([n]), psi.im.at([n])], complex.polar(1, -energy * tau))
      expect(complex.modulus(miss)).toBeLessThan(1e-13)
    }
  }
  expect(() => exponential.setExponent(31)).toThrow(/Build it for the largest/)
})
