/**
 * NumPy's .npy format, versions 1 to 3: a magic string, a header that is a Python dictionary of the type, order and shape,
 * and the raw values. The header is matched and never evaluated, and pickles are refused, since loading one runs its code.
 */
import type { ComplexArray } from '@psilux/numerics'
import { quote, refuseFile } from './source.ts'

/** An array of numbers, with its last index fastest. */
export interface NumpyArray extends ComplexArray {
  readonly shape: readonly number[]
}

const MAGIC = '\x93NUMPY'
const MOST_VALUES = 2 ** 26
const SAVE_AGAIN =
  'Save it again with numpy.save(path, numpy.asarray(matrix, dtype=complex)); for a Qobj, save its full().'

const latin1 = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')

export const isNpy = (bytes: Uint8Array): boolean => latin1(bytes.subarray(0, 6)) === MAGIC

type Reader = (view: DataView, at: number, isLittle: boolean) => number

function half(view: DataView, at: number, isLittle: boolean): number {
  const bits = view.getUint16(at, isLittle)
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  const size =
    exponent === 31 ? Number.NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15)
  return bits >> 15 ? -size : size
}

/** The long double of x86: 80 bits and padding. Any other gives NaN or zeros. */
function extended(view: DataView, at: number, isLittle: boolean): number {
  const [digits, top] = [Number(view.getBigUint64(at, true)) / 2 ** 63, view.getUint16(at + 8, true)]
  const exponent = top & 0x7fff
  if (digits === 0 && exponent === 0) return 0
  return isLittle && digits >= 1 && Math.abs(exponent - 16383) < 1075
    ? (top >> 15 ? -digits : digits) * 2 ** (exponent - 16383)
    : Number.NaN
}

const READERS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ['b1', (view, at) => Number(view.getUint8(at) !== 0)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['i2', (view, at, isLittle) => view.getInt16(at, isLittle)],
  ['u2', (view, at, isLittle) => view.getUint16(at, isLittle)],
  ['i4', (view, at, isLittle) => view.getInt32(at, isLittle)],
  ['u4', (view, at, isLittle) => view.getUint32(at, isLittle)],
  ['i8', (view, at, isLittle) => Number(view.getBigInt64(at, isLittle))],
  ['u8', (view, at, isLittle) => Number(view.getBigUint64(at, isLittle))],
  ['f2', half],
  ['f4', (view, at, isLittle) => view.getFloat32(at, isLittle)],
  ['f8', (view, at, isLittle) => view.getFloat64(at, isLittle)],
  ['f12', extended],
  ['f16', extended],
])

function headerOf(name: string, bytes: Uint8Array) {
  if (!isNpy(bytes)) refuseFile(name, undefined, 'this is not a NumPy array.', SAVE_AGAIN)
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const start = bytes[6] === 1 ? 10 : 12
  const length = bytes.length < 12 ? 0 : bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true)
  const text = bytes[6] >= 1 && bytes[6] <= 3 ? latin1(bytes.subarray(start, start + Math.min(length, 2 ** 16))) : ''
  const type = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))/.exec(text)
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)
  const shape = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text)
  if (!type || !order || !shape || start + length > bytes.length)
    refuseFile(name, undefined, 'its header is damaged, or of an unknown version.', SAVE_AGAIN)
  return {
    type: type[1] ?? 'record',
    isFortran: order[1] === 'True',
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    body: bytes.subarray(start + length),
  }
}

/** The word that an array of one short string holds. */
export const parseNpyWord = (name: string, bytes: Uint8Array): string =>
  latin1(headerOf(name, bytes).body.subarray(0, 64)).replaceAll('\0', '')

/** An array of any numeric type, byte order and index order. */
export function parseNpy(name: string, bytes: Uint8Array): NumpyArray {
  const refuse = (problem: string, remedy: string = SAVE_AGAIN): never => refuseFile(name, undefined, problem, remedy)
  const { type, isFortran, shape, body } = headerOf(name, bytes)
  const [, endian, kind, digits] = /^([<>|=]?)([a-zA-Z])(\d*)$/.exec(type) ?? []
  if (kind === 'O') refuse('it holds pickled Python objects, which are not loaded, since they can run any code.')
  const [width, parts] = [Number(digits), kind === 'c' ? 2 : 1]
  const read =
    READERS.get(kind === 'c' ? `f${width / 2}` : kind + digits) ??
    refuse(`its type, ${quote(type)}, is not of numbers.`)
  const count = shape.reduce((size, length) => size * length, 1)
  if (count * width !== body.length)
    refuse(
      `it has ${body.length} bytes of values, where the shape (${shape.join(', ')}) takes ${count * width}.`,
      'Copy or save the file again, with one array in it.',
    )
  if (count > MOST_VALUES) refuse(`it has more than ${MOST_VALUES} values.`, 'Save it with scipy.sparse.save_npz().')
  const view = new DataView(body.buffer, body.byteOffset, body.length)
  const [re, im] = [new Float64Array(count), new Float64Array(count)]
  for (let n = 0; n < count; n++) {
    let place = n
    if (isFortran) {
      place = 0
      for (let axis = 0, rest = n; axis < shape.length; rest = Math.floor(rest / shape[axis++]))
        place = place * shape[axis] + (rest % shape[axis])
    }
    re[place] = read(view, n * width, endian !== '>')
    if (parts === 2) im[place] = read(view, n * width + width / 2, endian !== '>')
  }
  const allFinite = re.every(Number.isFinite) && im.every(Number.isFinite)
  const isZero = (list: Float64Array | Uint8Array): boolean => list.every((value) => value === 0)
  if (read === extended && (!allFinite || (isZero(re) && isZero(im) && !isZero(body))))
    refuse('its long doubles are not finite numbers in the format of x86.')
  if (!allFinite) refuse('it holds a value that is not finite.', 'Mend the NaN or the infinity.')
  return { shape, re, im }
}

/** The file of some values, which are given as little-endian bytes. */
export function npyFile(type: string, shape: readonly number[], body: Uint8Array): Uint8Array {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`
  const length = 64 * Math.ceil((header.length + 11) / 64) - 10
  const text = `${MAGIC}\x01\0${String.fromCharCode(length & 255, length >> 8)}${header.padEnd(length - 1)}\n`
  const bytes = new Uint8Array(text.length + body.length)
  bytes.set(Array.from(text, (character) => character.charCodeAt(0)))
  bytes.set(body, text.length)
  return bytes
}
