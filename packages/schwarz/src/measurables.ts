import {
  type AxisName,
  brief,
  type ComplexGridData,
  type DefineMeasurable,
  type GridData,
  type Measurable,
  refuse,
} from '@psilux/core'
import type { Expansion } from './decomposition/expansion.ts'
import type { Relaxation } from './relaxation/relaxation.ts'

/** What can be measured of a wave function in boxes. Means are divided by the norm. */
export interface SchwarzMeasurables {
  /** ∫|ψ|² */
  readonly norm: Measurable<number>
  /** The mean energy, without the pulse's −qE·r. */
  readonly energy: Measurable<number>
  /** The mean coordinate along an axis. */
  position(axis: AxisName): Measurable<number>
  /** ψ on the grid's nodes. */
  wavefunction(): Measurable<ComplexGridData>
  /** |ψ|² there. */
  density(): Measurable<GridData>
  /** How much the last step changed ψ, relative to its size; 1 before the first. A ground state is found when it is small. */
  readonly change: Measurable<number>
  /** How much neighbours disagree about ψ and its slope on their common faces. It estimates the basis's relative error. */
  readonly mismatch: Measurable<number>
  /** The residual after each sweep of the present window. */
  readonly residuals: Measurable<number[]>
  /** The sweeps of all windows so far. */
  readonly sweeps: Measurable<number>
}

/** With too small a basis, boxes settle on a fixed point at which they disagree. Beyond this, that brings a warning. */
const MOST_MISMATCH = 1e-2

/** A relaxation as its measurements see it. */
export class Observed {
  private hasWarned = false

  constructor(
    readonly relaxation: Relaxation,
    private readonly warn: (message: string) => void,
  ) {}

  get axes(): number {
    return this.relaxation.problem.settings.counts.length
  }

  get state(): Expansion {
    const { relaxation } = this
    const state = relaxation.state()
    if (this.hasWarned || relaxation.clock.count === 0) return state
    const { mismatch } = state
    this.hasWarned = mismatch > MOST_MISMATCH
    if (this.hasWarned)
      this.warn(
        `The sweeps have converged, but neighbouring boxes differ by ${brief(100 * mismatch, 2)}%, so ψ is no better. Take a larger basis or more subdomains.`,
      )
    return state
  }
}

export function schwarzMeasurables(define: DefineMeasurable<Observed>): SchwarzMeasurables {
  const plain = <Value>(name: string, of: (observed: Observed) => Value): Measurable<Value> =>
    define({ name, dimension: 'dimensionless', bind: (observed) => () => of(observed) })
  return {
    norm: plain('norm', ({ state }) => state.norm),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (observed) => () => observed.relaxation.problem.energyOf(observed.state),
    }),
    position: (axis) =>
      define({
        name: `mean ${axis}`,
        dimension: 'length',
        bind(observed) {
          const { decomposition, settings } = observed.relaxation.problem
          const names = settings.grid.axes.map(({ name }) => name)
          if (!names.includes(axis)) refuse(`The grid has no axis ${axis}.`, `Choose among ${names.join(', ')}.`)
          const coordinates = decomposition.subdomains.map(({ core }) =>
            decomposition.sample(core, axis, (position) => position[axis]),
          )
          return () => {
            const { state } = observed
            return state.weighted((_, n) => coordinates[n]) / state.norm
          }
        },
      }),
    wavefunction: () =>
      define({
        name: 'ψ',
        dimension: ({ axes }) => `m^${-axes / 2}`,
        bind: (observed) => () => {
          const [re, im] = observed.state.onGrid()
          return { re, im }
        },
      }),
    density: () =>
      define({
        name: 'density',
        dimension: ({ axes }) => `m^${-axes}`,
        bind: (observed) => () => {
          const [re, im] = observed.state.onGrid()
          return { axes: re.axes, values: re.values.map((value, n) => value ** 2 + im.values[n] ** 2) }
        },
      }),
    change: plain('change', ({ relaxation }) => {
      const state = relaxation.state()
      return relaxation.clock.count === 0 ? 1 : Math.sqrt(state.minus(relaxation.state(1)).norm / state.norm)
    }),
    mismatch: plain('mismatch', ({ relaxation }) => relaxation.state().mismatch),
    residuals: plain('residuals', ({ relaxation }) => relaxation.residuals),
    sweeps: plain('sweeps', ({ relaxation }) => relaxation.sweeps),
  }
}
