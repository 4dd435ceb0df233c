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
  type Meter,
  type Place,
  type Preview,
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

/** A meter that makes its value from a component on a section. */
function cut<Value>(
  field: FieldSolver,
  component: string,
  given: { at: Extent; part: FieldPart },
  isPoint: boolean,
  { engine, units }: MeasureContext,
  valueFrom: (section: View) => Value,
): Meter<Value> {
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
  const finish = (): Value => {
    program.run()
    return valueFrom(result)
  }
  const meter = (): Value => {
    sample()
    return finish()
  }
  const previewOf = (ahead: Preview<void>): Preview<Value> => ({
    depth: ahead.depth,
    get cost() {
      return ahead.cost
    },
    look: ahead.look,
    after(steps) {
      ahead.after(steps)
      return finish()
    },
  })
  let known: { preview: Preview<Value> | undefined } | undefined
  const preview = (): Preview<Value> | undefined => {
    if (known) return known.preview
    const ahead = field.preview(component, source, part)
    known = { preview: ahead && previewOf(ahead) }
    return known.preview
  }
  return Object.assign(meter, { preview })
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
        bind: (field, context) => cut(field, component, { at, part }, true, context, ({ data }) => data[0]),
      }),
    slice: (component, through = {}, part = 'real') =>
      define({
        name: component,
        key: { through, part },
        dimension: (field) => field.placement(component).dimension,
        bind: (field, context) =>
          cut(field, component, { at: through, part }, false, context, (values) =>
            gridData(field.grid, values, values.box, field.placement(component).stagger),
          ),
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
