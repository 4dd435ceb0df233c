import type { Place, Value } from '../../loop.ts'
import type { Frame } from './frame.ts'
import { TYPES } from './prelude.ts'

/** Compilers have shuffles for rows with strides up to this, and take other rows a cell at a time. */
const SHUFFLED = 16
/** A row this short is the size of a system, such as its number of levels, and its loop is unrolled. */
export const SHORT_ROW = 4

/** A loop on numbers, for the compiler to vectorise if it can. A sum takes its terms in order. */
export function plainLoop(frame: Frame): string[] {
  const { loop, real } = frame
  const { pointers, values, stores } = loop
  const element = (place: Place): string => {
    const { inner } = pointers[place.pointer]
    const stride = Math.abs(inner) <= SHUFFLED ? inner : frame.size('inner stride', inner)
    return `p${place.pointer}[${frame.distances(place).join(' + ')}${inner === 0 ? '' : ` + j * ${stride}`}]`
  }
  const listed = (place: Place, at: number): string =>
    `p${place.pointer}[${frame.distances(place).join(' + ')} + (index_t)v${at}]`
  const declare = (isVarying: boolean): string[] =>
    values.flatMap((value: Value, v) => {
      if (value.kind === 'constant' || value.varying !== isVarying) return []
      if (value.kind === 'load') return `const ${real} v${v} = ${element(value)};`
      if (value.kind === 'gather') return `const ${real} v${v} = ${listed(value, value.at)};`
      const operands = value.operands.map((operand) => `v${operand}`)
      return `const ${real} v${v} = ${frame.operate(value.operator, operands)};`
    })
  const sums = stores.flatMap(({ reduce }, s) => (reduce ? [`s${s}`] : []))
  const isScatter = stores.some(({ at }) => at !== undefined)
  return [
    `${loop.outer.map((_, axis) => frame.over(axis)).join(' ')} {`,
    ...pointers.map(({ precision }, p) => `${TYPES[precision]} *const p${p} = b${p} + (${frame.offset(p)});`),
    ...declare(false),
    ...sums.map((sum) => `${real} ${sum} = 0;`),
    isScatter ? '' : sums.length > 0 ? '#pragma GCC ivdep' : '#pragma omp simd',
    `for (index_t j = 0; j < ${loop.inner <= SHORT_ROW ? loop.inner : frame.size('inner', loop.inner)}; j++) {`,
    ...declare(true),
    ...stores.map((store, s) => {
      if (store.at !== undefined) return `${listed(store, store.at)} += v${store.value};`
      return store.reduce ? `s${s} += v${store.value};` : `${element(store)} = v${store.value};`
    }),
    '}',
    ...stores.flatMap((store, s) => (store.reduce ? [`${element(store)} += s${s};`] : [])),
    '}',
  ]
}
