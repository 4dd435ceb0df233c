/**
 * A small Hermitian matrix as expressions of a kernel. Its real components lie by rows: ρⱼⱼ on the diagonal, Re ρⱼₖ above it,
 * and Im ρⱼₖ at the mirrored place below.
 */
import { Complex, type Expr, expr, type Operand, total } from '@psilux/kernels'
import { operators, QuantumOperator } from '@psilux/matter'

export type Components = readonly (readonly Expr[])[]

/** The unitary 1 + Σ ((cos φ − 1)·even − i sin φ·odd), whose parts act on separate spaces. */
export type Rotation = readonly {
  readonly even: QuantumOperator
  readonly odd: QuantumOperator
  readonly cosineLessOne: Expr
  readonly sine: Expr
}[]

/** An entry of a projector that is this close to a whole number is one. */
const ROUND_OFF = 1e-14

export const square = <Entry>(size: number, entry: (row: number, column: number) => Entry): Entry[][] =>
  Array.from({ length: size }, (_, row) => Array.from({ length: size }, (__, column) => entry(row, column)))

const sumOf = (terms: readonly Complex[]): Complex => terms.reduce((sum, term) => sum.plus(term))

function entryOf(components: Components, row: number, column: number): Complex {
  if (row === column) return new Complex(components[row][row])
  if (row < column) return new Complex(components[row][column], components[column][row])
  return new Complex(components[column][row], components[row][column].negate())
}

/** A component of an operator. */
export const componentOf = (operator: QuantumOperator, row: number, column: number): number =>
  row <= column ? operator.at(row, column)[0] : operator.at(column, row)[1]

/** The Hermitian matrix that has 1 for one component, and 0 for the rest. */
export const unitMatrix = (size: number, row: number, column: number): QuantumOperator =>
  QuantumOperator.fromEntries(size, [[row, column, row === column ? 0.5 : row < column ? 1 : [0, -1]]]).plusAdjoint()

/** Re ρ + Im ρ */
export const packedOf = (components: Components): Expr[][] =>
  square(components.length, (row, column) => {
    const { re, im } = entryOf(components, row, column)
    return re.plus(im)
  })

/** The components of a matrix that is packed so. */
export const unpacked = (packed: readonly (readonly Operand[])[]): Components =>
  square(packed.length, (row, column) => {
    const [own, mirrored] = [expr(packed[row][column]), packed[column][row]]
    return row === column ? own : (row < column ? own.plus(mirrored) : expr(mirrored).minus(own)).times(0.5)
  })

/** tr(Oρ) */
export const meanOf = (operator: QuantumOperator, components: Components): Expr =>
  total(
    components.flatMap((line, row) =>
      line.map((component, column) => component.times((row === column ? 1 : 2) * componentOf(operator, row, column))),
    ),
  )

/** UρU† */
export function rotated(components: Components, rotation: Rotation): Components {
  const size = components.length
  const constant = (operator: QuantumOperator, row: number, column: number): Complex => {
    const [re, im] = operator.at(row, column).map((x) => (Math.abs(x - Math.round(x)) < ROUND_OFF ? Math.round(x) : x))
    return new Complex(re, im)
  }
  const unitary = square(size, (row, column) =>
    sumOf([
      new Complex(Number(row === column)),
      ...rotation.map(({ even, odd, cosineLessOne, sine }) =>
        constant(even, row, column)
          .times(cosineLessOne)
          .minus(constant(odd, row, column).times(new Complex(0, sine))),
      ),
    ]),
  )
  const left = square(size, (row, column) =>
    sumOf(unitary[row].map((entry, k) => entry.times(entryOf(components, k, column)))),
  )
  const both = (row: number, column: number): Complex =>
    sumOf(left[row].map((entry, k) => entry.times(unitary[column][k].conjugate())))
  return square(size, (row, column) => (row <= column ? both(row, column).re : both(column, row).im))
}

/**
 * exp(−i·angle·O). Each phase φ comes from three terms of tan ½φ, so the result is unitary whatever the angle, and φ is short
 * by φ⁷/1200.
 */
export function rotationBy(operator: QuantumOperator, angle: Expr): Rotation {
  const { values, states } = operator.eigenstates()
  const resolution = ROUND_OFF * operator.norm()
  const sizes = values.map(Math.abs)
  const isLike = (a: number, b: number): boolean => Math.abs(a - b) <= resolution
  const distinct = sizes.filter((size, n) => size > resolution && sizes.findIndex((other) => isLike(other, size)) === n)
  return distinct.map((size) => {
    const sum = (weight: (value: number) => number): QuantumOperator =>
      operators
        .zero(operator.dimensions)
        .plus(
          ...states.flatMap((state, n) =>
            isLike(sizes[n], size) ? operators.projector(state).times(weight(values[n])) : [],
          ),
        )
    const half = angle.times(size / 2)
    const squared = half.times(half)
    const tangent = squared
      .times(2 / 15)
      .plus(1 / 3)
      .times(squared)
      .plus(1)
      .times(half)
    const sine = tangent.plus(tangent).over(tangent.times(tangent).plus(1))
    return { even: sum(() => 1), odd: sum(Math.sign), cosineLessOne: tangent.times(sine).negate(), sine }
  })
}
