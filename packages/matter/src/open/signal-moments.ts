/** The straight line that best fits a function of time over a step, and how far the function is from it and from being smooth. */

const INTERVALS = 16
/** Boole's rule, four times over. */
const WEIGHTS = Float64Array.from({ length: INTERVALS + 1 }, (_, n) =>
  n % INTERVALS === 0 ? 7 / 360 : [14, 32, 12, 32][n % 4] / 360,
)
/** The first and last samples lie this share of the step within it, so that a jump between two steps is in neither. */
const INSET = 1e-9
const GAUSS = Math.sqrt(3) / 6

export class SignalMoments {
  /** The line is mean + slope·x, for x from −1 to 1. */
  mean = 0
  slope = 0
  largest = 0
  /** The largest distance from the line, and the largest fourth difference. */
  bend = 0
  roughness = 0
  private readonly samples = new Float64Array(INTERVALS + 1)

  constructor(private readonly value: (time: number) => number) {}

  /** The line through the two Gauss points, which is enough for fourth order. */
  glance(time: number, duration: number): void {
    const early = this.value(time + (0.5 - GAUSS) * duration)
    const late = this.value(time + (0.5 + GAUSS) * duration)
    this.mean = (early + late) / 2
    this.slope = (late - early) / (4 * GAUSS)
  }

  /** All five numbers, from evenly spaced samples. */
  survey(time: number, duration: number): void {
    const { samples } = this
    for (let n = 0; n <= INTERVALS; n++)
      samples[n] = this.value(time + duration * Math.min(1 - INSET, Math.max(INSET, n / INTERVALS)))
    // Departures from one sample keep a constant exactly constant.
    const middle = samples[INTERVALS / 2]
    this.mean = middle
    this.slope = this.largest = this.bend = this.roughness = 0
    for (let n = 0; n <= INTERVALS; n++) {
      this.mean += WEIGHTS[n] * (samples[n] - middle)
      this.slope += 3 * WEIGHTS[n] * ((2 * n) / INTERVALS - 1) * (samples[n] - middle)
    }
    for (let n = 0; n <= INTERVALS; n++) {
      this.largest = Math.max(this.largest, Math.abs(samples[n]))
      this.bend = Math.max(this.bend, Math.abs(samples[n] - this.mean - this.slope * ((2 * n) / INTERVALS - 1)))
      if (n < 4) continue
      const difference = samples[n] + samples[n - 4] - 4 * (samples[n - 1] + samples[n - 3]) + 6 * samples[n - 2]
      this.roughness = Math.max(this.roughness, Math.abs(difference))
    }
  }
}
