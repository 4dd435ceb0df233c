import {
  type AxisName,
  type DefineMeasurable,
  type Extent,
  type FieldPart,
  type GridData,
  gridData,
  type Length,
  type Measurable,
  type MeasureContext,
  type Place,
  parseOptions,
  refuse,
} from '@psilux/core'
import { kernel, type View } from '@psilux/kernels'
import type { FieldSolver } from '../solvers/field-solver.ts'
import { Section } from './section.ts'

/** The components that every solver has. */
export type FieldComponent = `${'E' | 'H' | 'B'}${AxisName}`

/** What can be measured of a field. All values are at the sample's time, whatever the solver's staggering. */
export interface FieldMeasurables<Component extends string> {
  /** A component at a point, interpolated linearly. Coordinates that are left out are 0. Default part: `real`. */
  probe(component: Component, at?: Place<Length>, part?: FieldPart): Measurable<number>
  /** A component at the coordinates and within the ranges given; along other axes, everywhere outside the absorbers. */
  slice(component: Component, through?: Extent, part?: FieldPart): Measurable<GridData>
  /** The energy outside the absorbers, with that in poles; per unit length on a 2D grid, and per unit area on a 1D grid. */
  readonly energy: Measurable<number>
  /** When the last source ends, and how long light takes to cross the grid in the densest medium. */
  readonly timing: Measurable<{ readonly sourcesEnd: number; readonly crossing: number }>
}

function cut(
  field: FieldSolver,
  component: string,
  given: { at: Extent; part: FieldPart },
  isPoint: boolean,
  { engine, units }: MeasureContext,
): () => View {
  const { at, part } = parseOptions(
    (kit) => ({
      at: isPoint ? kit.position().transform((point) => point.map((x) => [x, x] as const)) : kit.extent(),
      part: kit.z.enum(['real', 'imaginary']),
    }),
    given,
    units,
  )
  if (part === 'imaginary' && !field.bloch)
    refuse('These fields are real.', 'Only fields between Bloch walls have an imaginary part.')
  const section = new Section(field, at, field.placement(component).stagger)
  const [first] = field.grid.axes
  const layout = {
    domain: section.box.hi[first.direction] - section.box.lo[first.direction] > 1 ? field.grid.domain : undefined,
  }
  const source = engine.array(section.needed, layout)
  const result = section.isPlain ? source : engine.array(section.box, layout)
  const sample = field.sampler(component, source, part)
  const program = engine.program(section.isPlain ? [] : [kernel(section.box, [result.set(section.of(source))])])
  return () => {
    sample()
    program.run()
    return result
  }
}

/** The measurables that every solver has. */
export function fieldMeasurables<Component extends string>(
  define: DefineMeasurable<FieldSolver>,
): FieldMeasurables<Component> {
  return {
    probe: (component, at = {}, part = 'real') =>
      define({
        name: component,
        key: { at, part },
        dimension: (field) => field.placement(component).dimension,
        bind(field, context) {
          const take = cut(field, component, { at, part }, true, context)
          return () => take().data[0]
        },
      }),
    slice: (component, through = {}, part = 'real') =>
      define({
        name: component,
        key: { through, part },
        dimension: (field) => field.placement(component).dimension,
        bind(field, context) {
          const take = cut(field, component, { at: through, part }, false, context)
          return () => {
            const result = take()
            return gridData(field.grid, result, result.box, field.placement(component).stagger)
          }
        },
      }),
    energy: define({
      name: 'field energy',
      dimension: ({ grid }) => `J m^${grid.axes.length - 3}`,
      bind: (field) => field.energyMeter(field.interior),
    }),
    timing: define({
      name: 'timing',
      dimension: 'time',
      bind:
        (field, { units }) =>
        () => ({
          sourcesEnd: field.sources.reduce((last, { end }) => Math.max(last, end), 0),
          crossing: (Math.hypot(...field.grid.axes.map(({ min, max }) => max - min)) * field.highestIndex(0)) / units.c,
        }),
    }),
  }
}
