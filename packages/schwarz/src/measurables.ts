import {
  type AxisName,
  type ComplexGridData,
  type DefineMeasurable,
  type GridData,
  type Measurable,
  refuse,
} from '@psilux/core'
import type { SchwarzSystem } from './system.ts'

/** What can be measured of a wave function in boxes. Means are divided by the norm. */
export interface SchwarzMeasurables {
  /** ∫|ψ|² */
  readonly norm: Measurable<number>
  /** The mean energy, without a field's −qE·r. */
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

export function schwarzMeasurables(define: DefineMeasurable<SchwarzSystem>): SchwarzMeasurables {
  const plain = <Value>(name: string, of: (system: SchwarzSystem) => Value): Measurable<Value> =>
    define({
      name,
      dimension: 'dimensionless',
      isIntensive: name === 'change' || name === 'mismatch',
      bind: (system) => () => of(system),
    })
  return {
    norm: plain('norm', ({ expansion }) => expansion.norm),
    energy: define({
      name: 'energy',
      dimension: 'energy',
      bind: (system) => () => system.problem.energyOf(system.expansion),
    }),
    position: (axis) =>
      define({
        name: `mean ${axis}`,
        dimension: 'length',
        bind(system) {
          const { decomposition, settings } = system.problem
          const names = settings.grid.axes.map(({ name }) => name)
          if (!names.includes(axis)) refuse(`The grid has no axis ${axis}.`, `Choose among ${names.join(', ')}.`)
          const coordinates = decomposition.subdomains.map(({ core }) =>
            decomposition.sample(core, axis, (position) => position[axis]),
          )
          return () => {
            const state = system.expansion
            return state.weighted((_, n) => coordinates[n]) / state.norm
          }
        },
      }),
    wavefunction: () =>
      define({
        name: 'ψ',
        dimension: ({ grid }) => `m^${-grid.axes.length / 2}`,
        bind: (system) => () => {
          const [re, im] = system.expansion.onGrid()
          return { re, im }
        },
      }),
    density: () =>
      define({
        name: 'density',
        dimension: ({ grid }) => `m^${-grid.axes.length}`,
        bind: (system) => () => {
          const [re, im] = system.expansion.onGrid()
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
