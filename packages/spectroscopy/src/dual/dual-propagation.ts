import {
  type AxisName,
  type ComplexGridData,
  type ComplexNumber,
  type DefineMeasurable,
  definePlugin,
  type Energy,
  type GridData,
  gridData,
  type Length,
  type Measurable,
  matterSystem,
  NODES,
  type Position,
  parseOptions,
  refuse,
  type Time,
} from '@psilux/core'
import { type ComplexView, expr, kernel } from '@psilux/kernels'
import {
  type Extracting,
  type Extractor,
  extracting,
  type MaskOptions,
  maskShape,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { edgeOf, lineOf, phaseLine, productOf } from '../photoelectrons/lines.ts'
import { DualRun } from './dual-run.ts'
import { CLOSING } from './dual-wave.ts'

/** The options of {@link dualPropagation}. Those of the mask are for a spectrum only, and leave the wave alone. */
export interface DualPropagationOptions extends Partial<MaskOptions> {
  /** How many times longer than the system's grid the large box is, at least. */
  readonly padding: number
  /** How often the two boxes are joined, to the nearest step. Default: mΔ²/ħ, in which no wave goes further than πΔ. */
  readonly interval?: Time
  /** The thickness of transmission-free absorbing layers along the walls of the large box. Default: none. */
  readonly absorberWidth?: Length
  /** A packet anywhere in the large box, which takes the place of the system's initial state. It is normalised. */
  readonly wavefunction?: (position: Position) => number | ComplexNumber
  /** The energies at which the wave is transformed in time. */
  readonly energies?: Energy | readonly Energy[]
}

/** Dual propagation, with what can be measured of the whole wave in the large box. */
export interface DualPropagation extends Extractor {
  /** |Ψ|², added up over the orbitals by their occupations. */
  density(): Measurable<GridData>
  /** Its integral within a box, given by its two ends along some axes; `null` stands for the wall. */
  probability(options?: {
    readonly within?: Readonly<Partial<Record<AxisName, readonly [from: Length | null, to: Length | null]>>>
  }): Measurable<number>
  /**
   * Ψ of an orbital (default: the first), with the vector potential gauged away. With the index of one of the
   * `energies`, its stationary part ∫Ψ exp(iEt/ħ) dt/2πħ so far.
   */
  wavefunction(options?: { readonly orbital?: number; readonly energy?: number }): Measurable<ComplexGridData>
}

type Service = Extracting<DualRun>

function wholeWave(define: DefineMeasurable<Service>): Omit<DualPropagation, keyof Extractor> {
  const densityOf = ({ emitter, work }: Service) => work.wave.present.abs2().times(emitter.occupation)
  return {
    density: () =>
      define({
        name: 'density in the large box',
        dimension: ({ emitter }) => `m^-${emitter.axes.length}`,
        bind(service, { engine }) {
          const { emitter, work } = service
          const { box } = work.wave
          const density = engine.array(box)
          const program = engine.program([kernel(emitter.block(box), [density.sum(densityOf(service))])])
          return () => {
            work.update()
            program.run()
            return gridData(emitter.matter.grid, density, box, NODES)
          }
        },
      }),
    probability: (options) =>
      define({
        name: 'probability in the large box',
        dimension: 'dimensionless',
        key: options,
        bind(service, { engine, units }) {
          const { emitter, work } = service
          const { within = {} } = parseOptions(
            ({ z, object, quantity }) => {
              const ends = z.tuple([quantity('length').nullable(), quantity('length').nullable()]).optional()
              return { within: object(Object.fromEntries(emitter.axes.map(({ name }) => [name, ends]))).optional() }
            },
            options,
            units,
          )
          const covered = emitter.axes.reduce((all, axis) => {
            const [from, to] = [within[axis.name]?.[0] ?? -Infinity, within[axis.name]?.[1] ?? Infinity]
            if (from >= to) refuse(`The region along ${axis.name} is empty.`, 'Give the lower end first.')
            const overlap = (index: number): number =>
              Math.max(0, Math.min(axis.coordinate(index + 0.5), to) - Math.max(axis.coordinate(index - 0.5), from))
            return all.times(lineOf(engine, work.wave.box, axis.direction, overlap))
          }, expr(1))
          const sum = engine.scalar()
          const program = engine.program([
            kernel(emitter.block(work.wave.box), [sum.sum(densityOf(service).times(covered))]),
          ])
          return () => {
            work.update()
            program.run()
            return sum.data[0]
          }
        },
      }),
    wavefunction: (options) =>
      define({
        name: 'wave function in the large box',
        dimension: ({ emitter }) => `m^${-emitter.axes.length / 2}${options?.energy === undefined ? '' : ' J^-1'}`,
        key: options,
        bind({ emitter, work }, { engine, units }) {
          const { box } = work.wave
          const { orbital, energy } = parseOptions(
            ({ z }) => ({
              orbital: z.int().min(0).lt(emitter.motion.occupations.length).default(0),
              energy: z.int().min(0).lt(work.components.length, 'Give the index of one of the "energies"').optional(),
            }),
            options,
            units,
          )
          const block: ComplexView = energy === undefined ? work.wave.present : work.components[energy]
          const turns = emitter.axes.map(({ direction }) => phaseLine(engine, box, direction))
          const wave = engine.complexArray(box)
          const one = block.map((part) => part.slice(0, orbital).slice(0, 0))
          const program = engine.program([kernel(box, wave.set(one.times(productOf(turns))))])
          return () => {
            work.update()
            for (const [n, axis] of emitter.axes.entries()) {
              const { laser, matter } = emitter
              const wavenumber =
                laser.momentum(axis.direction, matter.clock.time, laser.atoms > 1 ? orbital : 0) / units.hbar
              const angle = (index: readonly number[]): number => -wavenumber * axis.coordinate(index[axis.direction])
              turns[n].re.fill((index) => Math.cos(angle(index)), edgeOf(box, axis.direction))
              turns[n].im.fill((index) => Math.sin(angle(index)), edgeOf(box, axis.direction))
            }
            program.run()
            const [re, im] = [wave.re, wave.im].map((part) => gridData(emitter.matter.grid, part, box, NODES))
            return { re, im }
          }
        },
      }),
  }
}

/** Opens a small periodic grid into a large box, where the wave moves freely. Electrons leave and return with no mask. */
export const dualPropagation: (options: DualPropagationOptions) => DualPropagation = definePlugin({
  name: 'dualPropagation',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...kit.object(maskShape(kit)).partial().shape,
    padding: kit.z.number().gt(1),
    interval: kit.quantity('time', 'positive').optional(),
    absorberWidth: kit.quantity('length', 'positive').optional(),
    wavefunction: kit.callback<(position: Position) => number | ComplexNumber>().optional(),
    energies: kit.list(kit.quantity('energy')).default([]),
  }),
  setup(context, { on: matter, ...settings }) {
    matter.addAbsorber({
      summary: 'the seam of dual propagation',
      spares: (position) =>
        matter.grid.axes.every(
          ({ name, min, max, spacing }) => Math.min(position[name] - min, max - position[name]) >= CLOSING * spacing,
        ),
    })
    return extracting(matter, context, (emitter) => new DualRun(emitter, settings))
  },
  measurables: (define) => ({ ...spectrumMeasurables(define), ...wholeWave(define) }),
})
