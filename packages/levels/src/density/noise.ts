/**
 * A weak field of white noise on each atom, along each of its dipoles. Each step turns an atom by an angle of its own, so the
 * state stays positive. The angles come from Park and Miller's generator, x ← 48271x mod (2³¹ − 1), which is exact in double
 * precision, and whose x is declared state.
 */
import { AXIS_NAMES, type OptionKit, type PluginContext, type Quantity } from '@psilux/core'
import { type Box, type Expr, floor, type Statement, type View } from '@psilux/kernels'
import { seededRandom } from '@psilux/numerics'

/** A random field that starts a laser, in place of spontaneous emission. */
export interface FieldNoise {
  /** The rate at which it would, by itself, flip the strongest transition of each dipole. Keep it far below all others. */
  readonly rate: Quantity
  /** A whole number. The same seed gives the same bits. Default: 0. */
  readonly seed?: number
}

const [MULTIPLIER, MODULUS] = [48271, 2 ** 31 - 1]

export const noiseSchema = ({ z, object, quantity }: OptionKit) =>
  object({ rate: quantity('rate', 'positive'), seed: z.int().default(0) })

/** The noise along one direction. */
export class Noise {
  private readonly generator: View
  private readonly range: number

  constructor(
    { rate, seed }: { readonly rate: number; readonly seed: number },
    { direction, largest }: { readonly direction: number; readonly largest: number },
    box: Box,
    step: number,
    { store, units }: PluginContext,
  ) {
    const random = seededRandom(seed, Math.floor(seed / 2 ** 32), direction)
    this.generator = store.array(`noise along ${AXIS_NAMES[direction]}`, box)
    this.generator.fill(() => 1 + Math.floor(random() * (MODULUS - 1)))
    // A uniform number has a twelfth of its range's square as its variance.
    this.range = largest > 0 ? (units.hbar * Math.sqrt(12 * rate * step)) / largest : 0
  }

  /** Each atom's next change of A, and the statement that moves its generator on. `lay` fits an array to the kernel. */
  draw(lay: (array: View) => View): { change: Expr; statement: Statement } {
    const product = lay(this.generator).times(MULTIPLIER)
    const next = product.minus(floor(product.times(1 / MODULUS)).times(MODULUS))
    return { change: next.minus(MODULUS / 2).times(this.range / MODULUS), statement: lay(this.generator).set(next) }
  }
}
