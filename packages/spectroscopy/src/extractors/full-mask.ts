/**
 * The full mask method (De Giovannini et al. 2012). The wave is the sum of ψ on the grid and of an outer wave χ, which
 * moves freely in a larger, periodic box. At intervals a mask M shares the sum out anew, so electrons may return:
 *
 *     Ψ = ψ + U₀χ,   ψ ← MΨ,   χ ← (1 − M)Ψ.
 *
 * It is exact where the potential vanishes under the mask's slope, until χ wraps around. A grid that ends right at the
 * mask adds errors of about 10⁻⁵ of the spectrum's peak.
 */
import { definePlugin, matterSystem, type Time } from '@psilux/core'
import { expr, kernel } from '@psilux/kernels'
import { ElectronCounter } from '../photoelectrons/electron-counter.ts'
import {
  type Extraction,
  type Extractor,
  extracting,
  type MaskOptions,
  maskShape,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { freeFlight, paddedBox, reviewWrapping } from '../photoelectrons/outer-box.ts'
import { Rim } from '../photoelectrons/rim.ts'
import { Volkov } from '../photoelectrons/volkov.ts'
import { claimOutside, maskSteps } from './mask-method.ts'
import { transformer } from './passive-mask.ts'

/** The options of {@link fullMask}. */
export interface FullMaskOptions extends MaskOptions {
  /** How many times longer than the grid the outer box is, at least. It must hold the electrons until the run ends. */
  readonly padding: number
  /** How often the mask acts, to the nearest step. Default: twenty times while the fastest electron crosses it. */
  readonly interval?: Time
}

/** Photoelectrons from a mask through which they leave the grid and may come back. It is the absorber too. */
export const fullMask: (options: FullMaskOptions) => Extractor = definePlugin({
  name: 'fullMask',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...maskShape(kit),
    padding: kit.z.number().gt(1),
    interval: kit.quantity('time', 'positive').optional(),
  }),
  setup(context, { on: matter, radius, width, padding, interval, ...range }) {
    const own = claimOutside(matter, radius)
    return extracting(matter, context, (emitter): Extraction => {
      const { psi, nodes, frame } = emitter
      emitter.requireRoom('The mask', radius + width, { own })
      const every = maskSteps(emitter, { ...range, width, interval, times: 20 })
      const overwritten = emitter.motion.overwriter()
      const [box, volkov] = [paddedBox(emitter, padding), new Volkov(emitter, every)]
      const outer = emitter.declare('outer wave', box)
      const mask = emitter.tabulate(emitter.mask(radius, width))
      const whole = outer.plus(psi.times(frame))
      const program = context.engine.program([
        ...freeFlight(emitter, volkov, box)(outer, outer),
        kernel(emitter.block(), [
          ...psi.set(whole.times(mask).times(frame.conjugate())),
          ...outer.set(whole.times(expr(1).minus(mask))),
        ]),
      ])
      const collect = transformer(emitter, range, outer, box)
      const rim = new Rim(emitter, 'time at the edge', outer, box)
      const reach = radius + width
      const counter = new ElectronCounter(emitter, {
        radius: reach,
        free: radius,
        wave: psi,
        box: nodes,
        inside: expr(1),
      })
      return {
        every,
        afterStep(time) {
          emitter.setTime(time)
          volkov.span(every, time)
          program.run()
          overwritten()
          rim.look(every * emitter.step)
        },
        collect() {
          matter.state()
          return collect()
        },
        review: (spectrum) => reviewWrapping(emitter, rim, padding, counter.review(spectrum)),
      }
    })
  },
  measurables: (define) => spectrumMeasurables(define),
})
