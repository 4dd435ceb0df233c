import { erf } from './error-function.ts'

/** Scrambles 32 bits one to one, so that neighbouring inputs give unrelated outputs. */
function scrambled(bits: number): number {
  const first = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad)
  const second = Math.imul(first ^ (first >>> 15), 0x735a2d97)
  return (second ^ (second >>> 15)) >>> 0
}

/** Numbers that are uniform between 0 and 1, and never either. The same whole `seeds` give the same ones everywhere. */
export function seededRandom(...seeds: readonly number[]): () => number {
  const key = seeds.reduce((mixed, seed) => scrambled(scrambled(mixed + 0x9e3779b9) ^ seed), 0)
  let count = 0
  return () => (scrambled(scrambled(++count) ^ key) + 0.5) / 2 ** 32
}

/** The value below which a share of the standard normal distribution lies, by Newton's method. */
export function normalQuantile(share: number): number {
  // This start lies nearer the middle than the answer, from where the steps never overshoot.
  let x = Math.sign(share - 0.5) * Math.sqrt((-Math.PI / 2) * Math.log(4 * share * (1 - share)))
  for (let steps = 0, change = 1; steps < 30 && Math.abs(change) > 1e-6; steps++) {
    change = (share - (1 + erf(x / Math.SQRT2)) / 2) * Math.sqrt(2 * Math.PI) * Math.exp(x ** 2 / 2)
    x += change
  }
  return x
}
