/** ε(ω) = ε∞ + Σ (a − iωb)/(ω₀² − ω² − iγω), the form of every fit. Frequencies are in units of the band's highest. */
import type { ComplexNumber } from '@psilux/core'
import type { ComplexArray } from '@psilux/numerics'

/** A term (weight − iω slope)/(resonance² − ω² − i damping ω). */
export interface Pole {
  readonly weight: number
  /** Default: 0, as for Drude and Lorentz poles. */
  readonly slope?: number
  readonly resonance: number
  readonly damping: number
}

/** ε∞ and poles. */
export interface Model {
  readonly epsilon: number
  readonly poles: readonly Pole[]
}

/** Faster poles would shorten the time step, and within the band they look like ε∞. */
export const FASTEST = 8
/** The parameters of each pole: its weight, its slope, and the logarithms of its resonance and damping. */
export const PER_POLE = 4

/** The permittivity. Its derivatives by the parameters go to `slopes`, if given. */
export function permittivityOf({ epsilon, poles }: Model, omega: number, slopes?: ComplexArray): ComplexNumber {
  let [re, im] = [epsilon, 0]
  for (let n = 0; n < poles.length; n++) {
    const { weight, slope = 0, resonance, damping } = poles[n]
    const detuning = resonance * resonance - omega * omega
    const loss = damping * omega
    const lineRe = detuning / (detuning * detuning + loss * loss)
    const lineIm = loss / (detuning * detuning + loss * loss)
    const termRe = weight * lineRe + omega * slope * lineIm
    const termIm = weight * lineIm - omega * slope * lineRe
    re += termRe
    im += termIm
    if (!slopes) continue
    // The term's derivative by its denominator, but for the sign.
    const bendRe = termRe * lineRe - termIm * lineIm
    const bendIm = termRe * lineIm + termIm * lineRe
    const stiffening = -2 * resonance * resonance
    slopes.re.set([lineRe, omega * lineIm, stiffening * bendRe, -loss * bendIm], 1 + PER_POLE * n)
    slopes.im.set([lineIm, -omega * lineRe, stiffening * bendIm, loss * bendRe], 1 + PER_POLE * n)
  }
  if (slopes) slopes.re[0] = 1
  return [re, im]
}
