/**
 * An incident wave as a few plane waves with amplitudes that change in time: ψ = Σ aⱼ(t) exp(ikⱼs), where s is the
 * distance along its direction. A steady wave has one. A packet ∫ A(k) exp(i(ks − ωt)) dk takes the kⱼ at Chebyshev nodes
 * of its band, since within a finite box exp(iks) is nearly a polynomial in k: then aⱼ = ∫ A(k) ℓⱼ(k) exp(−iωt) dk, with
 * Lagrange's ℓⱼ. It needs no interpolation in space, and follows the lattice's dispersion in any direction.
 */
import type { ComplexNumber, Span } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Engine, type Kernel, kernel, type View } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { smoothStep } from '../smooth-step.ts'
import type { FreeMotion } from './free-motion.ts'

/** The incident wave in time. Its span is that over which it is fed. */
export interface Signal extends Span {
  readonly wavenumbers: readonly number[]
  /** aⱼ, once {@link setTime} and then {@link kernels} have run. */
  readonly amplitudes: ComplexView
  readonly kernels: readonly Kernel[]
  /** The highest wavenumber in it. */
  readonly highestWavenumber: number
  /** When a steady wave has reached its full amplitude, or a packet has left. */
  readonly readyAt: number
  /** For a packet: ∫ ψ exp(iωt) dt at s = 0, for the ω of a wavenumber. */
  spectrum?(wavenumber: number): ComplexNumber
  /** Called once the propagator's frequencies are known. */
  prepare(): void
  setTime(time: number): void
}

/** A packet counts as absent this many widths from its middle, in space and in wavenumber: 4·10⁻⁶ of its peak. */
export const WIDTHS = 5

/** exp(i(ks − ωt)), which sets in smoothly. */
export function steadyWave(engine: Engine, motion: FreeMotion, wavenumber: number, rise: number): Signal {
  const amplitudes = engine.complexArray(boxOf(1))
  let frequency = 0
  return {
    start: 0,
    end: Infinity,
    readyAt: rise,
    highestWavenumber: wavenumber,
    wavenumbers: [wavenumber],
    amplitudes,
    kernels: [],
    prepare() {
      frequency = motion.frequency(wavenumber)
    },
    setTime(time) {
      amplitudes.re.data[0] = smoothStep(time / rise) * Math.cos(frequency * time)
      amplitudes.im.data[0] = -smoothStep(time / rise) * Math.sin(frequency * time)
    },
  }
}

/** A packet that starts just before `from` as exp(iks − (s − s₀)²/2w²), and is fed until it has passed `to`. */
export function packet(
  engine: Engine,
  motion: FreeMotion,
  central: number,
  width: number,
  [from, to]: readonly number[],
): Signal {
  const band = WIDTHS / width
  const origin = from - WIDTHS * width
  const groupSpeed = (k: number, frequency: (k: number) => number): number =>
    (frequency(k * (1 + 1e-5)) - frequency(k * (1 - 1e-5))) / (2e-5 * k)
  // Its tail is WIDTHS of its growing width behind its middle. The lattice slows it a little.
  const slowing = groupSpeed(central, (k) => motion.energy(k)) / ((2 * motion.energy(central)) / central)
  let end = 0
  for (let pass = 0; pass < 200; pass++)
    end = (to - origin + Math.hypot(WIDTHS * width, motion.speed(band) * end)) / motion.speed(central)
  end /= slowing ** 2
  const swing = (band * (to - from)) / 2
  const count = Math.ceil(swing + 3 * Math.cbrt(swing) + 4)
  const wavenumbers = Array.from({ length: count }, (_, j) => central + band * Math.cos((Math.PI * (j + 0.5)) / count))
  // The sum over k repeats the packet in space, and the copies must stay away until the end.
  const repeat = to - origin + motion.speed(central + band) * end
  const samples = Math.ceil((band * repeat) / Math.PI) + 1
  const spacing = (2 * band) / (samples - 1)
  const sampled = (m: number): number => central - band + m * spacing
  const density = (k: number): number =>
    (width / Math.sqrt(2 * Math.PI)) * Math.exp(-(((k - central) * width) ** 2) / 2)
  const middle = (from + to) / 2
  const weight = (j: number, k: number): number =>
    wavenumbers.reduce(
      (product, other, n) => (n === j ? product : (product * (k - other)) / (wavenumbers[j] - other)),
      spacing * density(k),
    )
  const table = (part: (angle: number) => number): View =>
    engine
      .array(boxOf(samples, count))
      .fill(([m, j]) => weight(j, sampled(m)) * part(sampled(m) * (middle - origin) - wavenumbers[j] * middle))
  const [amplitudes, turns] = [engine.complexArray(boxOf(count)), engine.complexArray(boxOf(samples))]
  const [frequencies, now, isOn] = [engine.array(boxOf(samples)), engine.scalar(), engine.scalar()]
  const weights = new Complex(table(Math.cos), table(Math.sin))
  return {
    start: 0,
    end,
    readyAt: end,
    highestWavenumber: central + band,
    wavenumbers,
    amplitudes,
    kernels: [
      kernel(boxOf(samples), turns.set(Complex.phase(frequencies.times(now).negate()).times(isOn))),
      kernel(boxOf(samples, count), amplitudes.sum(weights.times(turns.map((line) => line.arrange([0, null]))))),
    ],
    spectrum: (k) =>
      complex.polar((2 * Math.PI * density(k)) / groupSpeed(k, (near) => motion.frequency(near)), -k * origin),
    prepare() {
      frequencies.fill(([m]) => motion.frequency(sampled(m)))
    },
    setTime(time) {
      now.data[0] = time
      isOn.data[0] = Number(time > 0 && time <= end)
    },
  }
}
