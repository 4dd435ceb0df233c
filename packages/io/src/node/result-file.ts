import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { AXIS_NAMES, type GridData, type UnitSystem } from '@psilux/core'
import type * as H5 from 'h5wasm/node'
import { refuseFile } from '../importers/source.ts'
import { resized, shapeOf } from '../recording/padding.ts'
import { type Header, requireKnownFormat } from '../summary.ts'
import { FILES } from './destination.ts'
import { attributeOf, readingHdf5, reversed } from './hdf5.ts'

/** A list of numbers in the file. */
export interface StoredList {
  readonly name: string
  readonly unit: string
  readonly length: number
  read(): Float64Array
}

/** A series or a table. */
export interface StoredTable {
  readonly name: string
  readonly label?: string
  readonly columns: readonly StoredList[]
}

/** Recorded frames. */
export interface StoredFrames {
  readonly name: string
  readonly label: string
  readonly unit: string
  /** The unit in SI. */
  readonly dimension: string
  readonly system: UnitSystem
  readonly times: Float64Array
  /** The axes of each component, by its name. A scalar has one, whose name is empty. */
  readonly components: ReadonlyMap<string, GridData['axes']>
  /** Where a component of a frame lies. */
  pathOf(frame: number, component: string): string
  /** That component, as it was measured. */
  read(frame: number, component: string): GridData
}

/** The data file that a path names, by itself or by its folder. */
export const dataFileOf = (path: string): string =>
  existsSync(path) && statSync(path).isDirectory() ? join(path, FILES.data) : path

/** A run's `data.h5`, open for reading. */
export class ResultFile {
  readonly header: Header

  constructor(
    private readonly file: H5.File,
    path: string,
  ) {
    const [formatVersion, psiluxVersion, title, parameters, parameterUnits] = [
      'formatVersion',
      'psiluxVersion',
      'title',
      'parameters',
      'parameterUnits',
    ].map((name) => attributeOf(file, name)) as [number, string, string, string, string]
    if (psiluxVersion === undefined) refuseFile(path, undefined, 'psilux did not write it.', "Name a run's data.h5.")
    requireKnownFormat(path, { formatVersion, psiluxVersion })
    this.header = {
      formatVersion,
      psiluxVersion,
      title,
      parameters: JSON.parse(parameters),
      parameterUnits: JSON.parse(parameterUnits),
    }
  }

  /** Opens one for the time that some work takes. */
  static reading<Value>(path: string, work: (result: ResultFile) => Value): Promise<Value> {
    return readingHdf5(path, (file) => work(new ResultFile(file, path)))
  }

  get series(): StoredTable[] {
    return this.tablesIn('series').map((table) => ({
      ...table,
      label: String(attributeOf(this.dataset(`series/${table.name}/value`), 'label')),
    }))
  }

  get tables(): StoredTable[] {
    return this.tablesIn('tables')
  }

  get frames(): StoredFrames[] {
    return this.namesIn('frames').map((name) => {
      const path = `frames/${name}`
      const text = (attribute: string): string => String(attributeOf(this.dataset(path), attribute))
      const axesOf = (group: string): GridData['axes'] =>
        AXIS_NAMES.filter((axis) => this.namesIn(group).includes(axis)).map((axis) => ({
          name: axis,
          coordinates: this.numbers(`${group}/${axis}`),
        }))
      const names = (attributeOf(this.dataset(path), 'components') ?? ['']) as string[]
      const components = new Map(names.map((part) => [part, axesOf(part ? `${path}/${part}` : path)]))
      const [iterations, mesh] = [this.numbers(`${path}/iteration`), text('mesh')]
      const pathOf = (frame: number, part: string): string =>
        `/data/${iterations[frame]}/meshes/${mesh}${part && `/${part}`}`
      const read = (frame: number, part: string): GridData => {
        const axes = components.get(part) as GridData['axes']
        const shape = shapeOf(axes).reverse()
        const stored = this.dataset(pathOf(frame, part))
        return { axes, values: reversed(resized(stored.value as Float64Array, stored.shape ?? [], shape), shape) }
      }
      const times = this.numbers(`${path}/time`).subarray(0, iterations.length)
      const system = text('unitSystem') as UnitSystem
      return {
        name,
        label: text('label'),
        unit: text('unit'),
        dimension: text('dimension'),
        system,
        times,
        components,
        pathOf,
        read,
      }
    })
  }

  private dataset(path: string): H5.Dataset {
    const found = this.file.get(path)
    if (!found) throw new Error(`${path} is missing`)
    return found as H5.Dataset
  }

  private numbers(path: string): Float64Array {
    return this.dataset(path).value as Float64Array
  }

  private namesIn(group: string): string[] {
    return (this.file.get(group) as H5.Group | null)?.keys() ?? []
  }

  private tablesIn(group: string): StoredTable[] {
    return this.namesIn(group).map((name) => {
      const order = attributeOf(this.dataset(`${group}/${name}`), 'columns') as string[] | undefined
      const columns = (order ?? ['time', 'value']).map((column): StoredList => {
        const path = `${group}/${name}/${column}`
        const dataset = this.dataset(path)
        const unit = String(attributeOf(dataset, 'unit'))
        return { name: column, unit, length: dataset.shape?.[0] ?? 0, read: () => this.numbers(path) }
      })
      return { name, columns }
    })
  }
}
