/** What frames are taken of, as named components on a grid. */
import {
  AXIS_NAMES,
  type ComplexGridData,
  type Dimension,
  exponentsOf,
  type GridData,
  isMeasurable,
  type Measurable,
  refuse,
  type Simulation,
} from '@psilux/core'
import type { Output } from '../output.ts'

type Value = GridData | ComplexGridData

/** The measurables of frames, by the component of a vector that each gives; that is empty for all else. */
export interface Subject {
  readonly measurables: readonly (readonly [component: string, measurable: Measurable<Value>])[]
  readonly label: string
  readonly dimension: Dimension
}

/** Checks what a study asks to record. */
export function subjectOf(sim: Simulation, given: Parameters<Output['frames']>[2]): Subject {
  const isVector = typeof given === 'object' && given !== null && !('definition' in given)
  const measurables = (isVector ? Object.entries(given).sort(([a], [b]) => a.localeCompare(b)) : [['', given]]) as [
    string,
    Measurable<Value>,
  ][]
  if (isVector && !(measurables.length > 0 && measurables.every(([key]) => AXIS_NAMES.some((name) => name === key))))
    refuse('This is neither something measurable nor a vector.', 'Give the components of a vector as { x, y, z }.')
  if (!measurables.every(([, measurable]) => isMeasurable(measurable)))
    refuse('This is not something measurable.', 'Call the method that makes one, such as electron.density().')
  if (measurables.some(([, { plugin }]) => plugin !== measurables[0][1].plugin))
    refuse('The components belong to several plugins, and are no vector.', 'Record each by itself.')
  const dimensions = measurables.map(([, measurable]) => sim.dimensionOf(measurable))
  const label = measurables.map(([, { name }]) => name).join(', ')
  if (new Set(dimensions.map((dimension) => String(exponentsOf(dimension)))).size > 1)
    refuse(`${label} differ in dimension, and are no vector.`, 'Record each by itself.')
  return { measurables, label, dimension: dimensions[0] }
}

/** The real arrays in a measurement, by component. */
export function componentsOf(component: string, { name }: Measurable<Value>, value: Value): [string, GridData][] {
  const { re, im } = (value ?? {}) as ComplexGridData
  const parts: [string, GridData][] =
    re && component === ''
      ? [
          ['re', re],
          ['im', im],
        ]
      : [[component, value as GridData]]
  if (parts.every(([, part]) => part?.axes?.length > 0)) return parts
  return refuse(
    `"${name}" does not give ${component ? 'real ' : ''}values on a grid.`,
    'Record a single number with output.series.',
  )
}
