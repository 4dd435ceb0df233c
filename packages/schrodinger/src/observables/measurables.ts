import {
  type AxisName,
  type DefineMeasurable,
  DIRECTIONS,
  type GridData,
  gridData,
  type Measurable,
  type MeasureContext,
  NODES,
  parseOptions,
  type Units,
} from '@psilux/core'
import { kernel, type Operand } from '@psilux/kernels'
import type { WaveSystem } from '../wave-system.ts'

/** What can be measured of a wave function. All of it is gauge invariant. */
export interface WaveMeasurables {
  /** ∫|ψ|² */
  readonly norm: Measurable<number>
  /** The kinetic energy of the mechanical momentum, plus the static potential's energy. */
  readonly energy: Measurable<number>
  /** The probability of a level without fields, counted from 0. */
  population(level: number): Measurable<number>
  /** The energies of the lowest levels without fields, ascending. */
  levels(count: number): Measurable<number[]>
  /** The mean coordinate along an axis. */
  position(along: AxisName): Measurable<number>
  /** The charge times the mean coordinate. */
  dipole(along: AxisName): Measurable<number>
  /** |ψ|² on the whole grid, or along some axes and integrated over the others. */
  density(options?: { readonly along?: AxisName | readonly AxisName[] }): Measurable<GridData>
}

const directionOf = (along: AxisName, units: Units): number =>
  parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along

function expectation({ psi, grid }: WaveSystem, weight: Operand, { engine }: MeasureContext): () => number {
  const sum = engine.scalar()
  const program = engine.program([kernel(grid.inner(), [sum.sum(psi.abs2().times(weight))])])
  return () => {
    program.run()
    return sum.data[0] * grid.cellVolume
  }
}

function density(system: WaveSystem, options: unknown, { engine, units }: MeasureContext): () => GridData {
  const { grid, psi } = system
  const { along } = parseOptions(({ list, axis }) => ({ along: list(axis()).optional() }), options, units)
  for (const direction of along ?? []) system.coordinate(direction)
  const isKept = (direction: number): boolean => along?.includes(direction) ?? true
  const result = engine.array(grid.box(({ direction, cells }) => [0, isKept(direction) ? cells + 1 : 1]))
  const target = DIRECTIONS.filter((d) => !isKept(d)).reduce((view, d) => view.pin(d, 0), result)
  const weight = grid.axes.reduce(
    (product, { direction, spacing }) => (isKept(direction) ? product : product * spacing),
    1,
  )
  const program = engine.program([kernel(grid.points(), [target.sum(psi.abs2().times(weight))])])
  return () => {
    program.run()
    return gridData(grid, result, result.box, NODES)
  }
}

export function waveMeasurables(define: DefineMeasurable<WaveSystem>): WaveMeasurables {
  return {
    norm: define({
      name: 'norm',
      dimension: 'dimensionless',
      bind: (system, context) => expectation(system, 1, context),
    }),
    energy: define({ name: 'energy', dimension: 'energy', bind: (system) => system.energyMeter() }),
    population: (level) =>
      define({
        name: `population of level ${level}`,
        dimension: 'dimensionless',
        bind(system) {
          const project = system.projector(level, system.grid.axes[0].direction)
          return () => {
            const overlap = project()
            return overlap[0] ** 2 + overlap[1] ** 2
          }
        },
      }),
    levels: (count) =>
      define({
        name: `lowest ${count} levels`,
        dimension: 'energy',
        bind(system) {
          const levels = system.levels.upTo(count - 1)
          return () => levels.map(({ energy }) => energy)
        },
      }),
    position: (along) =>
      define({
        name: `⟨${along}⟩`,
        dimension: 'length',
        bind: (system, context) => expectation(system, system.coordinate(directionOf(along, context.units)), context),
      }),
    dipole: (along) =>
      define({
        name: `dipole along ${along}`,
        dimension: 'dipole moment',
        bind: (system, context) =>
          expectation(system, system.coordinate(directionOf(along, context.units)).times(system.charge), context),
      }),
    density: (options) =>
      define({
        name: '|ψ|²',
        key: options,
        dimension: ({ grid }) => `m^-${options?.along ? new Set([options.along].flat()).size : grid.axes.length}`,
        bind: (system, context) => density(system, options, context),
      }),
  }
}
