import { renameSync } from 'node:fs'
import type * as H5 from 'h5wasm/node'
import type { Attributes, Dataset, Volume } from '../recording/sink.ts'
import { hdf5 } from './hdf5.ts'
import { annotate, storeWhole } from './hdf5-writing.ts'
import { VolumeWriter } from './volume-writer.ts'

/** Lists are stored in chunks of this many numbers. */
const CHUNK = 1024
/**
 * HDF5 caches the description of each array, in many times the memory that it allows itself for them, and only closing the
 * file frees that. So the file is opened anew after this many arrays.
 */
const MOST_CACHED = 256

function split(path: string): [parent: string, name: string] {
  const names = path.split('/')
  return [names.slice(0, -1).join('/'), names[names.length - 1]]
}

/** An HDF5 file on disk whose contents grow. */
export class DataFile {
  private readonly lengths = new Map<Dataset, number>()
  private readonly volumes = new Map<Volume, VolumeWriter>()
  private file: H5.File
  private cached = 0

  private constructor(
    private readonly h5: typeof H5,
    private path: string,
  ) {
    this.file = new h5.File(path, 'w')
  }

  static async create(path: string, attributes: Attributes): Promise<DataFile> {
    const made = new DataFile(await hdf5(), path)
    annotate(made.h5, made.file, attributes)
    return made
  }

  group(path: string, attributes: Attributes): void {
    annotate(this.h5, this.groupAt(path), attributes)
  }

  /** Makes a group of another file appear under the same name in this one. `target` is relative to this file's folder. */
  link(name: string, target: string): void {
    this.file.create_external_link(target, `/${name}`, name)
  }

  append(dataset: Dataset, values: Float64Array): void {
    const empty = { data: new Float64Array(0), dtype: '<d', shape: [0], maxshape: [null], chunks: [CHUNK] }
    const stored = this.lengths.has(dataset) ? (this.file.get(dataset.path) as H5.Dataset) : this.add(dataset, empty)
    const start = this.lengths.get(dataset) ?? 0
    const end = start + values.length
    this.lengths.set(dataset, end)
    if (end === start) return
    stored.resize([end])
    stored.write_slice([[start, end]], values)
  }

  appendSlab(volume: Volume, slab: Float64Array): void {
    const writer = this.volumes.get(volume) ?? new VolumeWriter(volume.shape, (options) => this.add(volume, options))
    this.volumes.set(volume, writer)
    writer.append(slab)
    if (!writer.isComplete) return
    this.volumes.delete(volume)
    if (++this.cached < MOST_CACHED || this.volumes.size > 0) return
    this.file.close()
    this.file = new this.h5.File(this.path, 'a')
    this.cached = 0
  }

  /** Renames the file while it is being written. */
  moveTo(path: string): void {
    renameSync(this.path, path)
    this.path = path
  }

  /** Makes the file on disk complete, so that it can be read even if the process is killed. */
  flush(): void {
    this.file.flush()
  }

  close(): void {
    this.file.close()
  }

  private groupAt(path: string): H5.Group {
    if (path === '') return this.file
    const [parent, name] = split(path)
    return (this.file.get(path) as H5.Group | null) ?? this.groupAt(parent).create_group(name)
  }

  private add(
    { path, attributes }: Dataset,
    options: Omit<Parameters<H5.Group['create_dataset']>[0], 'name'>,
  ): H5.Dataset {
    const [parent, name] = split(path)
    const group = this.groupAt(parent)
    const stored = options.chunks
      ? group.create_dataset({ name, ...options })
      : storeWhole(this.h5, this.file, path, options.shape ?? [], options.data as Float64Array)
    annotate(this.h5, stored, attributes)
    return stored
  }
}
