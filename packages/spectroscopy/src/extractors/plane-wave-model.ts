/**
 * One-photon emission into plane waves (Puschnig et al. 2009), to first order in the field. An orbital φ of energy ε
 * gives
 *
 *     b(p) = (i/mħ) p·Ã(ω) φ̃(p),   Ã(ω) = ∫qA exp(iωt) dt,   ħω = p²/2m − ε.
 *
 * It leaves out the potential's pull on the electron as that leaves, so it gives shapes and nodes better than yields.
 */
import { definePlugin, matterSystem, refuse } from '@psilux/core'
import { abs, boxOf, Complex, expr, ifLess, kernel, sin, sizeOf } from '@psilux/kernels'
import type { Emitter } from '../photoelectrons/emitter.ts'
import {
  type Extraction,
  type Extractor,
  type ExtractorOptions,
  extracting,
  rangeShape,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { lineOf } from '../photoelectrons/lines.ts'
import { MomentumGrid } from '../photoelectrons/momentum-grid.ts'

/** The field is sampled this often in a period of the highest frequency, its own included. */
const SAMPLES = 8

/** ⟨φ|H|φ⟩ of each orbital without fields, on a block's first axis. */
function energiesOf({ matter, psi, context, motion }: Emitter) {
  const energies = context.engine.array(boxOf(motion.occupations.length))
  const each = energies.arrange([0, null, null, null, null])
  context.engine
    .program(matter.bare.apply(psi, (h) => [each.sum(psi.conjugate().times(h).re.times(matter.bare.weight))]))
    .run()
  return { each, lowest: Math.min(...energies.read()) }
}

/** The spectrum that the initial orbitals would give with plane waves as final states. It needs no run. */
export const planeWaveModel: (options: ExtractorOptions) => Extractor = definePlugin({
  name: 'planeWaveModel',
  requires: { on: matterSystem },
  options: rangeShape,
  setup: (context, { on: matter, ...range }) =>
    extracting(matter, context, (emitter): Extraction => {
      const { engine, units } = context
      const { axes, laser, motion } = emitter
      if (!laser.isForeseen)
        refuse(
          'The plane-wave model takes no steps, so it cannot learn the field of a coupler or a feedback law.',
          'Record that field and play it back through sampledPulse(), or use surfaceFlux().',
          'unsupported',
        )
      if (!(laser.end > 0 && laser.end < Infinity))
        refuse('The plane-wave model needs a pulse that ends.', 'Add drive() with one, such as sineSquaredPulse().')
      const momenta = new MomentumGrid(emitter, range)
      const block = emitter.block(momenta.box)
      const orbitals = momenta.transform(emitter.psi)
      const levels = energiesOf(emitter)
      const along = axes.map((axis) => lineOf(engine, momenta.box, axis.direction, (n) => momenta.momentum(axis, n)))
      const frequency = along
        .reduce((sum, p) => sum.plus(p.times(p).over(2 * motion.mass)), levels.each.negate())
        .over(units.hbar)
      const own = Math.max(...motion.drives.map(({ fastest }) => fastest ?? Math.PI / emitter.step / SAMPLES))
      const highest = own + (axes.length * range.maxEnergy - levels.lowest) / units.hbar
      const count = Math.ceil((SAMPLES * highest * laser.end) / (2 * Math.PI))
      const interval = laser.end / count

      // Ã is the transform of the force qE, over iω. Its sum over time goes by Horner's rule, from the last sample back.
      const forces = axes.map(({ direction }) =>
        engine
          .array(boxOf(count))
          .fill(
            ([n]) =>
              laser.momentum(direction, (count - n) * interval) - laser.momentum(direction, (count - n - 1) * interval),
          )
          .sweep(0),
      )
      engine.expect(32 * sizeOf(block))
      const [turn, amplitudes] = [engine.complexArray(block), engine.complexArray(block)]
      const push = along.map((p, n) => p.times(forces[n])).reduce((sum, term) => sum.plus(term))
      engine.program([...orbitals.before, kernel(block, turn.set(Complex.phase(frequency.times(interval))))]).run()
      engine.program([kernel(block, amplitudes.set(amplitudes.times(turn).plus(new Complex(push))))]).run(count)
      // Differences of A over an interval hold the factor 2 sin(ωτ/2)/τ in the place of ω.
      const rate = sin(frequency.times(interval / 2)).times((2 * motion.mass * units.hbar) / interval)
      const factor = ifLess(abs(rate), 1e-300, 0, expr(1).over(rate))
      engine.program([kernel(block, amplitudes.set(amplitudes.times(orbitals.value).times(factor)))]).run()
      return { collect: () => (orbital) => momenta.spectrum(amplitudes, orbital) }
    }),
  measurables: (define) => spectrumMeasurables(define),
})
