/**
 * Imaginary time with a stencil that depends on the energy (Sudiarta 2018). With k² = 2m(E − V)/ħ² at each node, Δ² in
 * the three-point stencil becomes g = (4/k²) sin²(kΔ/2), which is exact where V is constant and second order otherwise:
 *
 *     ψ ← [(1 − ΔτV/2ħ)ψ + (ħΔτ/2mg) δ²ψ] / (1 + ΔτV/2ħ),   stable for Δτ < m·min g/ħ.
 *
 * The first sweep has g = Δ²; each later one builds g from the energies of the last. As each level has its own operator
 * and is kept orthogonal to the lower ones, convergence is judged by the residual of the projected step. Grids that
 * gain from this have tens of nodes, so it runs in plain loops.
 */
import {
  definePart,
  type Eigenproblem,
  type Eigensolver,
  eigensolverContract,
  type Level,
  type Part,
  type PluginContext,
  refuse,
  type Time,
} from '@psilux/core'
import { addTo, dot } from '@psilux/numerics'
import { noise, stationaryState } from './stationary-state.ts'

/** The options of {@link nonStandardStencil}. */
export interface NonStandardStencilOptions {
  /** How often the stencil is rebuilt from the energies. With 0 it is the standard one. Default: 30. */
  readonly sweeps?: number
  /** The step in imaginary time, on which the energies depend slightly. Default: mΔ²/10ħ. */
  readonly step?: Time
}

/** The change of a unit vector in one step at which it counts as converged. */
const TOLERANCE = 1e-13
const MOST_STEPS = 2_000_000

interface Relaxed {
  readonly energy: number
  readonly vector: Float64Array
}

class Sweeps {
  /** By sweep, then level. */
  private readonly found: Relaxed[][]
  private readonly potential: Float64Array
  private readonly spacing: number
  /** ħ²/2m, and Δτ/ħ. */
  private readonly stiffness: number
  private readonly rate: number
  private readonly random = noise(1)

  constructor(
    { hamiltonian: { box }, potential, grid, mass }: Eigenproblem,
    sweeps: number,
    step: number | undefined,
    hbar: number,
  ) {
    const [{ spacing, cells }] = grid.axes
    this.found = Array.from({ length: sweeps + 1 }, () => [])
    this.potential = potential?.values.read({ lo: box.lo.slice(1), hi: box.hi.slice(1) }) ?? new Float64Array(cells - 1)
    this.spacing = spacing
    this.stiffness = hbar ** 2 / (2 * mass)
    this.rate = step === undefined ? spacing ** 2 / (20 * this.stiffness) : step / hbar
  }

  /** The next level, through all sweeps. */
  next(): Relaxed {
    let last: Relaxed | undefined
    for (const lower of this.found) {
      last = this.relax(this.hoppings(last?.energy), lower, last?.vector.slice() ?? this.potential.map(this.random))
      lower.push(last)
    }
    return last as Relaxed
  }

  /** ħ²/2mg at each node. */
  private hoppings(energy: number | undefined): Float64Array {
    const { stiffness, spacing, rate } = this
    return this.potential.map((value) => {
      const square = energy === undefined ? 0 : ((energy - value) * spacing ** 2) / (4 * stiffness)
      const half = Math.sqrt(Math.abs(square))
      if (square >= (Math.PI / 2) ** 2)
        refuse(
          'A level has under two nodes per wavelength.',
          'Refine the grid, or ask for fewer levels.',
          'unsupported',
        )
      const hopping =
        stiffness / (spacing * (half === 0 ? 1 : (square > 0 ? Math.sin(half) : Math.sinh(half)) / half)) ** 2
      if (2 * rate * hopping >= 1 || rate * value <= -2)
        refuse('The step in imaginary time is unstable.', 'Give a shorter one.', 'unstable-step')
      return hopping
    })
  }

  private relax(hoppings: Float64Array, lower: readonly Relaxed[], start: Float64Array): Relaxed {
    const { potential, rate } = this
    const kinetic = (psi: Float64Array, n: number): number =>
      hoppings[n] * (2 * psi[n] - (n > 0 ? psi[n - 1] : 0) - (n + 1 < psi.length ? psi[n + 1] : 0))
    let [psi, next]: Float64Array[] = [start, new Float64Array(start.length)]
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      for (let n = 0; n < psi.length; n++)
        next[n] = ((1 - (rate * potential[n]) / 2) * psi[n] - rate * kinetic(psi, n)) / (1 + (rate * potential[n]) / 2)
      for (const { vector } of lower) addTo(next, -dot(vector, next), vector)
      const length = Math.sqrt(dot(next, next))
      let change = 0
      for (let n = 0; n < psi.length; n++) {
        next[n] /= length
        change += (next[n] - psi[n]) ** 2
      }
      ;[psi, next] = [next, psi]
      if (change < TOLERANCE ** 2)
        return {
          energy: dot(
            psi,
            psi.map((value, n) => potential[n] * value + kinetic(psi, n)),
          ),
          vector: psi,
        }
    }
    return refuse(
      `Level ${lower.length} has not settled after ${MOST_STEPS} steps in imaginary time.`,
      'Cap a very high potential, shorten the step, or use chebyshevFilter().',
      'not-converged',
    )
  }
}

function open(
  problem: Eigenproblem,
  { sweeps, step }: { sweeps: number; step?: number },
  { engine, units }: PluginContext,
): (count: number) => Level[] {
  const { hamiltonian, grid, kinetic } = problem
  const [axis] = grid.axes
  const isPlain = grid.axes.length === 1 && axis.isUniform && kinetic.weights?.length === 2 && !hamiltonian.lacks.real
  if (!(isPlain && hamiltonian.box.hi[0] === 1 && hamiltonian.box.lo[1 + axis.direction] === 1)) {
    refuse(
      'The non-standard stencil replaces the three-point one on a uniform 1D grid, with Dirichlet walls and a plain potential.',
      'Use chebyshevFilter().',
      'unsupported',
    )
  }
  const solver = new Sweeps(problem, sweeps, step, units.hbar)
  const levels: Level[] = []
  return (count) => {
    while (levels.length < count) {
      const { energy, vector } = solver.next()
      const array = engine
        .array(hamiltonian.storage)
        .fill((index) => vector[index[1 + axis.direction] - 1], hamiltonian.box)
      levels.push({ energy, state: stationaryState([array], hamiltonian, engine) })
    }
    return levels.slice(0, count)
  }
}

/** Finds levels in 1D that are accurate on very coarse grids. They are not stationary under the standard stencil. */
export const nonStandardStencil: (options?: NonStandardStencilOptions) => Part<Eigensolver> = definePart({
  name: 'nonStandardStencil',
  fills: eigensolverContract,
  options: ({ z, quantity }) => ({ sweeps: z.int().min(0).default(30), step: quantity('time', 'positive').optional() }),
  create: (settings): Eigensolver => ({
    summary: 'non-standard stencil',
    open: (problem, context) => open(problem, settings, context),
  }),
})
