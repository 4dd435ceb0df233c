/** Spherical harmonics and their coupling, with the phases of Condon and Shortley (1935). */

const LOG_FACTORIALS = [0]

function logFactorials(...numbers: readonly number[]): number {
  let sum = 0
  for (const n of numbers) {
    for (let k = LOG_FACTORIALS.length; k <= n; k++) LOG_FACTORIALS.push(LOG_FACTORIALS[k - 1] + Math.log(k))
    sum += LOG_FACTORIALS[n]
  }
  return sum
}

/** (−1)ⁿ */
export const signOf = (n: number): number => (n % 2 === 0 ? 1 : -1)

/** ⟨a α, b β | c α+β⟩, by the sum of Racah (1942). */
export function clebschGordan(a: number, alpha: number, b: number, beta: number, c: number): number {
  const gamma = alpha + beta
  const sides = [a + b - c, a - b + c, b + c - a, a + alpha, a - alpha, b + beta, b - beta, c + gamma, c - gamma]
  if (sides.some((side) => side < 0)) return 0
  const scale = (Math.log(2 * c + 1) + logFactorials(...sides) - logFactorials(a + b + c + 1)) / 2
  let sum = 0
  for (let k = Math.max(0, b - c - alpha, a - c + beta); k <= Math.min(a + b - c, a - alpha, b + beta); k++) {
    const below = logFactorials(k, a + b - c - k, a - alpha - k, b + beta - k, c - b + alpha + k, c - a - beta + k)
    sum += signOf(k) * Math.exp(scale - below)
  }
  return sum
}

/** ⟨to, m + q| C_λq |from, m⟩, where C_λq = √(4π/(2λ + 1)) Y_λq. */
export function gaunt(to: number, from: number, m: number, lambda: number, q: number): number {
  if ((to + from + lambda) % 2 !== 0) return 0
  const reduced = Math.sqrt((2 * from + 1) / (2 * to + 1)) * clebschGordan(from, 0, lambda, 0, to)
  return reduced * clebschGordan(from, m, lambda, q, to)
}

/** Y_lm(θ, 0) for l up to a degree, as a function of l and m. */
export function meridianHarmonics(cosine: number, degree: number): (l: number, m: number) => number {
  const sine = Math.sqrt(Math.max(0, 1 - cosine ** 2))
  const table: number[][] = []
  let top = 1 / Math.sqrt(4 * Math.PI)
  for (let m = 0; m <= degree; m++) {
    if (m > 0) top *= -Math.sqrt((2 * m + 1) / (2 * m)) * sine
    const step = (l: number): number => Math.sqrt((l * l - m * m) / (4 * l * l - 1))
    const column = [top]
    for (let l = m + 1; l <= degree; l++)
      column.push((cosine * column[l - m - 1] - (l > m + 1 ? step(l - 1) * column[l - m - 2] : 0)) / step(l))
    table.push(column)
  }
  return (l, m) => (m < 0 ? signOf(m) : 1) * table[Math.abs(m)][l - Math.abs(m)]
}
