/** The controls: linear between evenly spaced samples or held after each, and zero outside them. */
export class SampledFields {
  readonly interval: number
  /** For each control, 1 if it is linear and 0 if it is held. */
  private readonly linear: Float64Array

  constructor(
    /** The number of fields. A list of values holds one field's samples after another's. */
    readonly controls: number,
    readonly samples: number,
    readonly duration: number,
    /** Whether each keeps a sample's value until the next. */
    readonly isHeld: readonly boolean[] = [],
  ) {
    this.interval = duration / (samples - 1)
    this.linear = Float64Array.from({ length: controls }, (_, control) => Number(!isHeld[control]))
  }

  /** When each sample is taken. */
  get times(): number[] {
    return Array.from({ length: this.samples }, (_, n) => (this.duration * n) / (this.samples - 1))
  }

  /** Half the derivative of ∫E²dt by each of a control's samples. */
  weighted(row: Float64Array, control: number): Float64Array {
    const { interval, samples } = this
    if (this.isHeld[control]) return row.map((own, n) => (n < samples - 1 ? own * interval : 0))
    const side = (own: number, other: number | undefined): number => (other === undefined ? 0 : 2 * own + other)
    return row.map((own, n) => ((side(own, row[n - 1]) + side(own, row[n + 1])) * interval) / 6)
  }

  /** Sets the first entries of `areas` to factor × ∫E dt between two times. */
  integrate(values: ArrayLike<number>, from: number, to: number, factor: number, areas: Float64Array): void {
    const { controls, samples, interval, linear } = this
    const lo = Math.max(0, from / interval)
    const hi = Math.min(samples - 1, to / interval)
    for (let control = 0; control < controls; control++) areas[control] = 0
    for (let n = Math.floor(lo); n < hi; n++) {
      const a = Math.max(lo - n, 0)
      const b = Math.min(hi - n, 1)
      const length = factor * interval * (b - a)
      for (let control = 0, at = n; control < controls; control++, at += samples)
        areas[control] += length * (values[at] + linear[control] * ((a + b) / 2) * (values[at + 1] - values[at]))
    }
  }

  /** The transpose: adds to `gradient` what the derivatives by those areas make of each sample. */
  distribute(gradient: Float64Array, from: number, to: number, factor: number, slopes: Float64Array): void {
    const { controls, samples, interval, linear } = this
    const lo = Math.max(0, from / interval)
    const hi = Math.min(samples - 1, to / interval)
    for (let n = Math.floor(lo); n < hi; n++) {
      const a = Math.max(lo - n, 0)
      const b = Math.min(hi - n, 1)
      const length = factor * interval * (b - a)
      for (let control = 0, at = n; control < controls; control++, at += samples) {
        const later = (linear[control] * (a + b)) / 2
        gradient[at] += length * slopes[control] * (1 - later)
        gradient[at + 1] += length * slopes[control] * later
      }
    }
  }
}
