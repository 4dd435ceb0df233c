/**
 * Loops over contiguous rows, written on vectors. That compiles several times as fast as a loop that the compiler must
 * vectorise, and takes the odd cells at a row's end in one go, whatever its length.
 */
import type { Operator } from '../../expression.ts'
import type { Loop, Place } from '../../loop.ts'
import { BYTES } from '../../memory.ts'
import type { Frame } from './frame.ts'
import { TYPES } from './prelude.ts'

const FUNCTIONS: Readonly<Partial<Record<Operator, string>>> = {
  abs: 'ABS',
  sqrt: 'SQRT',
  floor: 'FLOOR',
  ifLess: 'IF_LESS',
}

/** An operation on vectors. */
export const operateOnVectors = (frame: Frame, operator: Operator, operands: readonly string[]): string =>
  FUNCTIONS[operator] ? `${FUNCTIONS[operator]}(${operands.join(', ')})` : frame.operate(operator, operands)

/** Whether all that varies along a loop's rows is contiguous, made by operations on vectors, and stored as it is made. */
export function isContiguous({ precision, pointers, values, stores }: Loop): boolean {
  return (
    pointers.every((pointer) => pointer.inner === 0 || pointer.inner === 1) &&
    stores.every(({ pointer }) => pointers[pointer].inner === 0 || pointers[pointer].precision === precision) &&
    stores.every(({ at }) => at === undefined) &&
    values.every(
      (value) =>
        !value.varying || value.kind === 'load' || (value.kind === 'operation' && !/exp|log/.test(value.operator)),
    )
  )
}

/** The heads of the loops over a row's whole vectors and over its end, with the suffix of their loads and stores. */
export const stretchesUpTo = (end: string): [head: string, part: string][] => [
  [`for (; j + LANES <= ${end}; j += LANES) {`, ''],
  [`for (; j < ${end}; j += PART) { const int mask = MASK(${end} - j);`, '_PART'],
]

/** A loop that {@link isContiguous}. */
export function vectorLoop(frame: Frame): string[] {
  const { loop, real } = frame
  const { pointers, values, stores } = loop
  // A place is a start that holds for the whole call, plus an offset that all pointers with the same strides share.
  const [starts, offsets, moving]: string[][] = [[], [], []]
  const widths: number[] = []
  const numberIn = (list: string[], text: string): number =>
    list.includes(text) ? list.indexOf(text) : list.push(text) - 1
  const address = (place: Place): string => {
    const [far, near] = frame.distances(place)
    const { precision, inner } = pointers[place.pointer]
    const start = numberIn(starts, `b${place.pointer} + ${far}`)
    const offset = `${BYTES[precision]} * (${frame.offset(place.pointer)})`
    const moved = inner === 0 ? `o${numberIn(offsets, offset)}` : `m${numberIn(moving, offset)}`
    if (inner !== 0) widths[moving.indexOf(offset)] = BYTES[precision]
    return `(${TYPES[precision]} *)(p${start} + ${moved}) + ${near}`
  }
  const vector = (v: number): string => (values[v].varying ? `v${v}` : `SPLAT(v${v})`)
  const fixed = values.flatMap((value, v) => {
    if (value.varying || value.kind === 'constant') return []
    if (value.kind === 'load') return `const ${real} v${v} = *(${address(value)});`
    if (value.kind === 'gather') return `const ${real} v${v} = (${address(value)})[(index_t)v${value.at}];`
    const operands = value.operands.map((operand) => `v${operand}`)
    return `const ${real} v${v} = ${frame.operate(value.operator, operands)};`
  })
  const cells = ([head, part]: [string, string]): string[] => [
    head,
    ...values.flatMap((value, v) => {
      if (value.varying && value.kind === 'load')
        return `const V v${v} = ${pointers[value.pointer].precision === loop.precision ? 'LOAD' : 'WIDEN'}${part}(${address(value)});`
      if (!value.varying || value.kind !== 'operation') return []
      return `const V v${v} = ${operateOnVectors(frame, value.operator, value.operands.map(vector))};`
    }),
    ...stores.map((store, s) => {
      const value = vector(store.value)
      if (!store.reduce) return `STORE${part}(${address(store)}, ${value});`
      return `s${s} += ${part ? `ONLY_PART(${value}, SPLAT(0))` : value};`
    }),
    ...moving.map((_, m) => `m${m} += ${part ? 'PART' : 'LANES'} * ${widths[m]};`),
    '}',
  ]
  const row = [
    ...fixed,
    ...stores.flatMap(({ reduce }, s) => (reduce ? [`V s${s} = SPLAT(0);`] : [])),
    'index_t j = 0;',
    ...stretchesUpTo('inner').flatMap(cells),
    ...stores.flatMap((store, s) => (store.reduce ? [`*(${address(store)}) += TOTAL(s${s});`] : [])),
  ]
  return [
    `const index_t inner = ${frame.size('inner', loop.inner)};`,
    ...starts.map((start, p) => `char *const p${p} = (char *)(${start});`),
    `${loop.outer.map((_, axis) => frame.over(axis)).join(' ')} {`,
    ...offsets.map((offset, o) => `const index_t o${o} = ${offset};`),
    ...moving.map((offset, m) => `index_t m${m} = ${offset};`),
    ...row,
    '}',
  ]
}
