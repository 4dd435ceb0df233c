/**
 * Levels one after another by relaxation in imaginary time, with deflation, parity, snapshots and restarts from coarser
 * grids (Strickland and Yager-Elorriaga 2010). Convergence is judged by the residual ‖Hψ − Eψ‖.
 */
import {
  AXIS_NAMES,
  type AxisName,
  brief,
  definePart,
  type Eigenproblem,
  type Eigensolver,
  eigensolverContract,
  type Level,
  type Part,
  type PluginContext,
  PsiluxError,
  refuse,
  type Time,
} from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import { copyInto, Relaxation, relaxationLimit, type Symmetry } from './relaxation.ts'

/** The options of {@link imaginaryTime}. */
export interface ImaginaryTimeOptions {
  /** The step. The result does not depend on it. Default: nine tenths of the stable limit. */
  readonly step?: Time
  /** The residual to reach, relative to the largest kinetic energy on the grid. Default: 10⁻⁹. */
  readonly tolerance?: number
  /** The most steps for one level. Default: 1,000,000. */
  readonly maxIterations?: number
  /** @deprecated Use `maxIterations`. */
  readonly maxSteps?: number
  /** Keeps to states of this symmetry about the middle of each axis. Levels then count those states alone. */
  readonly parity?: Readonly<Partial<Record<AxisName, 'even' | 'odd'>>>
  /** Starts each level from a snapshot of the one before, taken while they were still mixed. Default: from noise. */
  readonly snapshots?: boolean
  /** Starts from the levels of a grid with half the cells, found in turn the same way, this many times. Default: 0. */
  readonly coarsenings?: number
}

interface Settings {
  readonly step?: number
  readonly tolerance: number
  readonly maxIterations: number
  readonly symmetries: readonly Symmetry[]
  readonly snapshots: boolean
  readonly coarsenings: number
}

/** The most pairs of steps between two looks at the state. */
const MOST_PAIRS = 25
/** A guess may lack the next level altogether, as a snapshot lacks a degenerate partner, so it gets this much noise. */
const SHAKE = 1e-3
/** The snapshot is taken when the residual has come within this factor of its goal. */
const SNAPSHOT_AT = 1e3
/** A coarser grid's levels are only guesses. */
const COARSE_TOLERANCE = 1e-6

class Descent {
  private readonly found: Level[] = []
  private readonly relaxation: Relaxation
  private readonly step: number
  private readonly goal: number
  private readonly lowestPossible: number
  private readonly snapshot: ComplexView | undefined
  private readonly coarse: { readonly descent: Descent; refine(from: ComplexView, into: ComplexView): void } | undefined

  constructor(
    problem: Eigenproblem,
    private readonly settings: Settings,
    private readonly context: PluginContext,
  ) {
    const { units } = context
    const limit = relaxationLimit(problem, units.hbar)
    this.step = settings.step ?? 0.9 * limit
    if (this.step >= limit)
      refuse(
        `A step of ${units.format(this.step, 'time')} in imaginary time is unstable: the limit is ${units.format(limit, 'time')}.`,
        'Give a step below the limit, or leave it out.',
        'unstable-step',
        { value: this.step, limit },
      )
    this.goal = (settings.tolerance * 2 * units.hbar) / limit
    this.lowestPossible = problem.hamiltonian.spectrum.lower
    this.relaxation = new Relaxation(problem, this.step, settings.symmetries, context)
    this.snapshot = settings.snapshots ? this.relaxation.block() : undefined
    if (settings.coarsenings === 0) return
    const { problem: coarser, refine } = problem.coarser()
    const tolerance = Math.max(settings.tolerance, COARSE_TOLERANCE)
    const descent = new Descent(
      coarser,
      { ...settings, step: undefined, tolerance, coarsenings: settings.coarsenings - 1 },
      context,
    )
    this.coarse = { descent, refine }
  }

  lowest(count: number): readonly Level[] {
    while (this.found.length < count) this.found.push(this.next())
    return this.found.slice(0, count)
  }

  private start(): void {
    const { relaxation, coarse, snapshot } = this
    const level = this.found.length
    if (coarse)
      coarse.refine(
        coarse.descent.lowest(level + 1)[level].state,
        relaxation.psi.map((part) => part.slice(0, 0)),
      )
    else if (snapshot && level > 0) copyInto(relaxation.psi, snapshot)
    else relaxation.shake(1)
    // A snapshot's share outside the levels found is small, so it must be scaled up before noise is added.
    relaxation.shake(1e-12)
    relaxation.settle()
    relaxation.shake(SHAKE)
  }

  /** Between two looks, the levels found grow back by no more than a factor of e, and nothing overflows. */
  private pairs(energy: number): number {
    const growth = (from: number): number =>
      2 * Math.log1p((Math.abs(energy - from) * this.step) / this.context.units.hbar)
    const most = Math.min(
      MOST_PAIRS,
      100 / growth(this.lowestPossible),
      this.found.length > 0 ? 1 / growth(this.found[0].energy) : Infinity,
    )
    return Math.max(1, Math.floor(most))
  }

  private next(): Level {
    const { relaxation, snapshot, goal, found } = this
    const { maxIterations } = this.settings
    this.start()
    let now = relaxation.settle()
    let products = 1
    for (let steps = 0; !(now.residual < goal); ) {
      if (steps >= maxIterations || Number.isNaN(now.residual)) {
        throw new PsiluxError({
          code: 'not-converged',
          problem: `Level ${found.length} has a residual of ${brief(now.residual / goal, 2)} times the tolerance after ${steps} steps in imaginary time.`,
          remedy: 'Raise "maxIterations", separate close levels by parity, or use chebyshevFilter().',
          value: now.residual,
          limit: goal,
        })
      }
      if (snapshot && now.residual > SNAPSHOT_AT * goal) copyInto(snapshot, relaxation.psi)
      const pairs = this.pairs(now.energy)
      relaxation.relax(pairs)
      now = relaxation.settle()
      steps += 2 * pairs
      products += 2 * pairs + 1
    }
    return { energy: now.energy, state: relaxation.take(), convergence: { residual: now.residual, products } }
  }
}

/** Finds levels by relaxation in imaginary time. It needs little memory and can keep to a parity, but is slow. */
export const imaginaryTime: (options?: ImaginaryTimeOptions) => Part<Eigensolver> = definePart({
  name: 'imaginaryTime',
  fills: eigensolverContract,
  options: ({ z, quantity, object, aliasOf }) => {
    const parity = z.enum(['even', 'odd']).optional()
    return {
      step: quantity('time', 'positive').optional(),
      tolerance: z.number().min(1e-14).max(1e-3).default(1e-9),
      maxIterations: z.int().min(1).default(1_000_000),
      maxSteps: aliasOf('maxIterations'),
      parity: object({ x: parity, y: parity, z: parity }).default({}),
      snapshots: z.boolean().default(false),
      coarsenings: z.int().min(0).default(0),
    }
  },
  create: ({ parity, ...settings }): Eigensolver => ({
    summary: 'imaginary time',
    open(problem, context) {
      const symmetries = AXIS_NAMES.flatMap((name, direction): Symmetry[] => {
        if (!parity[name]) return []
        const { lo, hi } = problem.hamiltonian.box
        if (lo[1 + direction] + hi[1 + direction] - 1 === problem.grid.axis(direction)?.cells)
          return [{ direction, sign: parity[name] === 'even' ? 1 : -1 }]
        return refuse(`A parity along ${name} needs that axis, with walls that are not periodic.`, 'Leave it out.')
      })
      const descent = new Descent(problem, { ...settings, symmetries }, context)
      return (count) => descent.lowest(count)
    },
  }),
})
