import type { Loop } from '../../loop.ts'
import { SHORT_ROW } from './plain-loop.ts'
import { isContiguous } from './vector-loop.ts'

/** How a loop is written in C: on numbers, on vectors, or as a product in blocks. */
export function formOf(loop: Loop): 'plain' | 'vector' | 'blocked' {
  const { isPass, isProduct, inner, pointers, values, precision } = loop
  const isShort = isProduct ? pointers.every((pointer) => pointer.inner === 0) : inner <= SHORT_ROW
  if (isPass || isShort || !isContiguous(loop)) return 'plain'
  const isUniform = pointers.every((pointer) => pointer.precision === precision)
  return isProduct && isUniform && values.every(({ kind }) => kind !== 'gather') ? 'blocked' : 'vector'
}
