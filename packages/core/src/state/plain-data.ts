/** Whether a tape can store a measured value, and give an equal one back. */
export function isPlainData(value: unknown, depth: number = 0): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function' && typeof value !== 'symbol'
  if (ArrayBuffer.isView(value)) return !(value.buffer instanceof SharedArrayBuffer)
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
  return isPlain && depth < 16 && Object.values(value).every((item) => isPlainData(item, depth + 1))
}
