/** The plugins through which a field is driven and read. They use nothing but its contract. */
import {
  AXIS_NAMES,
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Measurable,
  type Plugin,
  type Position,
} from '@psilux/core'
import { type Box, kernel, type Program } from '@psilux/kernels'

/** A current density that is a shape in space times a signal in time. */
export interface Term {
  shape(direction: number, position: Position, field: FieldSystem): number
  signal(time: number): number
}

/** A plugin that reads three components, of which it lists the values one after another. */
export type Tap<Name extends string> = Plugin & Record<Name, Measurable<number[]>>

/** The cells on which a tap works. */
export type Reach = (field: FieldSystem) => Box

export const everywhere: Reach = ({ grid }) => grid.cells

/** Prescribes currents, and reads E. */
export function sourceTap(terms: readonly Term[], reach: Reach): Tap<'electric'> {
  return definePlugin({
    name: 'test source',
    requires: { field: fieldSystem },
    options: () => ({}),
    setup({ engine }, { field }) {
      const box = reach(field)
      const pieces = terms.flatMap(({ shape, signal }) =>
        DIRECTIONS.map((direction) => {
          const at = (index: readonly number[]): Position =>
            field.grid.position(index, field.electricStagger(direction))
          return { direction, signal, values: engine.array(box).fill((index) => shape(direction, at(index), field)) }
        }),
      )
      field.addCurrent({
        end: Infinity,
        currents: (kind, instant) =>
          (kind === 'electric' ? pieces : []).map(({ direction, signal, values }) => ({
            direction,
            box,
            density: values.times(instant.signal(signal)),
          })),
      })
      return field
    },
    measurables: (define) => ({
      electric: define({
        name: 'E',
        dimension: 'electric field',
        bind(field, { engine }) {
          const copies = AXIS_NAMES.map(() => engine.array(reach(field)))
          const read = engine.program(AXIS_NAMES.flatMap((name, n) => field.read(`E${name}`, copies[n])))
          return () => {
            read.run()
            return copies.flatMap((copy) => [...copy.read()])
          }
        },
      }),
    }),
  })()
}

/** Steps the field as a coupler does, with the currents of mid-step in a port on each component. */
export function portTap(terms: readonly Term[]): Tap<'potential' | 'midStep'> {
  return definePlugin({
    name: 'test port',
    requires: { field: fieldSystem },
    options: () => ({}),
    setup(context, { field }) {
      const { engine } = context
      const box = everywhere(field)
      const ports = DIRECTIONS.map((direction) => field.openPort(direction, box))
      const signals = terms.map(() => engine.scalar())
      const midStep = DIRECTIONS.map((direction) => context.store.array(`A at mid-step ${direction}`, box))
      const load = ports.flatMap(({ current, potentialSum }, direction) => [
        kernel(box, [current.set(0), potentialSum.set(0)]),
        ...terms.map(({ shape }, n) => {
          const stagger = field.electricStagger(direction)
          const values = engine.array(box).fill((index) => shape(direction, field.grid.position(index, stagger), field))
          return kernel(box, [current.add(values.times(signals[n]))])
        }),
      ])
      const keep = ports.map(({ potentialSum }, n) => kernel(box, [midStep[n].set(potentialSum)]))
      const [before, after]: Program[] = [load, keep].map((kernels) => engine.program(kernels))
      context.clock({
        step: [field.clock],
        advance() {
          for (const [n, { signal }] of terms.entries())
            signals[n].data[0] = signal(field.clock.time + field.clock.step / 2)
          before.run()
          field.clock.advance(1)
          after.run()
        },
      })
      return { box, potential: ports.map(({ potential }) => potential), midStep }
    },
    measurables(define) {
      const reading = (name: 'potential' | 'midStep'): Measurable<number[]> =>
        define({
          name,
          dimension: 'vector potential',
          bind: (tap) => () => tap[name].flatMap((view) => [...view.read(tap.box)]),
        })
      return { potential: reading('potential'), midStep: reading('midStep') }
    },
  })()
}
