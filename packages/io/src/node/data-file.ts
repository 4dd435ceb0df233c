import type * as H5 from 'h5wasm/node'
import type { Attributes, Dataset, Volume } from '../recording/sink.ts'
import { hdf5 } from './hdf5.ts'
import { VolumeWriter } from './volume-writer.ts'

/** Lists are stored in chunks of this many numbers. */
const CHUNK = 1024

function annotate(target: H5.Group | H5.Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') target.create_attribute(name, value, null, '<d')
    else if (typeof value === 'string' || value instanceof Float64Array) target.create_attribute(name, value)
    else if ('uint32' in value) target.create_attribute(name, value.uint32, null, '<I')
    else if ('ascii' in value) {
      const length = Math.max(...[value.ascii].flat().map((text) => text.length))
      target.create_attribute(name, value.ascii, null, `A${length + 1}`)
    } else target.create_attribute(name, [...value])
  }
}

/** An HDF5 file on disk whose contents grow. */
export class DataFile {
  private readonly lists = new Map<Dataset, { readonly stored: H5.Dataset; length: number }>()
  private readonly volumes = new Map<Volume, VolumeWriter>()

  private constructor(private readonly file: H5.File) {}

  static async create(path: string, attributes: Attributes): Promise<DataFile> {
    const file = new (await hdf5()).File(path, 'w')
    annotate(file, attributes)
    return new DataFile(file)
  }

  group(path: string, attributes: Attributes): void {
    annotate(this.groupAt(path.split('/')), attributes)
  }

  append(dataset: Dataset, values: Float64Array): void {
    const empty = { data: new Float64Array(0), dtype: '<d', shape: [0], maxshape: [null], chunks: [CHUNK] }
    const list = this.lists.get(dataset) ?? { stored: this.add(dataset, empty), length: 0 }
    this.lists.set(dataset, list)
    if (values.length === 0) return
    const length = list.length + values.length
    list.stored.resize([length])
    list.stored.write_slice([[list.length, length]], values)
    list.length = length
  }

  appendSlab(volume: Volume, slab: Float64Array): void {
    const writer = this.volumes.get(volume) ?? new VolumeWriter(volume.shape, (options) => this.add(volume, options))
    this.volumes.set(volume, writer)
    writer.append(slab)
    if (writer.isComplete) this.volumes.delete(volume)
  }

  /** Makes the file on disk complete, so that it can be read even if the process is killed. */
  flush(): void {
    this.file.flush()
  }

  close(): void {
    this.file.close()
  }

  private groupAt(names: readonly string[]): H5.Group {
    return names.reduce<H5.Group>(
      (parent, name) => (parent.get(name) as H5.Group) ?? parent.create_group(name),
      this.file,
    )
  }

  private add(
    { path, attributes }: Dataset,
    options: Omit<Parameters<H5.Group['create_dataset']>[0], 'name'>,
  ): H5.Dataset {
    const names = path.split('/')
    const stored = this.groupAt(names.slice(0, -1)).create_dataset({ name: names.at(-1) as string, ...options })
    annotate(stored, attributes)
    return stored
  }
}
