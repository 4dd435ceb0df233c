import type { Operator } from './expression.ts'
import type { Precision } from './memory.ts'

/** How one array is walked. Strides count elements. */
export interface Pointer {
  readonly precision: Precision
  readonly outer: readonly number[]
  readonly inner: number
  readonly repeat: number
}

/** An element at a fixed distance from where a pointer stands. */
export interface Place {
  readonly pointer: number
  readonly displacement: number
}

/** One value of a loop's body. Operands are indices of earlier values. A value that is not `varying` is fixed along a row. */
export type Value = { readonly varying: boolean } & (
  | { readonly kind: 'constant'; readonly slot: number }
  | ({ readonly kind: 'load' } & Place)
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly number[] }
)

/** A value written at each cell or, with `reduce`, summed along the row and then added to its place. */
export interface Store extends Place {
  readonly value: number
  readonly reduce: boolean
}

/**
 * A loop nest as back ends receive it. It holds sizes and strides, but no address and no constant: those come from
 * a table at run time, whose first entries are the pointers. So equal loops share code, and a change of parameters
 * compiles nothing. `outer` has at least one axis, and threads divide the first.
 */
export interface Loop {
  readonly precision: Precision
  readonly outer: readonly number[]
  readonly inner: number
  readonly pointers: readonly Pointer[]
  readonly values: readonly Value[]
  readonly stores: readonly Store[]
}

/** A loop of a program, and where its entries start in the program's table. */
export interface Call {
  readonly loop: number
  readonly table: number
}

/** All that a back end compiles for one program. */
export interface Unit {
  readonly loops: readonly Loop[]
  readonly calls: readonly Call[]
}

/** Runs calls `first` to `last − 1` for repeats `from` to `to − 1`, over share `part` of `parts` of each first axis. */
export type Entry = (first: number, last: number, part: number, parts: number, from: number, to: number) => void

/** The distance of a pointer's row from its start, in elements, in the syntax that C and JavaScript share. */
export function rowOffset({ outer, repeat }: Pointer): string {
  const terms = [...outer.map((stride, axis) => [stride, `i${axis}`] as const), [repeat, 'r'] as const]
  return terms.map(([stride, index]) => (stride === 0 ? '' : ` + ${index} * ${stride}`)).join('')
}

/** The heads of a nest's outer loops, in the syntax that C and JavaScript share. */
export function outerLoops({ outer }: Loop, declare: string): string {
  return outer
    .map((extent, a) => `for (${declare} i${a} = ${a === 0 ? 'lo' : 0}; i${a} < ${a === 0 ? 'hi' : extent}; i${a}++)`)
    .join(' ')
}
