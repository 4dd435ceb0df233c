/** Operators and kets in NumPy's files. A .npz is a zip archive of .npy files. */
import { readFileSync } from 'node:fs'
import { type OptionKit, PsiluxError, parseOptions, refuse, suggest, Units } from '@psilux/core'
import { Ket, QuantumOperator } from '@psilux/matter'
import type { ComplexArray } from '@psilux/numerics'
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader, ZipWriter } from '@zip.js/zip.js'
import { isNpy, type NumpyArray, npyFile, parseNpy, parseNpyWord } from '../importers/npy.ts'
import { sparseOperator } from '../importers/scipy-sparse.ts'
import { chosenIndex, quote, refuseFile } from '../importers/source.ts'
import { requireFile } from './source-file.ts'
import { saveText } from './text-file.ts'

/** The options of {@link readKet}. */
export interface ReadKetOptions {
  /** Which array of a `.npz`. Default: the only one. */
  readonly name?: string
  /** Which of a stack along the first axis, counted from 0, or from −1 at the end. */
  readonly index?: number
  /** The number of states of each factor of the space, which the file does not say. Default: one factor. */
  readonly dimensions?: readonly number[]
}

/** The options of {@link readOperator}. */
export interface ReadOperatorOptions extends ReadKetOptions {
  /** The unit of the entries, such as `GHz` or `eV`. Default: bare numbers. */
  readonly unit?: string
}

/** What {@link writeNumpy} makes an array of. Operators and kets become complex128, and lists of numbers float64. */
export type NumpyValue = QuantumOperator | Ket | ArrayLike<number>

const MOST_BYTES = 2 ** 30
const ZIP = { useWebWorkers: false, checkSignature: true }

/** The arrays of a file by name, each unpacked when it is asked for. A .npy has one, without a name. */
type Members = ReadonlyMap<string, () => Promise<Uint8Array>>

async function membersOf(path: string): Promise<Members> {
  const requireSmall = (bytes: number): void => {
    if (bytes > MOST_BYTES)
      refuseFile(path, undefined, 'it is larger than the limit of 1 GiB.', 'Save it with scipy.sparse.save_npz().')
  }
  requireSmall(requireFile(path))
  const bytes = new Uint8Array(readFileSync(path))
  if (isNpy(bytes)) return new Map([['', async () => bytes]])
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b)
    refuseFile(
      path,
      undefined,
      'this is neither a .npy nor a .npz file.',
      'Save it with numpy.save() or numpy.savez().',
    )
  const damaged = (error: Error): never =>
    refuseFile(path, undefined, `the archive cannot be read (${error.message}).`, 'Copy or save the file again.')
  const entries = await new ZipReader(new Uint8ArrayReader(bytes), ZIP).getEntries().catch(damaged)
  const members = new Map<string, () => Promise<Uint8Array>>()
  // macOS adds a shadow of each file when it packs a folder.
  for (const entry of entries.filter(({ filename }) => filename.endsWith('.npy') && !filename.startsWith('__MACOSX/')))
    members.set(entry.filename.slice(0, -4), async () => {
      requireSmall(entry.uncompressedSize)
      return entry.directory ? new Uint8Array() : entry.getData(new Uint8ArrayWriter()).catch(damaged)
    })
  if (members.size === 0) refuseFile(path, undefined, 'the archive holds no array.', 'Save it with numpy.savez().')
  return members
}

async function chosenArray(path: string, members: Members, name: string | undefined): Promise<NumpyArray> {
  const names = [...members.keys()]
  if (name !== undefined && members.has(''))
    refuseFile(path, undefined, 'it holds one array, without a name.', 'Leave "name" out.')
  if (name === undefined && names.length > 1)
    refuseFile(path, undefined, `it holds ${names.slice(0, 20).map(quote).join(', ')}.`, 'Choose one with "name".')
  const key = name ?? names[0]
  const load = members.get(key) ?? refuseFile(path, undefined, `it has no array ${quote(key)}.`, suggest(key, names))
  return parseNpy(key ? `${path}, ${quote(key)}` : path, await load())
}

/** One of the arrays that lie along the first axis. */
function layerOf(path: string, { shape: [count, ...shape], re, im }: NumpyArray, index?: number): NumpyArray {
  if (index === undefined && count > 1)
    refuseFile(path, undefined, `it is a stack of ${count} arrays.`, `Choose one with "index", from 0 to ${count - 1}.`)
  const [n, length] = [chosenIndex(path, 'index', index, count), re.length / count]
  return { shape, re: re.subarray(n * length, (n + 1) * length), im: im.subarray(n * length, (n + 1) * length) }
}

/** Puts the file's name before what an operator or a ket has against its contents. */
function inFile<Made>(path: string, make: () => Made): Made {
  try {
    return make()
  } catch (error) {
    if (!(error instanceof PsiluxError) || error.value === path) throw error
    return refuse(`${path}: ${error.problem}`, error.remedy, error.code, { value: path })
  }
}

const ketOptions = ({ z }: OptionKit) => ({
  name: z.string().optional(),
  index: z.int().optional(),
  dimensions: z.array(z.int().positive()).optional(),
})
const operatorOptions = (kit: OptionKit) => ({ ...ketOptions(kit), unit: kit.z.string().min(1).optional() })

const isSparse = (members: Members): boolean => ['format', 'shape', 'data'].every((key) => members.has(key))

export async function loadKet(path: string, options?: ReadKetOptions): Promise<Ket> {
  const { name, index, dimensions } = parseOptions(ketOptions, options, new Units('SI'))
  const members = await membersOf(path)
  if (isSparse(members) && name === undefined)
    refuseFile(path, undefined, 'it is a sparse matrix.', 'Use readOperator(), or save a ket with numpy.save().')
  const whole = await chosenArray(path, members, name)
  const array = index === undefined ? whole : layerOf(path, whole, index)
  if (array.shape.length === 0 || array.shape.filter((length) => length !== 1).length > 1)
    refuseFile(
      path,
      undefined,
      `its shape, (${whole.shape.join(', ')}), is not a vector's.`,
      'Use readOperator() for a matrix, or choose one of a stack with "index".',
    )
  return inFile(path, () => new Ket(array, dimensions))
}

async function matrixIn(path: string, members: Members, name?: string, index?: number): Promise<QuantumOperator> {
  if (isSparse(members) && name === undefined && index === undefined) {
    const arrays = new Map<string, NumpyArray>()
    let format = ''
    for (const [key, load] of members) {
      if (key === 'format') format = parseNpyWord(path, await load())
      else arrays.set(key, parseNpy(path, await load()))
    }
    return inFile(path, () => sparseOperator(path, format, arrays))
  }
  const whole = await chosenArray(path, members, name)
  const { shape, re, im } = whole.shape.length === 3 || index !== undefined ? layerOf(path, whole, index) : whole
  const [size] = shape
  if (shape.length !== 2 || shape[1] !== size)
    refuseFile(
      path,
      undefined,
      `its shape, (${whole.shape.join(', ')}), is not that of ${index === undefined ? 'a square matrix' : 'a stack of square matrices'}.`,
      'Save an array of the shape (n, n), or use readKet() for a vector.',
    )
  function* entries(): Generator<[number, number, [number, number]]> {
    for (let n = 0; n < re.length; n++) if (re[n] || im[n]) yield [Math.floor(n / size), n % size, [re[n], im[n]]]
  }
  return inFile(path, () => QuantumOperator.fromEntries(size, entries()))
}

export async function loadOperator(path: string, options?: ReadOperatorOptions): Promise<QuantumOperator> {
  const { name, index, dimensions, unit } = parseOptions(operatorOptions, options, new Units('SI'))
  const matrix = await matrixIn(path, await membersOf(path), name, index)
  const shaped = inFile(path, () => matrix.withDimensions(dimensions ?? matrix.dimensions))
  return unit ? shaped.times(`1 ${unit}`) : shaped
}

const bytesOf = (list: Float64Array | Int32Array): Uint8Array =>
  new Uint8Array(list.buffer, list.byteOffset, list.byteLength)

const interleaved = ({ re, im }: ComplexArray): Uint8Array =>
  bytesOf(new Float64Array(2 * re.length).map((_, n) => (n % 2 ? im : re)[n >> 1]))

function denseFile(value: NumpyValue): Uint8Array {
  if (value instanceof Ket) return npyFile('<c16', [value.size], interleaved(value))
  if (value instanceof QuantumOperator) {
    const { size } = value
    if (16 * size ** 2 >= MOST_BYTES)
      refuse(
        `A dense matrix of ${size} rows would take 1 GiB or more.`,
        'Write it alone to a .npz, which keeps it sparse.',
        'out-of-memory',
      )
    const values = new Float64Array(2 * size ** 2)
    for (const [row, column, entry] of value.entries()) values.set(entry, 2 * (row * size + column))
    return npyFile('<c16', [size, size], bytesOf(values))
  }
  if (
    !(Array.isArray(value) || ArrayBuffer.isView(value)) ||
    Array.from(value).some((item) => typeof item !== 'number')
  )
    refuse('An array is made of an operator, a ket or a list of numbers.', 'Write several by name to a .npz.')
  return npyFile('<f8', [value.length], bytesOf(Float64Array.from(value)))
}

function sparseFiles({ size, sparse }: QuantumOperator): [string, Uint8Array][] {
  const whole = (list: Int32Array): Uint8Array => npyFile('<i4', [list.length], bytesOf(list))
  return Object.entries({
    indices: whole(sparse.columns),
    indptr: whole(sparse.starts),
    format: npyFile('|S3', [], new TextEncoder().encode('csr')),
    shape: whole(Int32Array.of(size, size)),
    data: npyFile('<c16', [sparse.re.length], interleaved(sparse)),
  })
}

export async function saveNumpy(
  path: string,
  contents: NumpyValue | Readonly<Record<string, NumpyValue>>,
): Promise<void> {
  if (!/\.np[yz]$/i.test(path)) refuse(`${path} is not the name of a NumPy file.`, 'End it in .npy or .npz.')
  if (/y$/i.test(path)) return saveText(path, denseFile(contents as NumpyValue))
  const isNamed =
    typeof contents === 'object' && contents !== null && Object.getPrototypeOf(contents) === Object.prototype
  const files =
    contents instanceof QuantumOperator
      ? sparseFiles(contents)
      : Object.entries(isNamed ? contents : { arr_0: contents }).map(
          ([name, value]) => [name, denseFile(value)] as const,
        )
  const odd = files.find(([name]) => !/^[\p{L}\p{N}_][\p{L}\p{N}_ .+-]*$/u.test(name))
  if (odd) refuse(`${quote(odd[0])} cannot name an array.`, 'Use letters, digits and underscores.')
  // A fixed date gives equal contents equal bytes.
  const archive = new ZipWriter(new Uint8ArrayWriter(), {
    ...ZIP,
    lastModDate: new Date(1980, 0, 1),
    extendedTimestamp: false,
  })
  for (const [name, bytes] of files) await archive.add(`${name}.npy`, new Uint8ArrayReader(bytes))
  saveText(path, await archive.close())
}
