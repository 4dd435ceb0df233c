/**
 * The exposure ∫(I/ω)ᴺdt, for the intensity I = c(E² + ω²A²)/8π of the envelope and the mean frequency
 * ω² = ∫E²dt/∫A²dt. A yield over it is the cross-section for N photons. Since ω is known only at the end, the integrals
 * of all products of powers of E² and A² are kept. The atoms of an ensemble add up. Atomic units.
 */
import { DIRECTIONS, type PluginContext, refuse } from '@psilux/core'
import type { Electrons } from '../electrons.ts'
import type { Range } from '../hamiltonian/space.ts'

export const MOST_PHOTONS = 6
const POWERS = MOST_PHOTONS + 1
/** The samples of pulses that are known in advance. */
const SAMPLES = 50_000

export class Exposure {
  /** ∫E²ʲA²ᵏdt by atom, j and k. Pulses that are known in advance are the same for all, and sampled when first needed. */
  private integrals: Float64Array | undefined

  constructor(
    private readonly electrons: Electrons,
    { store }: PluginContext,
  ) {
    const { light, space, clock } = electrons
    if (light.isForeseen) return
    const integrals = store.numbers('integrals of the intensity', space.atoms[1] * POWERS ** 2)
    this.integrals = integrals
    electrons.addMonitor({
      afterStep: (time) => {
        for (let atom = 0; atom < space.atoms[1]; atom++) this.add(integrals, atom, time - clock.step / 2, clock.step)
      },
    })
  }

  of(photons: number, [first, last]: Range): number {
    const { light, model } = this.electrons
    this.integrals ??= this.sampled()
    const { integrals } = this
    const integral = (j: number, k: number): number => {
      let sum = 0
      for (let atom = first; atom < last; atom++)
        sum += integrals[((light.isForeseen ? 0 : atom) * POWERS + j) * POWERS + k]
      return sum
    }
    const omega = Math.sqrt(integral(1, 0) / integral(0, 1))
    if (!(omega > 0))
      refuse('A cross-section needs a pulse that ends.', 'Add a drive with one, or run until a coupled one has passed.')
    let [sum, binomial] = [0, 1]
    for (let k = 0; k <= photons; k++) {
      sum += binomial * omega ** (2 * k) * integral(photons - k, k)
      binomial *= (photons - k) / (k + 1)
    }
    const { time, length } = model.scales
    return sum * ((model.units.c * time) / (length * 8 * Math.PI * omega)) ** photons
  }

  private sampled(): Float64Array {
    const { end, pulses } = this.electrons.light
    const start = Math.max(0, Math.min(...pulses.map((pulse) => pulse.start)))
    const step = (end - start) / SAMPLES
    const integrals = new Float64Array(POWERS ** 2)
    for (let n = 0; n < SAMPLES && step > 0 && step < Infinity; n++)
      this.add(integrals, 0, start + (n + 1 / 2) * step, step)
    return integrals
  }

  private add(integrals: Float64Array, atom: number, time: number, duration: number): void {
    const { light, model } = this.electrons
    let field = 0
    let potential = 0
    for (const direction of DIRECTIONS) {
      field += light.field(direction, time, atom) ** 2
      potential += light.potential(direction, time, atom) ** 2
    }
    for (let j = 0, row = duration / model.scales.time; j < POWERS; j++, row *= field)
      for (let k = 0, term = row; j + k < POWERS; k++, term *= potential)
        integrals[(atom * POWERS + j) * POWERS + k] += term
  }
}
