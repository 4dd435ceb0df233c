import type { Operator } from '../../expression.ts'
import type { Loop, Place, Value } from '../../loop.ts'
import { PARAMETERS, TYPES } from './prelude.ts'

/** A loop as a C function called `LOOP`, and the sizes that it is to be called with. */
export interface LoopSource {
  /** It holds nothing but this package's text and integers. */
  readonly source: string
  readonly sizes: readonly number[]
}

/** `f` is the suffix of the library's functions for the loop's precision. */
const OPERATORS: Readonly<Record<Operator, (f: string, ...operands: string[]) => string>> = {
  add: (_, a, b) => `${a} + ${b}`,
  subtract: (_, a, b) => `${a} - ${b}`,
  multiply: (_, a, b) => `${a} * ${b}`,
  divide: (_, a, b) => `${a} / ${b}`,
  negate: (_, a) => `-${a}`,
  abs: (f, a) => `__builtin_fabs${f}(${a})`,
  sqrt: (f, a) => `__builtin_sqrt${f}(${a})`,
  floor: (f, a) => `__builtin_floor${f}(${a})`,
  exp: (f, a) => `__builtin_exp${f}(${a})`,
  log: (f, a) => `__builtin_log${f}(${a})`,
  ifLess: (_, a, b, below, otherwise) => `${a} < ${b} ? ${below} : ${otherwise}`,
}

/** Accesses this close are neighbours in a row, whose distance does not depend on the size of the grid. */
const NEAR = 4
/** A stencil that reaches more rows than this has their distances in its code, since they would not fit the registers. */
const MOST_ROWS = 7

/**
 * What all C functions of a loop share: its pointers, its constants and its sizes. Extents, strides and the distances
 * between rows are read at run time, so that one function serves grids of every size. The passes of a transform are made
 * for one length, and keep their sizes.
 */
export class Frame {
  readonly real: string
  private readonly sizes: number[] = []
  private readonly names = new Map<string, string>()
  /** For each pointer, the displacements of its accesses, in runs of neighbours. */
  private readonly runs: number[][][]

  constructor(readonly loop: Loop) {
    this.real = TYPES[loop.precision]
    const places = [...loop.values.filter((value) => 'pointer' in value), ...loop.stores]
    this.runs = loop.pointers.map((_, p) => {
      const all = new Set(places.filter(({ pointer }) => pointer === p).map(({ displacement }) => displacement))
      const runs: number[][] = []
      for (const displacement of [...all].sort((a, b) => a - b)) {
        const last = runs.at(-1)
        if (last && displacement - last[last.length - 1] <= NEAR) last.push(displacement)
        else runs.push([displacement])
      }
      return runs
    })
  }

  /** The name of a size. Those of one `role` that are equal share it, and so a register. */
  size(role: string, value: number): string {
    if (this.loop.isPass || value === 0) return `${value}`
    const key = `${role} ${value}`
    if (!this.names.has(key)) this.names.set(key, `n${this.sizes.push(value) - 1}`)
    return this.names.get(key) as string
  }

  /** Where an outer axis starts and ends in a call. */
  range(axis: number): [from: string, to: string] {
    return axis < 2 ? [`lo${axis}`, `hi${axis}`] : ['0', this.size(`extent ${axis}`, this.loop.outer[axis])]
  }

  /** The head of the loop over an outer axis. */
  over(axis: number, by: number = 1): string {
    const [from, to] = this.range(axis)
    return `for (index_t i${axis} = ${from}; i${axis} < ${to}; i${axis} += ${by})`
  }

  /** The distance of a pointer's row from its start, given the index along each outer axis. */
  offset(pointer: number, indexOf: (axis: number) => string = (axis) => `i${axis}`): string {
    const moves = this.loop.pointers[pointer].outer.map((stride, axis) =>
      stride === 0 ? '' : ` + ${indexOf(axis)} * ${this.size(`stride ${axis}`, stride)}`,
    )
    return `0${moves.join('')}`
  }

  /** The distance of a place from the start of its pointer's row: a size, and a few cells more. */
  distances({ pointer, displacement }: Place): [far: string, near: number] {
    if (this.runs[pointer].length > MOST_ROWS) return ['0', displacement]
    const [first] = this.runs[pointer].find((run) => run.includes(displacement)) as number[]
    return [this.size('distance', first), displacement - first]
  }

  /** An operation on numbers. */
  operate(operator: Operator, operands: readonly string[]): string {
    return OPERATORS[operator](this.real === 'float' ? 'f' : '', ...operands)
  }

  /** The function round a body, which has asked for all the sizes that it needs. `isAsWritten` saves optimising it. */
  finish(body: readonly string[], isAsWritten: boolean): LoopSource {
    const { pointers, values } = this.loop
    const starts = pointers.map(({ precision, repeat }, p) => {
      const type = TYPES[precision]
      return `${type} *const b${p} = (${type} *)(index_t)t[${p}] + r * ${this.size('repeat', repeat)};`
    })
    const constant = (value: Value, v: number): string[] =>
      value.kind === 'constant' ? [`const ${this.real} v${v} = t[${value.slot}];`] : []
    const sizes = this.sizes.map((_, k) => `const index_t n${k} = n[${k}];`)
    const source = [
      `${isAsWritten ? 'AS_WRITTEN ' : ''}static void LOOP${PARAMETERS} {`,
      ...sizes,
      ...starts,
      ...values.flatMap(constant),
      ...body,
      '}',
    ].join('\n')
    return { source, sizes: this.sizes }
  }
}
