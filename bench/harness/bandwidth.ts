import { library } from './peers.ts'
import { cpuSeconds, inTurns } from './timing.ts'

/** Two arrays of this length are far larger than any cache. */
const LENGTH = 2 ** 26
const ROUNDS = 2 ** 24

/** The bytes a second that one core reads and writes, in a ← a + sb. */
export async function bandwidth(): Promise<number> {
  const stream = library('stream').func('void stream(double *, const double *, long)')
  const [a, b] = [1, 2].map((value) => new Float64Array(LENGTH).fill(value))
  const { seconds } = await inTurns(9, { seconds: () => cpuSeconds(() => stream(a, b, LENGTH)) })
  return (24 * LENGTH) / seconds
}

/** The operations a second of one core, in independent multiply-adds on its widest vectors in double precision. */
export async function arithmeticPeak(): Promise<number> {
  const multiplyAdd = library('peak', '-ffp-contract=fast').func('double multiply_add(long)')
  const { seconds } = await inTurns(9, { seconds: () => cpuSeconds(() => multiplyAdd(ROUNDS)) })
  return multiplyAdd(ROUNDS) / seconds
}
