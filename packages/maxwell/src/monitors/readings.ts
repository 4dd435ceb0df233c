import {
  AXIS_NAMES,
  type DefineMeasurable,
  DIRECTIONS,
  type Dimension,
  type FieldSystem,
  type GridData,
  gridData,
  type Length,
  type Measurable,
  type MeasureContext,
  type Place,
  PsiluxError,
  parseOptions,
  requireInterior,
  type Stagger,
  suggest,
} from '@psilux/core'
import { type Box, type Expr, kernel, type View } from '@psilux/kernels'

/** One component of a field, brought to the clock's time. */
export interface Reading {
  readonly stagger: Stagger
  readonly dimension: Dimension
  readonly value: Expr
}

/** A solver that monitors can read. */
export interface ReadableField extends FieldSystem {
  /** Its components by name. Available from `prepare` on. */
  readings(): ReadonlyMap<string, Reading>
  /** The energy per volume, cell by cell, in the form that the scheme conserves. */
  energyDensity(): Expr
}

/** What can be measured of a field. All values are at the sample's time, whatever the solver's staggering. */
export interface FieldMeasurables<Component extends string> {
  /** A component at a point, interpolated linearly. Coordinates that are left out are 0. */
  probe(component: Component, at?: Place<Length>): Measurable<number>
  /** A component outside the absorbers: on the plane or line through the coordinates given, or everywhere. */
  slice(component: Component, through?: Place<Length>): Measurable<GridData>
  /** The energy outside the absorbers; per unit length on a 2D grid, and per unit area on a 1D grid. */
  readonly energy: Measurable<number>
}

function readingOf(field: ReadableField, component: string): Reading {
  const readings = field.readings()
  const reading = readings.get(component)
  if (reading) return reading
  const remedy = suggest(String(component), [...readings.keys()])
  throw new PsiluxError({
    code: 'invalid-option',
    problem: `This solver has no component "${component}".`,
    remedy,
    value: component,
  })
}

/** Interpolates a component along the `fixed` directions. Returns the array of results, which `take` fills. */
function section(
  field: ReadableField,
  { stagger, value }: Reading,
  place: Place<Length>,
  isFixed: (direction: number) => boolean,
  { engine, units }: MeasureContext,
): { result: View; take(): void } {
  const { grid, interior } = field
  const { at } = parseOptions(({ position }) => ({ at: position() }), { at: place }, units)
  const point = DIRECTIONS.map((d) =>
    isFixed(d) ? at[d] : (grid.axis(d)?.coordinate(interior.lo[d] + stagger[d]) ?? 0),
  )
  const around = grid.around(point, stagger, 'The monitor')
  requireInterior(field, [point], 'The monitor')
  const spanning = (across: (direction: number) => readonly [number, number]): Box =>
    grid.box(({ direction: d }) => (isFixed(d) ? across(d) : [interior.lo[d], interior.hi[d] - 2 * stagger[d]]))
  const result = engine.array(spanning(() => [0, 1]))
  const pinning = (view: View, pinned: (direction: number) => boolean): View =>
    DIRECTIONS.filter(pinned).reduce((rest, d) => rest.pin(d, view.box.lo[d]), view)
  const weights = pinning(engine.array(around.box).fill(around.weight), (d) => !isFixed(d))
  const box = spanning((d) => [around.box.lo[d], around.box.hi[d]])
  const program = engine.program([kernel(box, [pinning(result, isFixed).sum(value.times(weights))])])
  return { result, take: () => program.run() }
}

/** The measurables that every solver has. */
export function fieldMeasurables<Component extends string>(
  define: DefineMeasurable<ReadableField>,
): FieldMeasurables<Component> {
  return {
    probe: (component, at = {}) =>
      define({
        name: component,
        key: { at },
        dimension: (field) => readingOf(field, component).dimension,
        bind(field, context) {
          const { result, take } = section(field, readingOf(field, component), at, () => true, context)
          return () => {
            take()
            return result.data[0]
          }
        },
      }),
    slice: (component, through = {}) =>
      define({
        name: component,
        key: { through },
        dimension: (field) => readingOf(field, component).dimension,
        bind(field, context) {
          const reading = readingOf(field, component)
          const { result, take } = section(
            field,
            reading,
            through,
            (d) => through[AXIS_NAMES[d]] !== undefined,
            context,
          )
          return () => {
            take()
            return gridData(field.grid, result, result.box, reading.stagger)
          }
        },
      }),
    energy: define({
      name: 'field energy',
      dimension: ({ grid }) => `J m^${grid.axes.length - 3}`,
      bind(field, { engine }) {
        const { grid, interior } = field
        const sum = engine.scalar()
        const cells = grid.box(({ direction }) => [interior.lo[direction], interior.hi[direction] - 1])
        const program = engine.program([kernel(cells, [sum.sum(field.energyDensity())])])
        return () => {
          program.run()
          return sum.data[0] * grid.cellVolume
        }
      },
    }),
  }
}
