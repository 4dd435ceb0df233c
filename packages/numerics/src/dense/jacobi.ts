/** The eigensystem of a small Hermitian matrix, by cyclic rotations (Jacobi 1846). It converges quadratically. */

const MOST_SWEEPS = 60

/** Replaces rows p and q by c·p − s·q and s*·p + c·q. */
function rotate(first: Float64Array, second: Float64Array, c: number, re: number, im: number): void {
  for (let k = 0; k < first.length; k += 2) {
    const a = first[k]
    const b = first[k + 1]
    const x = second[k]
    const y = second[k + 1]
    first[k] = c * a - re * x + im * y
    first[k + 1] = c * b - re * y - im * x
    second[k] = c * x + re * a + im * b
    second[k + 1] = c * y + re * b - im * a
  }
}

/**
 * Eigenvalues, ascending, and the orthonormal vector of each. Rows and vectors hold real and imaginary parts in turn.
 * A diagonal matrix keeps its basis, and equal entries their order.
 */
export function jacobi(matrix: readonly ArrayLike<number>[]): { values: number[]; vectors: Float64Array[] } {
  const rows = matrix.map((row) => Float64Array.from(row))
  const vectors = rows.map((row, n) => row.map((_, k) => Number(k === 2 * n)))
  const scale = rows.reduce((most, row) => row.reduce((all, part) => Math.max(all, Math.abs(part)), most), 0)
  const annul = (p: number, q: number): boolean => {
    const [re, im] = [rows[p][2 * q] / scale, rows[p][2 * q + 1] / scale]
    const size = Math.sqrt(re * re + im * im)
    if (!(size > 1e-17)) return false
    const [low, high] = [rows[p][2 * p], rows[q][2 * q]]
    const angle = Math.atan((2 * size * scale) / (high - low)) / 2
    const [c, s] = [Math.cos(angle), Math.sin(angle) / size]
    rotate(rows[p], rows[q], c, s * re, s * im)
    rotate(vectors[p], vectors[q], c, s * re, -s * im)
    for (let k = 0; k < rows.length; k++) {
      if (k === p || k === q) continue
      rows[k][2 * p] = rows[p][2 * k]
      rows[k][2 * p + 1] = -rows[p][2 * k + 1]
      rows[k][2 * q] = rows[q][2 * k]
      rows[k][2 * q + 1] = -rows[q][2 * k + 1]
    }
    const shift = (s / c) * size * size * scale
    rows[p][2 * p] = low - shift
    rows[q][2 * q] = high + shift
    rows[p][2 * p + 1] = rows[q][2 * q + 1] = 0
    rows[p][2 * q] = rows[p][2 * q + 1] = rows[q][2 * p] = rows[q][2 * p + 1] = 0
    return true
  }
  for (let sweep = 0, isDone = false; sweep < MOST_SWEEPS && !isDone; sweep++) {
    isDone = true
    for (let p = 0; p < rows.length; p++) for (let q = p + 1; q < rows.length; q++) if (annul(p, q)) isDone = false
  }
  const order = [...rows.keys()].sort((j, k) => rows[j][2 * j] - rows[k][2 * k])
  return { values: order.map((n) => rows[n][2 * n]), vectors: order.map((n) => vectors[n]) }
}
