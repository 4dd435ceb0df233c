import {
  AXIS_NAMES,
  type AxisName,
  type DefineMeasurable,
  type Dimension,
  type Measurable,
  type OptionKit,
  parseOptions,
  refuse,
  type Schema,
} from '@psilux/core'
import { span } from '../angular/channels.ts'
import type { AtomicSystem } from '../atomic-system.ts'
import type { Scales } from '../model.ts'
import type { AtomicLevel } from '../options.ts'
import { dipole, dipoleAcceleration, lengthGauge, norm, population } from './expectations.ts'

/** What can be measured of any atom. All of it is gauge invariant. */
export interface PartialWaveMeasurables<Level> {
  /** The probability that every electron is within the radius. */
  readonly norm: Measurable<number>
  /** The energies of the lowest levels without fields, ascending. */
  levels(count: number): Measurable<number[]>
  /** The probability of a level without fields, or of any in a list. */
  population(level: Level | readonly Level[]): Measurable<number>
  /** The charge times the position, of what is within the radius. */
  dipole(along: AxisName): Measurable<number>
  /** The dipole's second derivative in time, from the forces. Its spectrum is that of the emitted light. */
  dipoleAcceleration(along: AxisName): Measurable<number>
  /** The step beyond which the propagator is unstable; Infinity if there is none. */
  readonly stepLimit: Measurable<number>
}

export function partialWaveMeasurables<Level extends AtomicLevel>(
  define: DefineMeasurable<AtomicSystem>,
  schema: (kit: OptionKit) => Schema<Level, Level>,
): PartialWaveMeasurables<Level> {
  const gauges = new WeakMap<AtomicSystem, ReturnType<typeof lengthGauge>>()
  const directed =
    (name: string, dimension: Dimension, measure: typeof dipole, unit: (scales: Scales) => number) =>
    (along: AxisName): Measurable<number> =>
      define({
        name: `${name} along ${along}`,
        dimension,
        bind(system, { units }) {
          const { isLine, directions, scales } = system.model
          const direction = parseOptions(({ axis }) => ({ along: axis() }), { along }, units).along
          if (isLine && direction !== directions[0])
            refuse(`The line has no axis ${along}.`, `Use ${AXIS_NAMES[directions[0]]}.`)
          const take = measure(system, direction)
          return () => take() * unit(scales)
        },
      })
  return {
    norm: define({ name: 'norm', dimension: 'dimensionless', bind: norm }),
    levels: (count) =>
      define({
        name: `${count} lowest levels`,
        dimension: 'energy',
        bind(system, { units }) {
          parseOptions(({ z }) => ({ count: z.int().min(1).max(1000) }), { count }, units)
          const energies = span(0, count - 1).map((level) => system.energyOf(level))
          return () => [...energies]
        },
      }),
    population: (level) =>
      define({
        name: `population of level ${JSON.stringify(level)}`,
        dimension: 'dimensionless',
        bind(system, { units }) {
          const given = parseOptions((kit) => ({ level: kit.list(schema(kit)) }), { level }, units)
          const states = given.level.flatMap((one) => system.statesOf(one))
          if (new Set(states.map(({ energy, box }) => `${energy} ${box.lo}`)).size < states.length)
            refuse('The list names a state twice.', 'Give each level once.')
          const gauge = gauges.get(system) ?? lengthGauge(system)
          gauges.set(system, gauge)
          return () => population(gauge(), states)
        },
      }),
    dipole: directed('dipole', 'dipole moment', dipole, ({ charge, length }) => charge * length),
    dipoleAcceleration: directed(
      'dipole acceleration',
      'C m/s^2',
      dipoleAcceleration,
      ({ charge, length, time }) => (charge * length) / time ** 2,
    ),
    stepLimit: define({ name: 'step limit', dimension: 'time', bind: (system) => () => system.evolution.stepLimit }),
  }
}
