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
  | ({ readonly kind: 'gather'; readonly at: number } & Place)
)

/** A value written at each cell or, with `reduce`, summed along the row and then added to its place. */
export interface Store extends Place {
  readonly value: number
  readonly reduce: boolean
  /** For a scatter: the value that says how far beyond the place to add. Such a loop takes its cells one by one. */
  readonly at?: number
}

/**
 * A loop nest as back ends receive it. It holds sizes and strides, but no address and no constant: those come from
 * a table at run time, whose first entries are the pointers. So equal loops share code, and a change of parameters
 * compiles nothing. The native back end reads the sizes at run time too. `outer` has at least two axes, whose ranges come with each call.
 */
export interface Loop {
  readonly precision: Precision
  readonly outer: readonly number[]
  readonly inner: number
  readonly pointers: readonly Pointer[]
  readonly values: readonly Value[]
  readonly stores: readonly Store[]
  /** A pass of a transform spreads round-off over all its results, so they are never small enough to need flushing. */
  readonly isPass: boolean
  /** Whether all its stores add up products over the same axes, which may be done in blocks, with fused multiply-adds. */
  readonly isProduct: boolean
}

/** A text that is equal for equal values of one loop. */
export function keyOf(value: Value): string {
  if (value.kind === 'constant') return `c${value.slot}`
  if (value.kind === 'load') return `p${value.pointer}+${value.displacement}`
  if (value.kind === 'gather') return `p${value.pointer}+${value.displacement}@${value.at}`
  const { operator, operands } = value
  return operands.length === 2 ? `${operator}${operands[0]},${operands[1]}` : `${operator}${operands.join()}`
}

/** A text that is equal for equal loops. */
export const shapeOf = (loop: Loop): string => JSON.stringify({ ...loop, values: loop.values.map(keyOf).join(' ') })

/**
 * A task is one loop on one set of arrays. These are its entries in a program's table: the loop, where its pointers
 * and constants start, its repeat within a pass, and for the first two axes where its index 0 lies in a job, and the
 * indices that it covers.
 */
export const TASK = {
  loop: 0,
  bindings: 1,
  repeat: 2,
  start0: 3,
  lo0: 4,
  hi0: 5,
  start1: 6,
  lo1: 7,
  hi1: 8,
  length: 9,
} as const

/**
 * A job walks along the first axis from `from0` to `to0` by `by0`, and at each stop runs the tasks from `first` up to
 * `last` on that stretch, between `from1` and `to1` along the second axis. `bindings` is where its thread's start.
 */
export const JOB = { bindings: 0, first: 1, last: 2, from0: 3, to0: 4, by0: 5, from1: 6, to1: 7, length: 8 } as const

/** Runs the jobs between two places in the table, once for each repeat from `from` up to `to` by `by`. */
export type Entry = (first: number, last: number, from: number, to: number, by: number) => void

/** The body of an {@link Entry}, in the syntax that C and JavaScript share. `call` runs a loop on its bindings and ranges. */
export function dispatcher(
  declare: string,
  read: (place: string) => string,
  call: (loop: string, bindings: string, ranges: string) => string,
): string {
  const job = (name: keyof typeof JOB): string => read(`job + ${JOB[name]}`)
  const task = (name: keyof typeof TASK): string => read(`task + ${TASK[name]}`)
  const clip = (axis: 0 | 1, from: string, to: string): string =>
    `${declare} lo${axis} = ${from} - ${task(`start${axis}`)}, hi${axis} = ${to} - ${task(`start${axis}`)};
if (lo${axis} < ${task(`lo${axis}`)}) lo${axis} = ${task(`lo${axis}`)};
if (hi${axis} > ${task(`hi${axis}`)}) hi${axis} = ${task(`hi${axis}`)};
if (lo${axis} >= hi${axis}) continue;`
  return `for (${declare} r = from; r < to; r += by) for (${declare} job = first; job < last; job += ${JOB.length})
for (${declare} x = ${job('from0')}; x < ${job('to0')}; x += ${job('by0')})
for (${declare} task = ${job('first')}; task < ${job('last')}; task += ${TASK.length}) {
${clip(0, 'x', `x + ${job('by0')}`)}
${clip(1, job('from1'), job('to1'))}
${call(task('loop'), `${job('bindings')} + ${task('bindings')}`, `lo0, hi0, lo1, hi1, r + ${task('repeat')}`)};
}`
}

/** The distance of a pointer's row from its start, in elements, in the syntax that C and JavaScript share. */
export function rowOffset({ outer, repeat }: Pointer): string {
  const terms = [...outer.map((stride, axis) => [stride, `i${axis}`] as const), [repeat, 'r'] as const]
  return terms.map(([stride, index]) => (stride === 0 ? '' : ` + ${index} * ${stride}`)).join('')
}

/** The heads of a nest's outer loops, in the syntax that C and JavaScript share. */
export function outerLoops({ outer }: Loop, declare: string): string {
  return outer
    .map(
      (extent, a) => `for (${declare} i${a} = ${a < 2 ? `lo${a}` : 0}; i${a} < ${a < 2 ? `hi${a}` : extent}; i${a}++)`,
    )
    .join(' ')
}
