/** Dipole matrices. Each turns a state by exp(−iΔA d/ħ) in its own eigenbasis, which is exact and unitary. */
import { type ComplexNumber, DIRECTIONS, type PluginContext } from '@psilux/core'
import { boxOf, Complex, type ComplexView, kernel } from '@psilux/kernels'
import type { Dipole } from '@psilux/matter'
import { type ComplexMatrix, complex, diagonalise, maxNorm } from '@psilux/numerics'
import { MatrixHamiltonian } from './matrix-hamiltonian.ts'

/** The largest entry of AB − BA. */
function commutatorOf(a: ComplexMatrix, b: ComplexMatrix): number {
  const entry = (j: number, k: number): ComplexNumber =>
    a.reduce<ComplexNumber>(
      (sum, _, n) => complex.plus(sum, complex.minus(complex.times(a[j][n], b[n][k]), complex.times(b[j][n], a[n][k]))),
      [0, 0],
    )
  return a.reduce((most, row, j) => Math.max(most, ...row.map((_, k) => complex.modulus(entry(j, k)))), 0)
}

/** The operator of matrices that are listed by direction. */
export function matrixDipole(
  matrices: readonly (ComplexMatrix | undefined)[],
  { engine, units }: PluginContext,
): Dipole {
  const given = matrices.filter((matrix) => matrix !== undefined)
  const components = matrices.map(
    (matrix) => matrix && { ...diagonalise(matrix), operator: new MatrixHamiltonian(engine, matrix) },
  )
  const along = (direction: number) => components[direction] as NonNullable<(typeof components)[number]>
  const directions = DIRECTIONS.filter((direction) => matrices[direction])
  const largest = (direction: number): number => maxNorm(along(direction).values)
  const roundOff = 1e-12 * Math.max(0, ...directions.map(largest)) ** 2
  return {
    directions,
    largest,
    commutes: given.every((a) => given.every((b) => commutatorOf(a, b) <= roundOff)),
    apply: (direction, psi, use) => along(direction).operator.apply(psi, use),
    turn(psi, changes) {
      const { box } = psi.re
      const size = box.hi[1]
      const turned = engine.complexArray(box)
      const product = (entry: (k: number) => Complex, of: ComplexView): Complex =>
        Array.from({ length: size }, (_, k) => entry(k).times(of.map((part) => part.pin(1, k)))).reduce((sum, term) =>
          sum.plus(term),
        )
      return changes.flatMap(({ direction, change }) => {
        const { values, vectors } = along(direction)
        const basis = engine.complexArray(boxOf(size, size))
        basis.re.fill(([n, row]) => vectors[n][row][0])
        basis.im.fill(([n, row]) => vectors[n][row][1])
        const phase = Complex.phase(change.times(engine.array(boxOf(size)).write(values)).over(-units.hbar))
        return [
          kernel(
            box,
            turned.set(product((row) => basis.map((part) => part.slice(1, row)).conjugate(), psi).times(phase)),
          ),
          kernel(box, psi.set(product((n) => basis.map((part) => part.slice(0, n)), turned))),
        ]
      })
    },
  }
}
