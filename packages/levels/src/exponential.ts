/**
 * The default step of a system of levels. A static matrix, decay included, is stepped by exp(−iHΔt/ħ) itself, so every
 * line stays where it was typed at any step. A driven one takes the commutator-free Magnus step of fourth order,
 *
 *     exp(−iΔt(b H₁ + a H₂)/ħ) exp(−iΔt(a H₁ + b H₂)/ħ),   a, b = 1/4 ± √3/6,
 *
 * with H₁ and H₂ at the two Gauss points of the step; it is the same exponential once the drive is over. Both are
 * symmetric in time, and stable at any step.
 */
import { type PluginContext, type Propagation, type Propagator, roundStep, type Stepper } from '@psilux/core'
import { Complex, type Kernel, kernel } from '@psilux/kernels'
import type { MatrixHamiltonian } from './matrix-hamiltonian.ts'

const GAUSS = Math.sqrt(3) / 6
/** The mean of the Hamiltonians gives one the weight ½ + 2·GAUSS, and so overshoots their bounds by this factor. */
const OVERSHOOT = 4 * GAUSS
/** The same default as Crank–Nicolson's on a grid, of which levels take a small share. */
const DEFAULT_ANGLE = 4

/** The middle of a spectrum, and the distance from there to its furthest corner. */
function discOf({ spectrum: { lower, upper, imaginary } }: MatrixHamiltonian): { centre: number; radius: number } {
  return { centre: (lower + upper) / 2, radius: Math.hypot((upper - lower) / 2, imaginary?.lower ?? 0) }
}

/** The exponential to round-off, as a Taylor series over parts of the duration that turn no state by more than a radian. */
function series(
  matrix: MatrixHamiltonian,
  { psi, box, scratch, tally }: Propagation,
  duration: number,
  { engine, units }: PluginContext,
): () => void {
  const { centre, radius } = discOf(matrix)
  const angle = (OVERSHOOT * radius * Math.abs(duration)) / units.hbar
  const parts = Math.max(1, Math.ceil(angle))
  const tau = duration / parts / units.hbar
  let terms = 1
  for (let left = (angle / parts) ** 2 / 2; left > Number.EPSILON / 4; left *= angle / parts / (terms + 1)) terms++
  const sums = [scratch(), scratch()]
  const kernels: Kernel[] = []
  for (let n = terms; n > 0; n--) {
    const inner = n === terms ? psi : sums[(n + 1) % 2]
    const factor = new Complex(0, -tau / n)
    kernels.push(...matrix.apply(inner, (h) => sums[n % 2].set(psi.plus(h.minus(inner.times(centre)).times(factor)))))
  }
  const turn = new Complex(Math.cos(tau * centre), -Math.sin(tau * centre))
  const program = engine.program([...kernels, kernel(box, psi.set(sums[1].times(turn)))])
  return () => {
    program.run(parts)
    tally(parts * terms)
  }
}

function stepper(matrix: MatrixHamiltonian, propagation: Propagation, context: PluginContext): Stepper {
  const { psi, box, step } = propagation
  if (matrix.lacks.static) {
    const half = series(matrix, propagation, step / 2, context)
    return {
      step(time) {
        const early = time + (0.5 - GAUSS) * step
        const late = time + (0.5 + GAUSS) * step
        matrix.setBetween(early, late, 0.5 - 2 * GAUSS)
        half()
        matrix.setBetween(early, late, 0.5 + 2 * GAUSS)
        half()
      },
    }
  }
  const factors = matrix.diagonalExponential(step / context.units.hbar)
  if (!factors) return { step: series(matrix, propagation, step, context) }
  const program = context.engine.program([kernel(box, psi.set(psi.times(factors)))])
  return { step: () => program.run(), repeat: (steps) => program.run(steps) }
}

/** The propagator, for a system whose whole Hamiltonian `matrix` returns once that is assembled. */
export function exponential(matrix: () => MatrixHamiltonian, hbar: number): Propagator {
  return {
    summary: 'exponential',
    order: 4,
    needs: {},
    isCanonical: true,
    steps: ({ spectrum: { lower, upper, imaginary } }) => ({
      preferred: roundStep((DEFAULT_ANGLE * hbar) / Math.hypot(upper - lower, imaginary?.lower ?? 0)),
    }),
    build: (propagation, context) => stepper(matrix(), propagation, context),
  }
}
