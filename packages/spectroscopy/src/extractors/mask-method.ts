/**
 * The mask method (Chelkowski, Foisy and Bandrauk 1998; De Giovannini et al. 2012). At intervals, the part of ψ outside
 * a mask M leaves the grid for good, and goes on as Volkov waves:
 *
 *     b ← exp(−iΦ) b + F[(1 − M)ψ],   ψ ← Mψ.
 *
 * The more often the mask acts, the steeper an absorber it is, and the more slow electrons it reflects.
 */
import { definePlugin, type MatterSystem, matterSystem, type Time, type WaveAbsorber } from '@psilux/core'
import { expr, kernel } from '@psilux/kernels'
import { ElectronCounter } from '../photoelectrons/electron-counter.ts'
import type { Emitter } from '../photoelectrons/emitter.ts'
import {
  type Extraction,
  type Extractor,
  extracting,
  type MaskOptions,
  maskShape,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { MomentumGrid } from '../photoelectrons/momentum-grid.ts'
import { Volkov } from '../photoelectrons/volkov.ts'

/** The options of {@link maskMethod}. */
export interface MaskMethodOptions extends MaskOptions {
  /** How often the mask acts, to the nearest step. Default: ten times while the fastest electron crosses it. */
  readonly interval?: Time
}

/** Tells other plugins where a mask acts. */
export function claimOutside(matter: MatterSystem, radius: number): WaveAbsorber {
  const absorber: WaveAbsorber = {
    summary: "an extractor's mask",
    spares: ({ x, y, z }) => Math.hypot(x, y, z) <= radius,
  }
  matter.addAbsorber(absorber)
  return absorber
}

/** The steps between two actions of a mask: by default so many `times` while the fastest electron crosses it. */
export function maskSteps(
  emitter: Emitter,
  { width, maxEnergy, interval, times }: { width: number; maxEnergy: number; interval?: number; times: number },
): number {
  const crossing = (): number => width / emitter.speed(maxEnergy)
  const every = emitter.stepsIn(interval, crossing() / times)
  const format = (time: number): string => emitter.context.units.format(time, 'time')
  emitter.audit.forbid(() =>
    every * emitter.step > crossing() / 2
      ? [
          `The mask acts every ${format(every * emitter.step)}, and the fastest electrons cross it in ${format(crossing())}.`,
          'Widen it, or shorten "interval" and the step to a tenth of that.',
        ]
      : undefined,
  )
  return every
}

/** Photoelectrons from a mask that takes them off the grid. It is the absorber too. */
export const maskMethod: (options: MaskMethodOptions) => Extractor = definePlugin({
  name: 'maskMethod',
  requires: { on: matterSystem },
  options: (kit) => ({ ...maskShape(kit), interval: kit.quantity('time', 'positive').optional() }),
  setup(context, { on: matter, radius, width, interval, ...range }) {
    const own = claimOutside(matter, radius)
    return extracting(matter, context, (emitter): Extraction => {
      const { psi, nodes } = emitter
      emitter.requireRoom('The mask', radius + width, { own })
      emitter.requireBeyondQuiver(radius)
      const every = maskSteps(emitter, { ...range, width, interval, times: 10 })
      const overwritten = emitter.motion.overwriter()
      const [momenta, volkov] = [new MomentumGrid(emitter, range), new Volkov(emitter, every)]
      const amplitudes = emitter.declare('amplitudes', momenta.box)
      const mask = emitter.tabulate(emitter.mask(radius, width))
      const leaving = momenta.transform(psi.times(expr(1).minus(mask)).times(emitter.frame))
      const flight = volkov.factor(momenta.box, momenta.phasePerCell)
      const program = context.engine.program([
        ...leaving.before,
        ...flight.before,
        kernel(emitter.block(momenta.box), amplitudes.set(amplitudes.times(flight.value).plus(leaving.value))),
        kernel(emitter.block(), psi.set(psi.times(mask))),
      ])
      const counter = new ElectronCounter(emitter, {
        radius: radius + width / 2,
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
        },
        collect() {
          matter.state()
          return (orbital) => momenta.spectrum(amplitudes, orbital)
        },
        review: (spectrum) => counter.review(spectrum),
      }
    })
  },
  measurables: (define) => spectrumMeasurables(define),
})
