/**
 * Markov's approximation, in which each transition meets the tensor at its own line:
 *
 *     Γₐᵦ = (2/ħ) dₐ† √Im K(ωₐ) √Im K(ωᵦ) dᵦ,    Jₐᵦ = −(1/2ħ) dₐ† Re[K(ωₐ) + K(ωᵦ)] dᵦ.
 *
 * With the product of the roots Γ is positive at any detuning, and for equal lines it is the usual rate matrix.
 */
import { Dense, squareRoot } from './dense.ts'

/** The terms Σ ħJₐᵦ xₐ†xᵦ of a Hamiltonian, and Σ Γₐᵦ (xᵦρxₐ† − ½{xₐ†xᵦ, ρ}) of a master equation. */
export interface QuadraticTerms {
  readonly exchange: Dense
  readonly rates: Dense
}

/** For transitions whose dipoles are the columns of a matrix, each with K/ħ at its line. */
export function markovTerms(dipoles: Dense, responses: readonly Dense[]): QuadraticTerms {
  const byColumn = (matrixOf: (response: Dense) => Dense): Dense => {
    const matrices = new Map([...new Set(responses)].map((response) => [response, matrixOf(response).times(dipoles)]))
    return Dense.of(dipoles.rows, dipoles.columns, (row, column) =>
      (matrices.get(responses[column]) as Dense).at(row, column),
    )
  }
  const roots = byColumn((response) => squareRoot(response.part(1)))
  const shifts = dipoles
    .adjoint()
    .times(byColumn((response) => Dense.of(response.rows, response.rows, (a, b) => response.at(a, b)[0])))
  return { exchange: shifts.plus(shifts.adjoint()).scaled(-1 / 2), rates: roots.adjoint().times(roots).scaled(2) }
}
