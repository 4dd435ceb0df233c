import type { Operator } from '../expression.ts'
import { dispatcher, type Entry, type Loop, outerLoops, type Place, rowOffset, type Value } from '../loop.ts'
import { type Memory, SharedHeap } from '../memory.ts'
import type { Backend, Bindings, Compiled } from './backend.ts'

const OPERATORS: Readonly<Record<Operator, (...operands: string[]) => string>> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  negate: (a) => `-${a}`,
  abs: (a) => `Math.abs(${a})`,
  sqrt: (a) => `Math.sqrt(${a})`,
  floor: (a) => `Math.floor(${a})`,
  exp: (a) => `Math.exp(${a})`,
  log: (a) => `Math.log(${a})`,
  ifLess: (a, b, below, otherwise) => `${a} < ${b} ? ${below} : ${otherwise}`,
}

function emitLoop(loop: Loop, index: number): string {
  const { pointers, values, stores } = loop
  const round = loop.precision === 'f32' ? 'Math.fround' : ''
  const element = ({ pointer, displacement }: Place, j: string): string =>
    `a${pointer}[p${pointer} + ${displacement} + ${j} * ${pointers[pointer].inner}]`
  const listed = ({ pointer, displacement }: Place, at: number): string =>
    `a${pointer}[p${pointer} + ${displacement} + (v${at} | 0)]`
  const compute = (value: Value): string => {
    if (value.kind === 'constant') return `table[t + ${value.slot}]`
    if (value.kind === 'load') return element(value, 'j')
    if (value.kind === 'gather') return listed(value, value.at)
    return OPERATORS[value.operator](...value.operands.map((operand) => `v${operand}`))
  }
  const base = (p: number): string =>
    `const a${p} = arrays[t + ${p}].data, b${p} = Math.trunc((table[t + ${p}] - arrays[t + ${p}].address) / a${p}.BYTES_PER_ELEMENT)`
  return [
    `function loop${index}(t, lo0, hi0, lo1, hi1, r) {`,
    ...pointers.map((_, p) => base(p)),
    `${outerLoops(loop, 'let')} {`,
    ...pointers.map((pointer, p) => `const p${p} = b${p}${rowOffset(pointer)}`),
    ...stores.flatMap(({ reduce }, s) => (reduce ? [`let s${s} = 0`] : [])),
    `for (let j = 0; j < ${loop.inner}; j++) {`,
    ...values.map((value, v) => `const v${v} = ${round}(${compute(value)})`),
    ...stores.map((store, s) => {
      if (store.at !== undefined) return `${listed(store, store.at)} += v${store.value}`
      return store.reduce ? `s${s} += v${store.value}` : `${element(store, 'j')} = v${store.value}`
    }),
    '}',
    ...stores.flatMap((store, s) => (store.reduce ? [`${element(store, '0')} += s${s}`] : [])),
    '}}',
  ].join('\n')
}

function emit(loops: readonly Loop[]): string {
  const body = dispatcher(
    'let',
    (place) => `(table[${place}] | 0)`,
    (loop, bindings, ranges) => `loops[${loop}](${bindings}, ${ranges})`,
  )
  return `const loops = [${loops.map(emitLoop).join(',\n')}]\nreturn (first, last, from, to, by) => {\n${body}\n}`
}

interface Data {
  readonly source: string
  readonly table: Memory['data']
  readonly arrays: Bindings['arrays']
}

function link({ source, table, arrays }: Data): Entry {
  return new Function('table', 'arrays', source)(table, arrays)
}

/** Compiles to JavaScript. It needs only typed arrays, so it can run on any back end's memory. */
export function compileJs(loops: readonly Loop[], { table, arrays }: Bindings): Compiled {
  const data: Data = { source: emit(loops), table: table.data, arrays }
  return { image: { data, link }, entry: link(data) }
}

/** The plainest evaluation, one cell and one operation at a time: for debugging, and the oracle of the tests. */
export function jsBackend(): Backend {
  return { name: 'js', heap: new SharedHeap(), compile: compileJs }
}
