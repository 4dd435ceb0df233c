/** A wave function in an HDF5 file from elsewhere: a complex or real array, or a real and an imaginary one in a group. */
import { AXIS_NAMES, type AxisName, type ComplexGridData, type GridData, type UnitSystem, Units } from '@psilux/core'
import type * as H5 from 'h5wasm/node'
import { rising } from '../importers/lattice.ts'
import { quote, refuseFile } from '../importers/source.ts'
import { metresIn } from '../importers/written-units.ts'
import { attributeOf } from './hdf5.ts'

const MOST_POINTS = 2 ** 24
const MOST_ENTRIES = 1000
const DEEPEST = 8
/** Complex numbers come as small arrays, so only this many are read at a time. */
const BATCH = 2 ** 16
const PARTS = [/^(r|re|real)$/i, /^(i|im|imag|imaginary)$/i]
const [INTEGER, FLOAT] = [0, 1]

interface Options {
  readonly units: UnitSystem
  readonly lengthUnit?: string
  readonly name?: string
  readonly along?: readonly AxisName[]
  readonly extent?: Partial<Record<AxisName, readonly [number, number]>>
}

type Reject = (problem: string, remedy: string) => never

const isDataset = (item: H5.Entity | null): item is H5.Dataset => (item as H5.Dataset | null)?.type === 'Dataset'
const isGroup = (item: H5.Entity | null): item is H5.Group => (item as H5.Group | null)?.type === 'Group'
const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
const axisOf = (name: unknown): AxisName | undefined => AXIS_NAMES.find((axis) => axis === String(name).toLowerCase())

/** The array of a dataset, or the two of a group; none for anything else. */
function arraysOf(item: H5.Entity | null): H5.Dataset[] {
  if (isDataset(item)) return [item]
  const parts = isGroup(item)
    ? PARTS.map((part) => item.keys().flatMap((key) => (part.test(key) ? [item.get(key)] : []))[0])
    : []
  return parts.every(isDataset) ? parts : []
}

function candidatesIn(file: H5.File, reject: Reject): string[] {
  let entries = 0
  const search = (group: H5.Group, path: string, depth: number): string[] => {
    if (arraysOf(group).length > 0) return [path || '/']
    return group.keys().flatMap((key) => {
      if (++entries > MOST_ENTRIES || depth > DEEPEST)
        reject(
          `it has more than ${MOST_ENTRIES} entries, or more than ${DEEPEST} levels of groups.`,
          'Give the path of the array as "name".',
        )
      const item = group.get(key)
      if (isGroup(item)) return search(item, `${path}/${key}`, depth + 1)
      return isDataset(item) && item.shape?.length && !axisOf(key) && item.get_scale_name() === null
        ? [`${path}/${key}`]
        : []
    })
  }
  return search(file, '', 0)
}

/** The real part and, if the array is complex, the imaginary one. */
function partsOf(array: H5.Dataset, reject: Reject): Float64Array[] {
  const { type, compound_type: compound, total_size: size } = array.metadata
  const shape = array.shape ?? []
  if (
    shape.length < 1 ||
    shape.length > 3 ||
    shape.some((extent) => extent < 2) ||
    shape.reduce((a, b) => a * b) > MOST_POINTS
  )
    reject(
      `${array.path} has the shape (${shape.join(', ')}).`,
      `Give one to three axes of two or more points, and ${MOST_POINTS} in all at most.`,
    )
  const members = PARTS.map((part) => compound?.members.findIndex(({ name }) => part.test(name)) ?? -1)
  const isComplex = !members.includes(-1)
  if (!isComplex && type !== INTEGER && type !== FLOAT)
    reject(`${array.path} does not hold numbers.`, 'Choose another with "name".')
  const parts = isComplex
    ? members.map(() => new Float64Array(size))
    : [Float64Array.from(array.value as Float64Array, Number)]
  const plane = size / shape[0]
  for (let from = 0, planes = Math.ceil(BATCH / plane); isComplex && from < shape[0]; from += planes) {
    const pairs = array.slice([[from, Math.min(from + planes, shape[0])]]) as number[][]
    for (const [n, pair] of pairs.entries())
      for (const part of [0, 1]) parts[part][from * plane + n] = Number(pair[members[part]])
  }
  if (!parts.every((part) => part.every(Number.isFinite)))
    reject(`${array.path} holds a value that is not finite.`, 'Correct the file.')
  return parts
}

/** The lists named x, y and z beside an array, or else in the nearest group above it that has any. */
function listsNear(file: H5.File, path: string): Map<AxisName, H5.Dataset> {
  const group = path.slice(0, path.lastIndexOf('/'))
  const found = ((group ? file.get(group) : file) as H5.Group).keys().flatMap((key): [AxisName, H5.Dataset][] => {
    const [axis, item] = [axisOf(key), axisOf(key) ? file.get(`${group}/${key}`) : null]
    return axis && isDataset(item) && item.shape?.length === 1 ? [[axis, item]] : []
  })
  return found.length > 0 || !group ? new Map(found) : listsNear(file, group)
}

/** By the labels or scales of the array's dimensions, or else by their lengths, if those leave no choice. */
function orderOf(array: H5.Dataset, lists: Map<AxisName, H5.Dataset>, named: AxisName[], reject: Reject): AxisName[] {
  const labels = array.get_dimension_labels()
  const order = (array.shape as number[]).map((extent, d) => {
    const fitting =
      named.length > 0 ? named : [...lists].flatMap(([axis, list]) => (list.shape?.[0] === extent ? axis : []))
    return (
      axisOf(labels[d]) ??
      axisOf(lastName(array.get_attached_scales(d)[0] ?? '')) ??
      (fitting.length === 1 ? fitting[0] : undefined)
    )
  })
  if (!order.includes(undefined) && new Set(order).size === order.length) return order as AxisName[]
  const example = AXIS_NAMES.slice(0, order.length).map((axis) => `'${axis}'`)
  return reject(
    `it does not say which axes the indices of ${array.path} run along.`,
    `Name them in that order, as in along: [${example.join(', ')}].`,
  )
}

function coordinatesOf(path: string, list: H5.Dataset, { lengthUnit, units }: Options, reject: Reject): Float64Array {
  const written = (attributeOf(list, 'unit') ?? attributeOf(list, 'units')) as string | undefined
  const sizes = [lengthUnit, written].flatMap((unit) => (unit === undefined ? [] : metresIn(path, String(unit))))
  if (sizes.length === 0 && units !== 'c=1')
    reject(`the unit of ${list.path} is not known.`, `Give it, as in lengthUnit: 'nm', or in an attribute "unit".`)
  if (Math.abs(sizes[0] / sizes[1] - 1) > 1e-9)
    reject(`${list.path} is in ${quote(String(written))}, but lengthUnit is ${lengthUnit}.`, 'Correct one of them.')
  const scale = sizes.length > 0 ? new Units(units).value(`${sizes[0]} m`, 'length') : 1
  return partsOf(list, reject)[0].map((at) => at * scale)
}

/** Reads it with its coordinates. The values stay as they are, since an initial state is normalised. */
export function plainState(path: string, file: H5.File, options: Options): ComplexGridData {
  const reject: Reject = (problem, remedy) => refuseFile(path, undefined, problem, remedy)
  const { name, along, extent = {}, lengthUnit } = options
  const found = name === undefined ? candidatesIn(file, reject) : [name]
  if (found.length !== 1)
    reject(
      found.length > 0 ? `it has the arrays ${found.slice(0, 10).join(', ')}.` : 'it has no array.',
      'Give the path of the wave function as "name".',
    )
  const arrays = arraysOf(found[0] === '/' ? file : file.get(found[0]))
  const [array] = arrays
  if (!array) reject(`it has no array ${quote(found[0])}.`, 'Check "name".')
  if (String(array.shape) !== String(arrays.at(-1)?.shape))
    reject('the real and the imaginary part differ in shape.', 'Correct the file.')
  const [re, im = new Float64Array(re.length)] = arrays.flatMap((one) => partsOf(one, reject))
  const lists = listsNear(file, array.path)
  const given = AXIS_NAMES.filter((axis) => extent[axis])
  const order = along ?? orderOf(array, lists, given, reject)
  const shape = array.shape as number[]
  if (order.length !== shape.length || given.some((axis) => !order.includes(axis)))
    reject(
      `${array.path} has ${shape.length} indices, which "along" or "extent" does not fit.`,
      'Name one axis for each.',
    )
  if (lengthUnit !== undefined && given.length === order.length)
    reject('"lengthUnit" does not apply to "extent".', 'Give its ends with units.')
  const axes = order.map((axis, d): GridData['axes'][number] => {
    const [ends, [scale], length] = [extent[axis], array.get_attached_scales(d), shape[d]]
    // The one axis of a line may be given another name than it has in the file.
    const list = scale
      ? (file.get(scale) as H5.Dataset)
      : (lists.get(axis) ?? (shape.length === 1 && lists.size === 1 ? [...lists.values()][0] : undefined))
    const coordinates = ends
      ? Float64Array.from({ length }, (_, n) => ends[0] + ((ends[1] - ends[0]) * n) / (length - 1))
      : coordinatesOf(
          path,
          list ?? reject(`it has no list of coordinates named ${axis}.`, 'Add one, or give "extent".'),
          options,
          reject,
        )
    if (coordinates.length !== length)
      reject(
        `${axis} has ${coordinates.length} points, and index ${d} of ${array.path} has ${length}.`,
        'Check "along".',
      )
    if (
      !coordinates.every(
        (at, n) => n === 0 || (at - coordinates[n - 1]) * Math.sign(coordinates[1] - coordinates[0]) > 0,
      )
    )
      reject(`the coordinates along ${axis} neither rise nor fall throughout.`, 'Sort them, and the values with them.')
    return { name: axis, coordinates }
  })
  return { re: rising({ axes, values: re }), im: rising({ axes, values: im }) }
}
