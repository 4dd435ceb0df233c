/**
 * The sampling point method (Pohl, Reinhard and Suraud 2000). Far from the atom, and after the pulse, what passes a
 * point is an outgoing wave, so in d dimensions
 *
 *     d²P/dE dΩ = v r^(d−1) |ψ(r, E)|²,   ψ(r, E) = ∫ψ(r, t) exp(iEt/ħ) dt/√2πħ.
 *
 * The points lie on a sphere, where ψ is interpolated to sixth order.
 */
import { type ComplexNumber, definePlugin, type Length, matterSystem } from '@psilux/core'
import { boxOf, Complex, type ComplexView, expr, ifLess, type Kernel, kernel, withRange } from '@psilux/kernels'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { ElectronCounter } from '../photoelectrons/electron-counter.ts'
import type { Emitter } from '../photoelectrons/emitter.ts'
import {
  type Extraction,
  type Extractor,
  type ExtractorOptions,
  extracting,
  rangeShape,
  reviewRim,
  spectrumMeasurables,
} from '../photoelectrons/extractor.ts'
import { radiusOn } from '../photoelectrons/lines.ts'
import { Rim } from '../photoelectrons/rim.ts'

/** The options of {@link samplingPoint}. */
export interface SamplingPointOptions extends Omit<ExtractorOptions, 'points'> {
  /** The distance of the points from the origin. Electrons must not get there before the pulse is over. */
  readonly radius: Length
  /** The number of energies, which are evenly spaced in momentum. Default: 1000 in 1D, and else 200. */
  readonly points?: number
}

/** ψ is interpolated through twice this many nodes along each axis. */
const REACH = 3
/** The highest angular momentum that the directions resolve, by the number of axes. */
const DEGREES = [0, 0, 16, 6]
/** The share of the electrons that may pass while the field is on. */
const EARLY = 0.02

/** The kernels that interpolate ψ to each place. `samples` has the axes orbital, spin and place. */
function probes(emitter: Emitter, places: readonly (readonly number[])[], samples: ComplexView): Kernel[] {
  const { engine } = emitter.context
  const table = engine.array(boxOf(places.length, 3, 2 * REACH))
  const firsts = places.map((place) =>
    place.map((x, d) => Math.floor(emitter.matter.grid.axis(d)?.indexAt(x) ?? REACH - 1) + 1 - REACH),
  )
  table.fill(([place, d, node]) => {
    const at = (emitter.matter.grid.axis(d)?.indexAt(places[place][d]) ?? 0) - firsts[place][d]
    let weight = 1
    for (let other = 0; other < 2 * REACH; other++) if (other !== node) weight *= (at - other) / (node - other)
    return weight
  })
  return firsts.map((first, place) => {
    const weight = emitter.axes.reduce((product, { direction: d }) => {
      const line = table.slice(0, place).slice(0, d).shift(0, -first[d])
      return product.times(line.arrange([0, 1, 2].map((other) => (other === d ? 0 : null))))
    }, expr(1))
    const around = emitter.matter.grid.box(({ direction: d }) => [first[d], first[d] + 2 * REACH])
    const target = samples.map((part) => part.slice(2, place).arrange([0, 1, null, null, null]))
    return kernel(emitter.block(around), target.sum(emitter.psi.times(weight)))
  })
}

/** Photoelectrons from the time transform of ψ on a distant sphere. It leaves ψ alone, and needs an absorber beyond it. */
export const samplingPoint: (options: SamplingPointOptions) => Extractor = definePlugin({
  name: 'samplingPoint',
  requires: { on: matterSystem },
  options: (kit) => ({ ...rangeShape(kit), radius: kit.quantity('length', 'positive') }),
  setup: (context, { on: matter, radius, maxEnergy, points }) =>
    extracting(matter, context, (emitter): Extraction => {
      const { engine, store, units } = context
      const { psi, nodes, axes, motion, step } = emitter
      emitter.requireRoom('The sphere of sampling points', radius, { cells: REACH + 1 })
      emitter.requireBeyondQuiver(radius)
      const longest = (Math.PI * units.hbar) / (4 * maxEnergy)
      emitter.requireSampling(() => longest)
      const every = emitter.stepsIn(undefined, longest)
      const [count, degree] = [points ?? (axes.length === 1 ? 1000 : 200), DEGREES[axes.length]]
      const energies = Array.from({ length: count }, (_, n) => maxEnergy * ((n + 1) / count) ** 2)
      const names = axes.map(({ name }) => name)
      const places = PhotoelectronSpectrum.shellDirections(names, degree).map(({ x, y, z }) =>
        [x, y, z].map((part) => radius * part),
      )

      // The sums have the axes orbital, spin, place, 1 and energy.
      const block = emitter.block(boxOf(places.length, 1, count))
      const sums = emitter.declare('time transform', boxOf(places.length, 1, count))
      const samples = engine.complexArray(boxOf(...block.hi.slice(0, 3)))
      const sample = samples.map((part) => part.arrange([0, 1, 2, null, null]))
      const [now, passing, turn] = [engine.scalar(), engine.scalar(), engine.complexArray(boxOf(count))]
      const frequency = engine.array(boxOf(count)).fill(([n]) => energies[n] / units.hbar)
      const program = engine.program([
        ...probes(emitter, places, samples),
        kernel(boxOf(count), turn.set(Complex.phase(frequency.times(now)))),
        kernel(block, sums.add(sample.times(turn))),
        kernel(withRange(block, 4, 0, 1), [passing.sum(sample.abs2().times(emitter.occupation))]),
      ])
      const passed = store.numbers('density during and after the pulse', 2)
      const rim = new Rim(emitter, 'time at the walls', psi, nodes)
      const inside = ifLess(radiusOn(engine, nodes, axes), radius, 1, 0)
      const counter = new ElectronCounter(emitter, { radius, free: radius, wave: psi, box: nodes, inside })
      const scales = energies.map((energy) => {
        const momentum = Math.sqrt(2 * motion.mass * energy)
        const spread = (radius / momentum) ** (axes.length - 1) / (2 * Math.PI * units.hbar)
        return (every * step * Math.sqrt(spread) * momentum) / motion.mass
      })
      return {
        every,
        afterStep(time) {
          now.data[0] = time
          program.run()
          passed[Number(time > emitter.laser.end)] += passing.data[0]
          rim.look(every * step)
        },
        collect() {
          matter.state()
          const [re, im] = [sums.re.read(), sums.im.read()]
          const channels = Array.from({ length: block.hi[0] * block.hi[1] }, (_, n) => [n, Math.floor(n / block.hi[1])])
          return (orbital) => {
            const chosen = channels.filter(([, of]) => orbital === undefined || of === orbital)
            let asked = 0
            const amplitudes = () => {
              const place = asked++
              return (shell: number): ComplexNumber[] =>
                chosen.map(([channel, of]) => {
                  const at = (channel * places.length + place) * count + shell
                  const scale = scales[shell] * Math.sqrt(motion.occupations[of])
                  return [scale * re[at], scale * im[at]]
                })
            }
            return PhotoelectronSpectrum.onShells({
              units,
              mass: motion.mass,
              axes: names,
              energies,
              degree,
              amplitudes,
            })
          }
        },
        review(spectrum) {
          const findings = counter.review(spectrum, false)
          const remedy =
            'have reached the walls, from where they come back. Add an absorber, or make it wider or stronger.'
          reviewRim(emitter, rim, findings, () => remedy)
          if (findings && passed[0] > EARLY * (passed[0] + passed[1]))
            emitter.audit.warn(
              'early',
              'Electrons passed the sampling points while the field was on, which shifts their energies. Raise "radius", or use surfaceFlux().',
            )
        },
      }
    }),
  measurables: (define) => spectrumMeasurables(define),
})
