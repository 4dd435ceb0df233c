/** Where the controls that a design has found differ from what their options seem to promise. */
import { brief } from '@psilux/core'
import { dot } from '@psilux/numerics'
import { LEAKAGE, shareOutside } from './band.ts'
import type { PulseShaper } from './shaper.ts'

/** The error of straight lines between the samples of a curve that is worth a warning, relative to the curve. */
const COARSE = 3e-3
/** The same for the share of a shaper's energy that falls outside the duration. */
const SPILT = 0.01
/** The same for the divisor of a formula. */
const WEAKENED = 1.001

/** A chord misses a curve by a twelfth of its second difference, on average. */
function chordError(row: Float64Array): number {
  const bends = row.subarray(2).map((next, n) => (next - 2 * row[n + 1] + row[n]) / 12)
  return Math.sqrt(dot(bends, bends) / dot(row, row))
}

/** A warning for each. */
export function* shortfallsOf(shaper: PulseShaper, point: readonly number[]): Generator<string> {
  const { set, fields } = shaper
  for (const [n, { name, formula, limits }] of set.controls.entries()) {
    const { band, leakage = LEAKAGE, transfer } = limits
    const pixels = shaper.pixels[n]
    if (!(band || transfer || formula || pixels)) continue
    const { signals, divisors } = shaper.shape(point)
    const { sent } = signals[n]
    const outside = band ? shareOutside(sent, [band[0] * fields.interval, band[1] * fields.interval]) : 0
    if (outside > 1.01 * leakage) {
      const cause = shaper.hasSineBand
        ? 'The stored state has no strict band: start afresh for one.'
        : limits.hold || transfer
          ? 'The band holds for the values of the generator, and its steps or its line add the rest: raise "leakage" to allow for that, or filter more.'
          : 'So short a pulse has too few shapes in so narrow a band: lengthen it, or raise "leakage".'
      yield `The control ${name} has ${brief(outside, 2)} of its energy outside the band. ${cause}`
    }
    const error = (transfer || formula || pixels) && !fields.isHeld[n] ? chordError(sent) : 0
    if (error > COARSE)
      yield `The design takes the control ${name} as linear between samples, which misses its curve by ${brief(error, 2)} of its size. Give more than ${fields.samples} "samples".`
    if (formula && divisors[n] > WEAKENED)
      yield `To keep its limits, the control ${name} is ${brief(1 / divisors[n], 4)} times its formula. Send that, or narrow the parameters' ranges.`
    if (!pixels) continue
    const variables = shaper.variablesOf(n, point)
    const [light] = pixels.values(variables)
    const spilt = 1 - (dot(light, light) * shaper.paths[n].period) / pixels.energy(variables)
    if (spilt > SPILT)
      yield `The pixels of the control ${name} send ${brief(spilt, 2)} of their energy outside the duration, where the design does not see it. Lengthen the duration round the pulse that enters, or give fewer pixels.`
  }
}
