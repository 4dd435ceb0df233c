/**
 * A medium of general pole pairs, each of which adds ω₀(strength ω₀ − iω skew)/(ω₀² − ω² − iγω) to the permittivity:
 *
 *     ∂U/∂t = ω₀V,   ∂V/∂t = ω₀(E − U) − γV,   P = Σ strength U + skew V.
 *
 * A pair alone may have gain. So all are one response, and implicit, since the trapezoidal rule keeps their sum passive.
 */
import { definePart, type MediumResponse, mediumResponseContract, type Part, type Quantity } from '@psilux/core'
import { total } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { Matrix, solve } from 'ml-matrix'

export interface PolePair<Rate = number> {
  readonly strength: number
  readonly skew: number
  readonly resonance: Rate
  readonly damping: Rate
}

/**
 * The matrix Q of the energy ½xᵀQx that a field could still draw from passive pairs, where x lists U and V of each. With
 * ∂x/∂t = Ax + bE and a current cx + dE, it is the least solution of AᵀQ + QA + (Qb − cᵀ)(Qb − cᵀ)ᵀ/2d = 0, and Newton's
 * method rises to it from 0. A trace of conduction is added to d, as the equation is singular where there is no loss.
 */
export function storedEnergy(pairs: readonly PolePair[]): number[][] {
  const size = 2 * pairs.length
  const [motion, drive, current] = [Matrix.zeros(size, size), Matrix.zeros(size, 1), Matrix.zeros(size, 1)]
  for (const [n, { strength, skew, resonance, damping }] of pairs.entries()) {
    motion.setSubMatrix(
      [
        [0, resonance],
        [-resonance, -damping],
      ],
      2 * n,
      2 * n,
    )
    drive.set(2 * n + 1, 0, resonance)
    current.setSubMatrix([[-skew * resonance], [strength * resonance - skew * damping]], 2 * n, 0)
  }
  const conduction = 2 * pairs.reduce((sum, { skew, resonance }) => sum + skew * resonance, 1e-7)
  const unit = Matrix.eye(size)
  let energy = Matrix.zeros(size, size)
  for (let step = 0, change = Infinity; step < 80 && change > 1e-8 * energy.norm('frobenius'); step++) {
    const feedback = energy.mmul(drive).sub(current).div(conduction)
    const closed = Matrix.add(motion, drive.mmul(feedback.transpose())).transpose()
    const half = motion.transpose().mmul(energy)
    const residual = feedback.mmul(feedback.transpose()).mul(conduction).add(half).add(half.transpose())
    const lyapunov = closed.kroneckerProduct(unit).add(unit.kroneckerProduct(closed))
    const correction = Matrix.from1DArray(
      size,
      size,
      solve(lyapunov, Matrix.columnVector(residual.to1DArray())).to1DArray(),
    )
    energy = energy.sub(Matrix.add(correction, correction.transpose()).div(2))
    change = correction.norm('frobenius')
  }
  return energy.to2DArray()
}

/** Pole pairs as a response, with their {@link storedEnergy}. */
export const polePairs: (options: { pairs: PolePair<Quantity>[]; energy: number[][] }) => Part<MediumResponse> =
  definePart({
    name: 'polePairs',
    fills: mediumResponseContract,
    options({ z, object, quantity }) {
      const rate = quantity('angular frequency', 'positive')
      return {
        pairs: z.array(object({ strength: z.number(), skew: z.number(), resonance: rate, damping: rate })),
        energy: z.array(z.array(z.number())),
      }
    },
    create({ pairs, energy }): MediumResponse {
      const names = pairs.flatMap((_, n) => [`U${n}`, `V${n}`])
      return {
        name: 'pole pairs',
        state: Object.fromEntries(names.map((name) => [name, { dimension: 'electric field' }])),
        smoothing: 'tangential',
        isPassive: true,
        equations({ field, state }) {
          const variables = names.map((name) => state[name])
          const rates = pairs.flatMap(({ resonance, damping }, n) => {
            const [U, V] = variables.slice(2 * n)
            return [V.times(resonance), field.minus(U).times(resonance).minus(V.times(damping))]
          })
          const sum = (terms: typeof variables, weights: readonly number[]): (typeof terms)[number] =>
            total(terms.map((term, n) => term.times(weights[n])))
          const weights = pairs.flatMap(({ strength, skew }) => [strength, skew])
          return {
            rates: Object.fromEntries(names.map((name, n) => [name, rates[n]])),
            current: sum(rates, weights),
            polarisation: sum(variables, weights),
            energy: total(variables.map((one, n) => one.times(sum(variables, energy[n])))).over(2),
          }
        },
        susceptibility: (omega) =>
          pairs
            .map(({ strength, skew, resonance, damping }) =>
              complex.over(
                [strength * resonance ** 2, -omega * skew * resonance],
                [resonance ** 2 - omega ** 2, -damping * omega],
              ),
            )
            .reduce(complex.plus),
      }
    },
  })
