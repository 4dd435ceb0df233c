import type * as H5 from 'h5wasm/node'
import type { Attributes, Dataset } from '../recording/sink.ts'

/** Datasets are stored in chunks of about these many numbers, or of one row if that is longer. */
const CHUNK = 1024
/** A row longer than this is cut into several chunks. */
const LONGEST_CHUNK = 2 ** 17

const product = (extents: readonly number[]): number => extents.reduce((a, b) => a * b, 1)

function chunksFor(row: readonly number[]): number[] {
  const chunks = [Math.ceil(CHUNK / product(row)), ...row]
  while (product(chunks) > LONGEST_CHUNK) {
    const axis = chunks.findIndex((extent) => extent > 1)
    chunks[axis] = Math.ceil(chunks[axis] / 2)
  }
  return chunks
}

function annotate(target: H5.Group | H5.Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') target.create_attribute(name, value, null, '<d')
    else target.create_attribute(name, typeof value === 'string' ? value : [...value])
  }
}

/** An HDF5 file on disk whose datasets grow. */
export class DataFile {
  private readonly written = new Map<Dataset, { readonly stored: H5.Dataset; rows: number }>()

  private constructor(private readonly file: H5.File) {}

  static async create(path: string, attributes: Attributes): Promise<DataFile> {
    const h5 = await import('h5wasm/node')
    const library = await h5.ready
    // Otherwise HDF5 prints its errors and carries on.
    library.activate_throwing_error_handler()
    const file = new h5.File(path, 'w')
    annotate(file, attributes)
    return new DataFile(file)
  }

  append(dataset: Dataset, values: Float64Array): void {
    const entry = this.written.get(dataset) ?? { stored: this.add(dataset), rows: 0 }
    this.written.set(dataset, entry)
    if (values.length === 0) return
    const rows = entry.rows + values.length / product(dataset.row)
    entry.stored.resize([rows, ...dataset.row])
    entry.stored.write_slice([[entry.rows, rows]], values)
    entry.rows = rows
  }

  /** Makes the file on disk complete, so that it can be read even if the process is killed. */
  flush(): void {
    this.file.flush()
  }

  close(): void {
    this.file.close()
  }

  private add({ path, row, attributes }: Dataset): H5.Dataset {
    const names = path.split('/')
    const name = names.pop() as string
    const group = names.reduce<H5.Group>(
      (parent, child) => (parent.keys().includes(child) ? (parent.get(child) as H5.Group) : parent.create_group(child)),
      this.file,
    )
    const stored = group.create_dataset({
      name,
      data: new Float64Array(0),
      dtype: '<d',
      shape: [0, ...row],
      maxshape: [null, ...row],
      chunks: chunksFor(row),
    })
    annotate(stored, attributes)
    return stored
  }
}
