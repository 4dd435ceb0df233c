import { AXIS_NAMES, DIRECTIONS, refuse, type UniformDrive } from '@psilux/core'
import { Drives } from '@psilux/matter'
import type { Model } from './model.ts'

const SAMPLES = 50_000

/** The pulses on an atom. Times are in the simulation's units, and all else in atomic ones. */
export class Light {
  readonly drives: readonly UniformDrive[]
  private readonly sum: Drives

  constructor(private readonly model: Model) {
    this.sum = new Drives(model.directions, () => model.scales.time, model.units)
    this.drives = this.sum.all
  }

  add(drive: UniformDrive): void {
    const { directions, isLine } = this.model
    if (!directions.includes(drive.direction)) {
      const name = AXIS_NAMES[drive.direction]
      const remedy = `Give the atom "along" with ${isLine ? 'the axis' : 'every axis'} of the field, here "${name}".`
      refuse(`The field points along ${name}, for which the atom has no states.`, remedy, 'unsupported')
    }
    this.sum.add(drive)
  }

  get isOn(): boolean {
    return this.drives.length > 0
  }

  /** When the last pulse is over. */
  get end(): number {
    return Math.max(0, ...this.drives.map(({ end }) => end))
  }

  potential(direction: number, time: number): number {
    const { charge, momentum } = this.model.scales
    return (this.sum.total('potential', direction, time) * charge) / momentum
  }

  field(direction: number, time: number): number {
    const { charge, length, energy } = this.model.scales
    return (this.sum.total('field', direction, time) * charge * length) / energy
  }

  /** A bound on |A|. */
  peak(): number {
    const { charge, momentum } = this.model.scales
    return (Math.hypot(...DIRECTIONS.map((direction) => this.sum.peak('potential', direction, 0))) * charge) / momentum
  }

  /**
   * ∫(I/ω)ᴺdt, for the intensity I = c(E² + ω²A²)/8π of the envelope and the mean frequency ω² = ∫E²dt/∫A²dt. A yield
   * over this is the cross-section for N photons.
   */
  exposure(photons: number): number {
    const { units, scales } = this.model
    const { end } = this
    const start = Math.max(0, Math.min(...this.drives.map((drive) => drive.start)))
    const step = (end - start) / SAMPLES
    const [fields, potentials] = (['field', 'potential'] as const).map((of) =>
      Array.from({ length: end > start && end < Infinity ? SAMPLES : 0 }, (_, n) =>
        DIRECTIONS.reduce((sum, direction) => sum + this[of](direction, start + (n + 1 / 2) * step) ** 2, 0),
      ),
    )
    const omega = Math.sqrt(fields.reduce((a, b) => a + b, 0) / potentials.reduce((a, b) => a + b, 0))
    if (!(omega > 0))
      refuse('A cross-section needs a pulse that ends.', 'Add a drive with one, such as sineSquaredPulse().')
    const flux = (units.c * scales.time) / (scales.length * 8 * Math.PI * omega)
    const sum = fields.reduce((all, field, n) => all + (flux * (field + omega ** 2 * potentials[n])) ** photons, 0)
    return (sum * step) / scales.time
  }
}
