import {
  AXIS_NAMES,
  type AxisName,
  type DefineMeasurable,
  type Dimension,
  type Measurable,
  type Meter,
  type OptionKit,
  parseOptions,
  refuse,
  type Schema,
} from '@psilux/core'
import { span } from '../angular/channels.ts'
import type { AtomicMatter, AtomicSystem } from '../atomic-system.ts'
import { lengthGauge } from '../gauge.ts'
import type { Scales } from '../model.ts'
import type { AtomicLevel } from '../options.ts'
import { dipole, dipoleAcceleration, norm, population } from './expectations.ts'

/** What can be measured of any atom. All of it is gauge invariant, and adds up over the atoms of an ensemble. */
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

/** A number that adds up over the atoms, and is known for each. */
const overAtoms = (system: AtomicSystem, bind: (atoms: AtomicSystem) => () => number): Meter<number> =>
  Object.assign(bind(system), {
    byAtom() {
      const meters = system.space.each().map(({ atoms }) => bind(system.member(atoms[0])))
      return () => meters.map((meter) => meter())
    },
  })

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
          return overAtoms(system, (atoms) => {
            const take = measure(atoms, direction)
            return () => take() * unit(scales)
          })
        },
      })
  return {
    norm: define({ name: 'norm', dimension: 'dimensionless', bind: (system) => overAtoms(system, norm) }),
    levels: (count) =>
      define({
        name: `${count} lowest levels`,
        dimension: 'energy',
        bind(system, { units }) {
          parseOptions(({ z }) => ({ count: z.int().min(1).max(1000) }), { count }, units)
          const energies = span(0, count - 1).map((level) => system.bare.energyOf(level))
          return () => [...energies]
        },
      }),
    population: (level) =>
      define({
        name: `population of level ${JSON.stringify(level)}`,
        dimension: 'dimensionless',
        bind(system, { units }) {
          const given = parseOptions((kit) => ({ level: kit.list(schema(kit)) }), { level }, units)
          const states = given.level.flatMap((one) => system.bare.statesOf(one))
          if (new Set(states.map(({ energy, box }) => `${energy} ${box.lo}`)).size < states.length)
            refuse('The list names a state twice.', 'Give each level once.')
          const { system: all } = system.matter
          const gauge = gauges.get(all) ?? lengthGauge(all)
          gauges.set(all, gauge)
          const each = (): number[] => {
            gauge.update()
            return system.space.each().map((atom) => population(gauge.psi, atom, states))
          }
          return Object.assign(() => each().reduce((sum, part) => sum + part), { byAtom: () => each })
        },
      }),
    dipole: directed('dipole', 'dipole moment', dipole, ({ charge, length }) => charge * length),
    dipoleAcceleration: directed(
      'dipole acceleration',
      'C m/s^2',
      dipoleAcceleration,
      ({ charge, length, time }) => (charge * length) / time ** 2,
    ),
    stepLimit: define({ name: 'step limit', dimension: 'time', bind: (system) => () => system.matter.stepLimit }),
  }
}

/** The measurables of all atoms, and with them those of each. */
export function withMembers<Measurables extends object>(
  define: DefineMeasurable<AtomicMatter>,
  build: (define: DefineMeasurable<AtomicSystem>) => Measurables,
): Measurables & { member(atom: number): Measurables } {
  const of = (label: string, pick: (system: AtomicSystem) => AtomicSystem): Measurables =>
    build(({ name, dimension, bind, ...rest }) =>
      define({
        ...rest,
        name: name + label,
        dimension: typeof dimension === 'function' ? ({ system }) => dimension(system) : dimension,
        bind: ({ system }, context) => bind(pick(system), context),
      }),
    )
  return { ...of('', (system) => system), member: (atom) => of(` of atom ${atom}`, (system) => system.member(atom)) }
}
