/** The control fields: linear between evenly spaced samples and zero outside them, exactly as `sampledPulse` has it. */
export class SampledFields {
  readonly interval: number

  constructor(
    /** The number of fields. A list of values holds one field's samples after another's. */
    readonly controls: number,
    readonly samples: number,
    readonly duration: number,
  ) {
    this.interval = duration / (samples - 1)
  }

  /** When each sample is taken. */
  get times(): number[] {
    return Array.from({ length: this.samples }, (_, n) => (this.duration * n) / (this.samples - 1))
  }

  /** Sets the first entries of `areas` to factor × ∫E dt between two times. */
  integrate(values: ArrayLike<number>, from: number, to: number, factor: number, areas: Float64Array): void {
    const { controls, samples, interval } = this
    const lo = Math.max(0, from / interval)
    const hi = Math.min(samples - 1, to / interval)
    for (let control = 0; control < controls; control++) areas[control] = 0
    for (let n = Math.floor(lo); n < hi; n++) {
      const a = Math.max(lo - n, 0)
      const b = Math.min(hi - n, 1)
      const length = factor * interval * (b - a)
      for (let control = 0, at = n; control < controls; control++, at += samples)
        areas[control] += length * (values[at] + ((a + b) / 2) * (values[at + 1] - values[at]))
    }
  }

  /** The transpose: adds to `gradient` what the derivatives by those areas make of each sample. */
  distribute(gradient: Float64Array, from: number, to: number, factor: number, slopes: Float64Array): void {
    const { controls, samples, interval } = this
    const lo = Math.max(0, from / interval)
    const hi = Math.min(samples - 1, to / interval)
    for (let n = Math.floor(lo); n < hi; n++) {
      const a = Math.max(lo - n, 0)
      const b = Math.min(hi - n, 1)
      const length = factor * interval * (b - a)
      for (let control = 0, at = n; control < controls; control++, at += samples) {
        gradient[at] += length * slopes[control] * (1 - (a + b) / 2)
        gradient[at + 1] += (length * slopes[control] * (a + b)) / 2
      }
    }
  }
}
