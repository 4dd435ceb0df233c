/**
 * Evenly spaced momenta of any range and spacing, and the Fourier sum onto them:
 *
 *     b(p) = Π (Δ/√2πħ) Σ ψ(x) exp(−ik·x),   ħk = p + qA(∞).
 *
 * Along each axis it is a convolution with a chirp (Rabiner, Schafer and Rader 1969), so its cost follows the sum of the
 * two grids' lengths, whatever the spacing. A fixed phase of each momentum is left out.
 */
import { type Axis, refuse } from '@psilux/core'
import {
  type Basis,
  type Box,
  type Complex,
  type ComplexView,
  type Kernel,
  kernel,
  sizeOf,
  Transform,
  withRange,
} from '@psilux/kernels'
import { fftLength } from '@psilux/numerics'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import type { Emitter } from './emitter.ts'
import { phaseLine } from './lines.ts'

/** The default number of momenta along each axis, by the number of axes. */
const POINTS = [0, 2001, 161, 49]

/** A drift of less than this share of the momenta's spacing is left out. */
const NEGLIGIBLE = 1e-3

/** The momenta that a user has asked for. */
export interface Range {
  readonly maxEnergy: number
  readonly points?: number
}

export class MomentumGrid {
  /** The momenta count from the same corner as the points that are summed. */
  readonly box: Box
  /** Along every axis. */
  readonly momenta: Float64Array

  constructor(
    private readonly emitter: Emitter,
    { maxEnergy, points = POINTS[emitter.axes.length] }: Range,
    private readonly from: Box = emitter.nodes,
  ) {
    const { axes, motion, context } = emitter
    const most = Math.sqrt(2 * motion.mass * maxEnergy)
    const limit = (Math.PI * context.units.hbar) / Math.max(...axes.map(({ spacing }) => spacing))
    if (most > limit)
      refuse(
        `The grid holds no momenta beyond πħ/Δ, whose energy is ${context.units.format(limit ** 2 / (2 * motion.mass), 'energy')}.`,
        'Lower "maxEnergy", or refine the grid.',
      )
    context.engine.expect(64 * sizeOf(emitter.block({ lo: [0, 0, 0], hi: [points ** axes.length, 1, 1] })))
    this.momenta = Float64Array.from({ length: points }, (_, n) => most * ((2 * n) / (points - 1) - 1))
    this.box = axes.reduce((box, { direction: d }) => withRange(box, d, from.lo[d], from.lo[d] + points), from)
  }

  /** The detected momentum at an index. */
  momentum({ direction }: Axis, index: number): number {
    return this.momenta[0] + (index - this.from.lo[direction]) * (this.momenta[1] - this.momenta[0])
  }

  /** kΔ at an index. */
  readonly phasePerCell = (axis: Axis, index: number): number =>
    ((this.momentum(axis, index) + this.emitter.laser.drift(axis.direction)) * axis.spacing) /
    this.emitter.context.units.hbar

  /** b of a wave in the velocity gauge, once some kernels have run. Each call has work arrays of its own. */
  transform(wave: Complex): { readonly before: Kernel[]; readonly value: ComplexView } {
    const { emitter } = this
    const { engine, units } = emitter.context
    const before: Kernel[] = []
    let [value, box] = [wave, this.from]
    for (const axis of emitter.axes.toReversed()) {
      const { direction: d } = axis
      const [lo, points] = [box.lo[d], this.momenta.length]
      const length = fftLength(box.hi[d] - lo + points - 1)
      const wide = emitter.block(withRange(box, d, lo, lo + length))
      const first = this.phasePerCell(axis, lo)
      const rate = (this.phasePerCell(axis, lo + points - 1) - first) / (points - 1)
      const chirp = phaseLine(engine, box, d, (index) => -(index - lo) * (first + (rate * (index - lo)) / 2))
      const line = withRange({ lo: [0, 0, 0], hi: [1, 1, 1] }, d, lo, lo + length)
      const symbol = phaseLine(
        engine,
        line,
        d,
        (index) => (rate * (index - lo - (index - lo < points ? 0 : length)) ** 2) / 2,
      )
      const along = (rank: number): (Basis | undefined)[] =>
        Array.from({ length: rank }, (_, n) => (n === rank - 3 + d ? 'fourier' : undefined))
      engine.program(new Transform(engine, line, along(3)).forward(symbol, symbol)).run()
      const [padded, result] = [engine.complexArray(wide), engine.complexArray(wide)]
      const scale = axis.spacing / Math.sqrt(2 * Math.PI * units.hbar)
      before.push(
        kernel(emitter.block(box), padded.set(value.times(chirp).times(scale))),
        ...new Transform(engine, wide, along(5)).filter(padded, symbol, result),
      )
      value = result
      box = withRange(box, d, lo, lo + points)
    }
    return { before, value: value as ComplexView }
  }

  /** The spectrum of all orbitals, or of one. Its momenta move by what a coupler or a feedback law has left of qA. */
  spectrum(amplitudes: ComplexView, orbital?: number, factor = 1): PhotoelectronSpectrum {
    const { axes, motion, context, laser } = this.emitter
    const block = this.emitter.block(this.box)
    const spacing = this.momenta[1] - this.momenta[0]
    const spectra = (orbital === undefined ? [...motion.occupations.keys()] : [orbital]).map((n) => {
      const channels = Array.from({ length: block.hi[1] }, (_, spin) => {
        const one = withRange(withRange(block, 0, n, n + 1), 1, spin, spin + 1)
        return { re: amplitudes.re.read(one), im: amplitudes.im.read(one), weight: factor * motion.occupations[n] }
      })
      const detected = ({ direction }: Axis): Float64Array => {
        const drift = laser.unforeseenDrift(direction, laser.atoms > 1 ? n : 0)
        return Math.abs(drift) > NEGLIGIBLE * spacing ? this.momenta.map((p) => p - drift) : this.momenta
      }
      return PhotoelectronSpectrum.onGrid({
        units: context.units,
        mass: motion.mass,
        axes: axes.map((axis) => ({ name: axis.name, coordinates: detected(axis) })),
        channels,
      })
    })
    return PhotoelectronSpectrum.sum(spectra)
  }
}
