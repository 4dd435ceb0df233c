import { complex, dot } from '@psilux/numerics'
import { describe, expect, it } from 'vitest'
import { PLAIN_PAIR, PRODUCT_PAIR } from './tableaus.ts'

/** The factor of a step on y′ = (z + w)y, where z is implicit. */
function gain({ diagonal, implicit, explicit }, z, w) {
  const stages = [[1, 0]]
  for (const [i, row] of implicit.entries()) {
    const terms = stages.map((y, j) =>
      complex.times(y, complex.plus(complex.scaled(z, row[j]), complex.scaled(w, explicit[i][j]))),
    )
    stages.push(complex.over(terms.reduce(complex.plus, [1, 0]), complex.minus([1, 0], complex.scaled(z, diagonal))))
  }
  return complex.modulus(stages.at(-1))
}

const momenta = Array.from({ length: 140 }, (_, n) => 0.1 * 1.07 ** n)

describe.each([
  ['one particle', PLAIN_PAIR],
  ['a product', PRODUCT_PAIR],
])('the pair for %s', (_, pair) => {
  const times = (rows, diagonal) => (values) => [
    0,
    ...rows.map(
      (row, i) => dot(Float64Array.from(row), Float64Array.from(values.slice(0, i + 1))) + diagonal * values[i + 1],
    ),
  ]
  const [implicit, explicit] = [times(pair.implicit, pair.diagonal), times(pair.explicit, 0)]
  const ones = new Array(8).fill(1)
  const nodes = explicit(ones)

  it('integrates every term of order 4 exactly, for a constant S and any R(t)', () => {
    const check = (values, order, exact) => {
      expect(values.at(-1)).toBeCloseTo(exact, 14)
      if (order < 4) check(implicit(values), order + 1, exact / (order + 1))
      for (let power = 0; order + power < 4; power++) {
        const next = order + power + 1
        check(explicit(values.map((value, i) => value * nodes[i] ** power)), next, exact / next)
      }
    }
    check(ones, 0, 1)
    expect(implicit(ones)).toEqual(nodes.map((node) => expect.closeTo(node, 14)))
  })

  it('amplifies no wave up to its limit on A, and does well beyond it', () => {
    const most = (drift) =>
      Math.max(
        ...[-1, -0.5, 0, 0.5, 1].flatMap((share) => {
          const potential = share * Math.sqrt(2 * drift)
          return momenta.map((k) => gain(pair, [0, (-k * k) / 2], [0, -potential * (k + potential / 2)]))
        }),
      )
    expect(most(pair.drift)).toBeLessThan(1 + 2e-5)
    expect(most(1)).toBeGreaterThan(2)
  })
})

it('only the pair for a product keeps two stiff particles from growing', () => {
  const energies = momenta.filter((_, n) => n % 3 === 0).map((k) => (k * k) / 2)
  const most = (pair) =>
    Math.max(
      ...energies.flatMap((a) =>
        energies.map((b) => gain(pair, [pair.diagonal * a * b, -a - b], [-pair.diagonal * a * b, 0])),
      ),
    )
  expect(most(PRODUCT_PAIR)).toBeLessThan(1 + 1e-9)
  expect(most(PLAIN_PAIR)).toBeGreaterThan(2)
})
