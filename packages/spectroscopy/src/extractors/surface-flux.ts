/**
 * The time-dependent surface flux, tSURFF (Tao and Scrinzi 2012). With Θ = 1 outside a box, where electrons are free,
 * the amplitude on a Volkov wave χ follows from ψ at the surface alone:
 *
 *     b = ⟨χ|Θ|ψ(0)⟩ + (i/ħ) ∫⟨χ|[T, Θ]|ψ⟩ dt.
 *
 * The commutator is that of the grid's own stencil, so it is exact; spectral() takes that of order 12. The integral is
 * a trapezoid sum, at intervals of at most πħ/4E for the highest kinetic energy E in the field.
 */
import { type Axis, definePlugin, type Length, matterSystem, type Position, type Time } from '@psilux/core'
import { type Box, Complex, type ComplexView, expr, type Kernel, kernel, withRange } from '@psilux/kernels'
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
import { lineOf, productOf } from '../photoelectrons/lines.ts'
import { MomentumGrid } from '../photoelectrons/momentum-grid.ts'
import { Rim } from '../photoelectrons/rim.ts'
import { Volkov } from '../photoelectrons/volkov.ts'

/** The options of {@link surfaceFlux}. */
export interface SurfaceFluxOptions extends ExtractorOptions {
  /** The distance from the origin to each face of the surface, which is a cube. The potential should vanish beyond it. */
  readonly radius: Length
  /** From this time on the amplitudes are averaged, which removes the ripple of bound states that reach the surface. */
  readonly averageFrom?: Time
}

/** The central second derivative of order 12 (Fornberg 1988). */
const TWELFTH_ORDER = [-5369 / 1800, 12 / 7, -15 / 56, 10 / 189, -1 / 112, 2 / 1925, -1 / 16632]

/** The kernels that add (i/ħ)[T, Θ]ψ on the two faces across an axis, in the velocity gauge. */
function crossings(emitter: Emitter, weights: readonly number[], inner: Box, axis: Axis, rate: ComplexView): Kernel[] {
  const { psi, turns, motion, context } = emitter
  const { direction: d, spacing } = axis
  const reach = weights.length - 1
  const turn = (by: number): Complex => (turns.get(d) as ComplexView).shift(d - 3, by)
  const isLength = motion.gauge === 'length'
  const across = productOf([...turns].flatMap(([other, line]) => (isLength && other !== d ? line : [])))
  const mechanical = (by: number): Complex => psi.shift(d - 3, by).times(isLength ? 1 : turn(by).conjugate())
  const hop = context.units.hbar / (2 * motion.mass * spacing ** 2)
  // Each face lies between a plane of nodes and the next one up, and `sign` is the step of Θ that way.
  return [
    { below: inner.lo[d] - 1, sign: -1 },
    { below: inner.hi[d] - 1, sign: 1 },
  ].map(({ below, sign }) => {
    const offsets = Array.from({ length: 2 * reach }, (_, n) => n + 1 - reach)
    const statements = offsets.flatMap((to) => {
      const sum = offsets
        .filter((from) => from > 0 !== to > 0 && Math.abs(from - to) <= reach)
        .reduce((all, from) => all.plus(mechanical(from).times(weights[Math.abs(from - to)])), new Complex(0))
      const factor = new Complex(0, to > 0 ? sign * hop : -sign * hop)
      return rate.shift(d - 3, to).add(sum.times(factor).times(turn(to)).times(across))
    })
    return kernel(emitter.block(withRange(inner, d, below, below + 1)), statements)
  })
}

/** Photoelectrons from the flux through a surface (tSURFF). It leaves ψ alone, and needs an absorber beyond it. */
export const surfaceFlux: (options: SurfaceFluxOptions) => Extractor = definePlugin({
  name: 'surfaceFlux',
  requires: { on: matterSystem },
  options: (kit) => ({
    ...rangeShape(kit),
    radius: kit.quantity('length', 'positive'),
    averageFrom: kit.quantity('time', 'non-negative').optional(),
  }),
  setup: (context, { on: matter, radius, averageFrom, ...range }) =>
    extracting(matter, context, (emitter): Extraction => {
      const { engine, store, units } = context
      const { psi, nodes, axes, motion, step } = emitter
      const weights = motion.kinetic.weights ?? TWELFTH_ORDER
      const distance = ({ x, y, z }: Position): number => Math.max(Math.abs(x), Math.abs(y), Math.abs(z))
      emitter.requireRoom('The flux surface', radius, { cells: weights.length, distance })
      emitter.requireBeyondQuiver(radius)
      const momenta = new MomentumGrid(emitter, range)
      const longest = (): number => (Math.PI * units.hbar) / (2 * motion.mass * emitter.speed(range.maxEnergy) ** 2)
      emitter.requireSampling(longest)
      // A field that is yet to come may double the speed of the fastest electrons.
      const every = emitter.stepsIn(undefined, emitter.laser.isForeseen ? longest() : longest() / 4)
      const inner = matter.grid.box((axis) => [Math.ceil(axis.indexAt(-radius)), Math.floor(axis.indexAt(radius)) + 1])
      const inside = axes.reduce(
        (all, { direction: d }) =>
          all.times(lineOf(engine, nodes, d, (n) => Number(n >= inner.lo[d] && n < inner.hi[d]))),
        expr(1),
      )

      const volkov = new Volkov(emitter, every)
      const flight = volkov.factor(momenta.box, momenta.phasePerCell)
      const [rate, weight] = [engine.complexArray(emitter.block()), engine.scalar()]
      const gain = momenta.transform(rate.times(weight))
      const amplitudes = emitter.declare('amplitudes', momenta.box)
      const onMomenta = emitter.block(momenta.box)
      const restart = (value: Complex): { run(): void } => engine.program([kernel(emitter.block(), rate.set(value))])
      const clear = restart(new Complex(0))
      const gather = engine.program([
        ...axes.flatMap((axis) => crossings(emitter, weights, inner, axis, rate)),
        ...gain.before,
        ...flight.before,
        kernel(onMomenta, amplitudes.set(amplitudes.times(flight.value).plus(gain.value))),
      ])
      const sum = averageFrom === undefined ? amplitudes : emitter.declare('sum of amplitudes', momenta.box)
      const summed = store.numbers('terms of the sum', 1)
      const average = engine.program(
        sum === amplitudes ? [] : [kernel(onMomenta, sum.set(sum.times(flight.value).plus(amplitudes)))],
      )

      weight.data[0] = (every * step) / 2
      emitter.setTime(0)
      restart(psi.times(emitter.frame).times(expr(1).minus(inside).over(weight))).run()
      gather.run()
      weight.data[0] = every * step

      const rim = new Rim(emitter, 'time at the walls', psi, nodes)
      const counter = new ElectronCounter(emitter, {
        radius,
        free: radius,
        wave: psi,
        box: nodes,
        inside,
        isAveraged: sum !== amplitudes,
      })
      return {
        every,
        afterStep(time) {
          emitter.setTime(time)
          volkov.span(every, time)
          clear.run()
          gather.run()
          rim.look(every * step)
          if (time < (averageFrom ?? Infinity)) return
          average.run()
          summed[0]++
        },
        collect() {
          matter.state()
          if (averageFrom !== undefined && summed[0] === 0)
            emitter.audit.warn(
              'average',
              'The spectrum was taken before "averageFrom", and is not averaged. Run for longer.',
            )
          return (orbital) =>
            summed[0] > 0 ? momenta.spectrum(sum, orbital, summed[0] ** -2) : momenta.spectrum(amplitudes, orbital)
        },
        review: (spectrum) =>
          reviewRim(
            emitter,
            rim,
            counter.review(spectrum),
            () => 'have reached the walls, from where they come back. Add an absorber, or make it wider or stronger.',
          ),
      }
    }),
  measurables: (define) => spectrumMeasurables(define),
})
