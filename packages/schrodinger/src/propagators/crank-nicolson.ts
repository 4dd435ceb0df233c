/**
 * The Crank–Nicolson, or Cayley, step (Crank and Nicolson 1947), with H at mid-step:
 *
 *     (1 + iΔt(H − E₀)/2ħ) ψ̄ = ψⁿ,   ψⁿ⁺¹ = exp(−iE₀Δt/ħ)(2ψ̄ − ψⁿ).
 *
 * Unitary, second order and stable at any step. A level E turns by 2 arctan((E − E₀)Δt/2ħ), hence the reference E₀.
 * The current of ψ̄ satisfies the lattice's continuity equation exactly (Chen et al. 2017).
 */
import { brief, definePart, type Part, type Propagator, PsiluxError, propagatorContract, roundStep } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel } from '@psilux/kernels'
import { ChebyshevSeries, type Scalar } from './chebyshev-series.ts'

/** The default step turns the whole spectrum by at most this angle, and a well resolved state by a hundredth of it. */
const DEFAULT_ANGLE = 4
const MOST_TERMS = 100_000

const times = ([a, b]: Scalar, [c, d]: Scalar): Scalar => [a * c - b * d, a * d + b * c]
const inverse = ([a, b]: Scalar): Scalar => [a / (a * a + b * b), -b / (a * a + b * b)]

function root([a, b]: Scalar): Scalar {
  const large = Math.sqrt((Math.hypot(a, b) + Math.abs(a)) / 2)
  return a >= 0 ? [large, b / (2 * large)] : [Math.abs(b) / (2 * large), b < 0 ? -large : large]
}

/**
 * The Chebyshev series of 1/(1 + i(offset + scale·x)) on [−1, 1], to round-off. It follows from
 * 1/(z − x) = (1 + 2Σ ρᵏTₖ(x))/√(z² − 1), where ρ = z − √(z² − 1).
 */
function resolvent(offset: number, scale: number): Scalar[] {
  const z: Scalar = [-offset / scale, 1 / scale]
  const radical = times(root([z[0] - 1, z[1]]), root([z[0] + 1, z[1]]))
  const ratio = inverse([z[0] + radical[0], z[1] + radical[1]])
  const first = times([0, 1 / scale], inverse(radical))
  const decay = Math.hypot(...ratio)
  const terms = Math.ceil(Math.log((1e-17 * (1 - decay)) / Math.hypot(...first)) / Math.log(decay))
  if (!(terms <= MOST_TERMS)) {
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `A step turns the spectrum by ${brief(4 * scale, 3)} radians, which takes over ${MOST_TERMS} products with the Hamiltonian.`,
      remedy: 'Take a shorter step, or cap the potential where the wave function does not reach.',
    })
  }
  const coefficients = [first, times(first, [2 * ratio[0], 2 * ratio[1]])]
  while (coefficients.length <= terms) coefficients.push(times(coefficients[coefficients.length - 1], ratio))
  return coefficients
}

/** A unitary, second-order propagator that is stable at any step and conserves charge exactly. The default. */
export const crankNicolson: () => Part<Propagator> = definePart({
  name: 'crankNicolson',
  fills: propagatorContract,
  options: () => ({}),
  create: (_, { hbar }): Propagator => ({
    summary: 'Crank–Nicolson, second order',
    needs: { hermitian: 'Absorb with waveMask() instead.', linear: 'Leave the nonlinearity out.' },
    steps: ({ spectrum: { lower, upper } }) => ({ preferred: roundStep((DEFAULT_ANGLE * hbar) / (upper - lower)) }),
    build(propagation, { engine }) {
      const { hamiltonian, psi, box, step, referenceEnergy } = propagation
      const { lower, upper } = hamiltonian.spectrum
      const half = step / (2 * hbar)
      const coefficients = resolvent(half * ((upper + lower) / 2 - referenceEnergy), (half * (upper - lower)) / 2)
      const turn = new Complex(Math.cos(2 * half * referenceEnergy), -Math.sin(2 * half * referenceEnergy))
      const finish = (middle: ComplexView): Kernel[] => [
        ...hamiltonian.deposit(middle, step),
        kernel(box, psi.set(middle.times(2).minus(psi).times(turn))),
      ]
      const series = new ChebyshevSeries(propagation, coefficients, finish, engine)
      return {
        step(time) {
          hamiltonian.setTime(time + step / 2)
          series.run()
        },
      }
    },
  }),
})
