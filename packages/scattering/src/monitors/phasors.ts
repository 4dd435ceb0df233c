/**
 * Running transforms Σ wψ exp(iωt), divided by the same of the incident wave (Chen), which leaves the stationary state at
 * each energy. Time is cut into windows of about two periods. A steady wave's phasor is that of the last whole window,
 * under w = sin², which shuts out what is slow or bound. A packet's is the sum of all windows, under w = 1.
 */
import {
  blockOf,
  brief,
  type ComplexNumber,
  type Energy,
  type OptionKit,
  type PluginContext,
  refuse,
} from '@psilux/core'
import { type Box, boxOf, type Complex, ComplexView, kernel, type Program, sizeOf, type View } from '@psilux/kernels'
import { type ComplexArray, complex } from '@psilux/numerics'
import type { Incidence, MatterWave } from '../incidence/matter-wave.ts'

/** What the monitors of a matter wave have in common. */
export interface WaveMonitorOptions {
  /** The incident wave. Default: the only one. */
  readonly wave?: MatterWave
  /** For a packet: where to transform, within 3/width of its wavenumber. Default: the wave's own energy. */
  readonly energies?: Energy | readonly Energy[]
}

/** The schema of {@link WaveMonitorOptions.energies}. */
export const energiesSchema = ({ list, quantity }: OptionKit) =>
  list(quantity('energy', 'positive'))
    .refine(({ length }) => length > 0, 'Give at least one energy')
    .optional()

/** Something linear in ψ, on a box of nodes. */
export interface Probe {
  readonly box: Box
  of(psi: ComplexView): Complex
}

const SAMPLES_PER_PERIOD = 8
/** A packet is trusted this many standard deviations from its wavenumber, where 1% of its peak is left. */
const BAND = 3
/** Changes count against the phasors' own size, or else against this share of the incident wave. */
const FAINT = 1e-3
/** Reading phasors that change by more than this brings a warning. */
const SETTLED = 1e-2

function checkedEnergies(
  { energy, width, motion }: Incidence,
  given: readonly number[] | undefined,
  { units }: PluginContext,
): readonly number[] {
  if (given === undefined) return [energy]
  if (width === undefined)
    refuse(
      'A steady wave has only its own energy.',
      'Leave "energies" out, or give the wave a "width" to make it a packet.',
    )
  const [low, high] = [-BAND, BAND].map((side) => motion.energy(motion.wavenumber(energy) + side / width))
  const outside = given.find((one) => one < low || one > high)
  if (outside === undefined) return given
  return refuse(
    `The packet holds next to nothing at ${units.format(outside, 'energy')}.`,
    `Keep to energies from ${units.format(low, 'energy')} to ${units.format(high, 'energy')}, or change its "energy" or "width".`,
  )
}

export class Phasors {
  readonly energies: readonly number[]
  readonly wavenumbers: readonly number[]
  private readonly factors: ComplexView
  /** The windows closed so far. */
  private readonly windows: Float64Array
  /** For each energy, the mean square of the last window's change, and of the phasors. */
  private readonly squares: readonly View[]
  private sums: readonly ComplexView[] = []
  private hasWarned = false

  /** `probes` is called once, from `prepare`. */
  constructor(
    private readonly wave: Incidence,
    energies: readonly number[] | undefined,
    private readonly context: PluginContext,
    probes: () => readonly Probe[],
  ) {
    const { engine, store } = context
    this.energies = checkedEnergies(wave, energies, context)
    this.wavenumbers = this.energies.map((energy) => wave.motion.wavenumber(energy))
    this.factors = engine.complexArray(boxOf(this.energies.length))
    this.windows = store.numbers('windows', 1)
    this.squares = ['change', 'size'].map((name) => store.array(name, boxOf(this.energies.length)))
    const monitor = { every: 1, afterStep: (_: number): void => undefined }
    wave.matter.addMonitor(monitor)
    context.prepare(() => {
      Object.assign(monitor, this.listen(this.build(probes())))
    })
  }

  /** How much the last window changed the phasors, relative to their size: the most over the energies. It is 1 until they can be read. */
  get change(): number {
    if (!this.isReady) return 1
    const [changes, sizes] = this.squares.map((array) => array.read())
    return Math.max(...changes.map((square, n) => Math.sqrt(square / Math.max(sizes[n], FAINT ** 2))))
  }

  /** The phasors of each probe at the n-th energy. */
  read(energy: number): ComplexArray[] {
    const { units, warn } = this.context
    const { signal, motion } = this.wave
    if (!this.isReady) {
      const period = (2 * Math.PI) / motion.frequency(this.wavenumbers[0])
      const until = signal.readyAt + (signal.spectrum ? 0 : 2.5 * period)
      refuse(
        `The ${signal.spectrum ? 'packet has not passed' : 'wave has not been steady for two periods'} yet.`,
        `Run until ${units.format(until, 'time')} at least, and on until "change" is small.`,
      )
    }
    if (!this.hasWarned && this.change > SETTLED) {
      warn(
        `The scattered wave has not settled: two periods changed it by ${brief(100 * this.change, 2)}%. Run on until "change" is small.`,
      )
      this.hasWarned = true
    }
    return this.sums.map(({ re, im }) => {
      const [real, imaginary] = [re, im].map((part) => part.slice(0, energy).read())
      return { re: real, im: imaginary }
    })
  }

  private get isReady(): boolean {
    const { signal, matter } = this.wave
    return this.windows[0] > 0 && matter.clock.time >= signal.readyAt - matter.clock.step / 2
  }

  private build(probes: readonly Probe[]): { sample: Program; close: Program } {
    const { engine, store } = this.context
    const { matter, signal } = this.wave
    const psi = matter.state().map((part) => part.slice(0, 0).slice(0, 0))
    const perEnergy = (line: View): View => line.arrange([0, null, null, null])
    const [change, size] = this.squares.map(perEnergy)
    const points = probes.reduce((sum, { box }) => sum + sizeOf(box), 0)
    const parts = probes.map((probe, n) => {
      const box = blockOf(probe.box, this.energies.length)
      const [open, closed] = ['window', 'phasors'].map(
        (name) => new ComplexView(store.array(`Re ${name} ${n}`, box), store.array(`Im ${name} ${n}`, box)),
      )
      const [next, difference] = signal.spectrum ? [closed.plus(open), open] : [open, open.minus(closed)]
      return {
        closed,
        sample: kernel(box, open.add(probe.of(psi).times(this.factors.map(perEnergy)))),
        close: kernel(box, [
          change.add(difference.abs2().over(points)),
          size.add(next.abs2().over(points)),
          ...closed.set(next),
          ...open.set(open.times(0)),
        ]),
      }
    })
    this.sums = parts.map(({ closed }) => closed)
    const clear = kernel(
      boxOf(this.energies.length),
      this.squares.map((array) => array.set(0)),
    )
    return {
      sample: engine.program(parts.map(({ sample }) => sample)),
      close: engine.program([clear, ...parts.map(({ close }) => close)]),
    }
  }

  private listen({ sample, close }: { sample: Program; close: Program }): {
    every: number
    afterStep(time: number): void
  } {
    const { factors, wavenumbers } = this
    const { matter, motion, signal, energy } = this.wave
    const { step } = matter.clock
    const frequencies = wavenumbers.map((k) => motion.frequency(k))
    const every = Math.max(
      1,
      Math.floor((2 * Math.PI) / (SAMPLES_PER_PERIOD * step * motion.frequency(signal.highestWavenumber))),
    )
    const interval = every * step
    const length = Math.round((4 * Math.PI) / (interval * motion.frequency(motion.wavenumber(energy))))
    const first = signal.spectrum ? 0 : Math.ceil(signal.readyAt / interval)
    const scales = wavenumbers.map(
      (k): ComplexNumber =>
        signal.spectrum ? complex.scaled(complex.inverse(signal.spectrum(k)), interval) : [2 / length, 0],
    )
    // A packet's windows are counted back from its end, so that one closes just as it has passed.
    const phase = signal.spectrum ? Math.floor(signal.readyAt / interval - 1) % length : 0
    return {
      every,
      afterStep: (time) => {
        const count = Math.round(time / interval) - first
        if (count <= 0) return
        const weight = signal.spectrum ? 1 : Math.sin((Math.PI * count) / length) ** 2
        for (let n = 0; n < frequencies.length; n++) {
          const cosine = weight * Math.cos(frequencies[n] * time)
          const sine = weight * Math.sin(frequencies[n] * time)
          factors.re.data[n] = scales[n][0] * cosine - scales[n][1] * sine
          factors.im.data[n] = scales[n][0] * sine + scales[n][1] * cosine
        }
        sample.run()
        if (count % length !== phase) return
        close.run()
        this.windows[0]++
      },
    }
  }
}
