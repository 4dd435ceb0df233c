/**
 * The Green's tensor of a structure, as the field K(ω) = μ₀ω²G(ω) that each of some unit dipoles makes at all the others.
 * One broadband run gives a column for the whole band. The lattice's own near field is taken away, which leaves the echo
 * of the surroundings, the continuum's field of the other dipoles, and the host's radiation reaction. Second order in the
 * spacing and the step.
 */
import {
  type ComplexNumber,
  type ComposeOptions,
  compose,
  type FieldSystem,
  type Plugin,
  type PluginContext,
  pulseContract,
  refuse,
  type Simulation,
  type Units,
} from '@psilux/core'
import { addTo, type ComplexArray, type ContinuedSeries, complex, maxNorm } from '@psilux/numerics'
import { Dense } from './dense.ts'
import { type Emitters, strengthOf, vacuumResponse } from './emitters.ts'
import { isUnknown } from './linearity.ts'
import { type NearField, nearFieldOf } from './near-field.ts'
import type { Settings } from './options.ts'
import { type Plan, probe, type Readings } from './probe.ts'
import { boundaryTransforms, crossingTime, type Goal, ringDown } from './ring-down.ts'
import { TestPulse } from './test-pulse.ts'

/** Where the loss is tiny, changes count against this share of the whole field, and of the loss in vacuum. */
const FLOOR = 0.01
/** A component of a drive that is a smaller share of the whole field is taken as 0. */
const ROUND_OFF = 1e-6

/** One run with one dipole driven. */
interface Column {
  readonly series: ContinuedSeries
  readonly pulse: TestPulse
  /** For each line, E and H on the boundary per unit dipole. */
  readonly boundary?: readonly ComplexArray[]
}

/** One run with a drive's sources. */
export interface Lighting {
  /** Whether `fields` is per unit of the source's pulse, and not that of a pulse of its own. */
  readonly isTransfer: boolean
  /** The angular frequencies at which it is known. */
  readonly band: readonly [number, number]
  /** When the sources had ended. */
  readonly end: number
  /** The transform of E along each dipole, and at each detector. */
  fields(omega: number): { dipoles: ComplexNumber[]; detector(name: string): ComplexNumber }
}

export class GreenTensor {
  readonly plan: Plan
  readonly lightings: Map<string, Lighting> = new Map()
  /** All are known once the first run is composed. */
  readings!: Readings
  axes!: readonly number[]
  density!: number
  crossing!: number
  strengths!: readonly { dipole: number; vacuumRate: number }[]
  warn!: (message: string) => void
  private nearField!: NearField
  private readonly columns: Column[] = []

  constructor(
    readonly emitters: Emitters,
    private readonly settings: Settings,
    private readonly composing: Omit<ComposeOptions, 'plugins'>,
    readonly units: Units,
  ) {
    const lines = [...new Set(emitters.lines.map(({ angularFrequency }) => angularFrequency))]
    const band = settings.band ?? [0.5 * Math.min(...lines), 1.5 * Math.max(...lines)]
    if (!lines.every((line) => line > band[0] && line < band[1]))
      refuse(
        `The band must hold the lines, which lie from ${[Math.min, Math.max].map((pick) => units.format(pick(...lines), 'angular frequency')).join(' to ')}.`,
        'Give band: [low, high] in radians per time, or leave it out.',
      )
    this.plan = { dipoles: emitters.dipoles, detectors: settings.detectors, band, lines }
  }

  /** The resonances that the runs have shown, as complex angular frequencies. */
  get poles(): ComplexNumber[] {
    return this.columns.flatMap(({ series }) => series.ringing.map(({ pole }) => pole))
  }

  /** Takes all the runs. */
  async measure(): Promise<void> {
    for (const driven of this.plan.dipoles.keys()) {
      this.columns.push(await this.runDipole(driven, false))
      if (driven === 0 && isUnknown(this.readings.field)) this.requireAlike(await this.runDipole(0, true))
    }
    for (const [name, drive] of Object.entries(this.settings.drives))
      this.lightings.set(name, await this.runDrive(name, drive))
  }

  /** K between the unit dipoles. Reciprocity makes it symmetric, so each pair is the mean of its two runs. */
  at(frequency: ComplexNumber): Dense {
    const excess = this.nearField.excess(frequency)
    const size = this.columns.length
    const columns = this.columns.map((column) => this.perDipole(column, frequency))
    const raw = Dense.of(size, size, (a, b) => complex.minus(columns[b][a], excess.at(a, b)))
    return raw.plus(raw.transposed()).scaled(this.factorAt(frequency[0]) / 2)
  }

  /** The field at a detector per unit of each dipole, as one row. */
  detected(name: string, frequency: ComplexNumber): Dense {
    const { field, point } = this.readings.sensors[name]
    const excess = this.nearField.excess(frequency)
    return Dense.of(1, this.columns.length, (_, b) =>
      complex.minus(
        field(this.perDipole(this.columns[b], frequency), frequency),
        point === undefined ? [0, 0] : excess.at(point, b),
      ),
    ).scaled(this.factorAt(frequency[0]))
  }

  /** The part of Im K that leaves the grid, for a sum of the unit dipoles at a line. Undefined if nothing else can take it. */
  radiated(weights: readonly ComplexNumber[], omega: number): number | undefined {
    const { outflow, field } = this.readings
    if (!outflow) return undefined
    const parts = this.columns.map(({ boundary = [] }) => boundary[this.plan.lines.indexOf(omega)])
    const sum = { re: new Float64Array(parts[0].re.length), im: new Float64Array(parts[0].re.length) }
    for (const [b, part] of parts.entries()) addComplex(sum, part, weights[b])
    return (outflow.flux(sum, omega) * this.factorAt(omega)) / (this.nearField.share * field.latticeFrequency(omega))
  }

  /** A leapfrog radiates as if the frequency were a little lower. */
  private factorAt(omega: number): number {
    return this.density * (omega / this.readings.field.latticeFrequency(omega)) ** this.axes.length
  }

  private perDipole({ series, pulse }: Column, frequency: ComplexNumber): ComplexNumber[] {
    const moment = complex.scaled(pulse.transform(frequency), 1 / this.nearField.share)
    return series.transform(frequency).map((value) => complex.over(value, moment))
  }

  /** The size against which an error in a dipole's own field counts. */
  private sizeOf(own: ComplexNumber, omega: number): number {
    return Math.abs(own[1]) + FLOOR * (complex.modulus(own) + maxNorm(vacuumResponse(omega, this.axes, this.units)))
  }

  private learn(readings: Readings, context: PluginContext): void {
    const { field, points } = readings
    this.readings = readings
    this.warn = context.warn
    this.nearField = nearFieldOf(field, points, this.plan.dipoles.length, context)
    this.crossing = crossingTime(field, Math.max(...this.plan.lines), this.units)
  }

  private learnGrid({ grid }: FieldSystem): void {
    const { units, emitters } = this
    const { density } = this.settings
    this.axes = grid.axes.map(({ direction }) => direction)
    const missing = 3 - this.axes.length
    if (missing === 0 && density !== undefined) refuse('On a 3D grid "density" has no meaning.', 'Leave it out.')
    if (missing > 0 && density === undefined && units.system !== 'c=1' && emitters.lines.some(({ dipole }) => dipole))
      refuse(
        `On a ${this.axes.length}D grid a dipole's rate depends on the ${missing === 1 ? 'thickness' : 'area'} of its light.`,
        `Give one over that as "density", such as '1 um^-${missing}', or give the emitters a "rate".`,
      )
    this.density = density === undefined ? 1 : units.value(density, `m^-${missing}`)
    if (!(this.density > 0)) refuse(`The density ${density} is not positive.`, 'Give a positive one.')
    this.strengths = emitters.lines.map((line) => strengthOf(line, this.axes, this.density, units))
  }

  /** Any dipole would do in a linear structure. Matter is tried with one that would invert a second such emitter. */
  private pulseFor(field: FieldSystem, isStrong: boolean): TestPulse {
    const { band } = this.plan
    if (!this.axes) this.learnGrid(field)
    if (!isUnknown(field)) return new TestPulse(band, this.units.epsilon0 * field.grid.cellVolume)
    const [{ dipole, vacuumRate }] = this.strengths
    const inverting = (this.density * dipole * (band[1] - band[0])) / vacuumRate
    return isStrong
      ? new TestPulse(band, inverting, (Math.SQRT2 * 2 * Math.PI) / band[0])
      : new TestPulse(band, 1e-4 * inverting)
  }

  private composeWith(plugins: readonly Plugin[]): Promise<Simulation> {
    return (this.settings.compose ?? compose)({ ...this.composing, plugins: [...this.settings.structure, ...plugins] })
  }

  private goalOf({ field, points }: Readings): Omit<Goal, 'end' | 'fastest' | 'scale'> {
    const { tolerance, duration } = this.settings
    return { ...this.plan, field, points: points.length, tolerance, duration, warn: this.warn }
  }

  private async runDipole(driven: number, isStrong: boolean): Promise<Column> {
    let [pulse, readings] = [] as unknown as [TestPulse, Readings]
    const plugin = probe({ ...this.plan, driven }, this.settings.on, {
      current: (field) => {
        pulse ??= this.pulseFor(field, isStrong)
        return pulse.rate
      },
      prepared: (found, context) => {
        readings = found
        if (!this.readings) this.learn(found, context)
      },
    })
    await using sim = await this.composeWith([plugin])
    const { share, excess } = this.nearField
    const scale: Goal['scale'] = (transforms, frequency) => {
      const moment = complex.scaled(pulse.transform(frequency), 1 / share)
      const own = complex.minus(complex.over(transforms[driven], moment), excess(frequency).at(driven, driven))
      return this.sizeOf(own, frequency[0]) * complex.modulus(moment)
    }
    const goal = { ...this.goalOf(readings), end: pulse.rate.end, fastest: pulse.fastest, scale }
    const { series, interval } = await ringDown(sim, plugin, goal)
    if (!readings.outflow) return { series, pulse }
    const transforms = await boundaryTransforms(sim, plugin, series, interval, goal)
    const boundary = transforms.map((transform, n) => {
      const perDipole = { re: new Float64Array(transform.re.length), im: new Float64Array(transform.re.length) }
      addComplex(perDipole, transform, complex.over([share, 0], pulse.transform([this.plan.lines[n], 0])))
      return perDipole
    })
    return { series, pulse, boundary }
  }

  private requireAlike(strong: Column): void {
    const [low, high] = this.plan.band
    for (const omega of [...this.plan.lines, ...Array.from({ length: 65 }, (_, n) => low + ((high - low) * n) / 64)]) {
      const frequency: ComplexNumber = [omega, 1e-4 * omega]
      const [weak, other] = [this.columns[0], strong].map((column) => this.perDipole(column, frequency)[0])
      const size = this.sizeOf(complex.minus(weak, this.nearField.excess(frequency).at(0, 0)), omega)
      if (complex.modulus(complex.minus(weak, other)) > 10 * this.settings.tolerance * size)
        refuse(
          "The structure answers a later, stronger pulse differently, so it is nonlinear or changes in time, and has no Green's tensor.",
          'List its quantum matter among the "emitters", or put the matter’s linear response in a medium.',
          'unsupported',
        )
    }
  }

  private async runDrive(name: string, drive: Settings['drives'][string]): Promise<Lighting> {
    const { band } = this.plan
    // It starts late enough for a wave whose origin lies within the grid.
    const pulse = new TestPulse(band, (isUnknown(this.readings.field) ? 1e-6 : 1) / band[1], this.crossing)
    const isTransfer = 'source' in drive
    const sources = isTransfer
      ? drive.source({
          name: 'testPulse',
          fills: pulseContract,
          resolve: () => ({ terms: [{ direction: drive.along, waveform: pulse.rate }] }),
        })
      : drive
    if (![sources].flat().every((source) => source?.name))
      refuse(
        `The "source" of the drive "${name}" returns no plugin.`,
        'Write it as in (pulse) => planeWave({ direction: "x", pulse }).',
      )
    let readings!: Readings
    const plugin = probe(this.plan, this.settings.on, {
      prepared: (found) => {
        readings = found
      },
    })
    await using sim = await this.composeWith([plugin, ...[sources].flat()])
    const currents =
      readings.field.contents?.().sources ?? (isTransfer ? [{ end: pulse.rate.end + this.crossing }] : [])
    const end = Math.max(...currents.map((source) => source.end))
    if (!Number.isFinite(end))
      refuse(
        `The drive "${name}" has no source that is known to end.`,
        'Give it a pulse. For continuous light give { source: (pulse) => … }, and the model an "amplitude".',
      )
    const bands = currents.flatMap(
      (source) =>
        ('waveforms' in source ? source.waveforms : undefined)?.map((waveform) => waveform.band ?? band) ?? [band],
    )
    const own = isTransfer ? band : widened([Math.min(...bands.flat()), Math.max(...bands.flat())])
    let peak = 0
    const scale: Goal['scale'] = (transforms, frequency) => {
      const size = maxNorm(transforms.slice(0, readings.points.length).map(complex.modulus))
      const unit = isTransfer ? complex.modulus(pulse.transform(frequency)) : 1
      peak = Math.max(peak, size / unit)
      return size + FLOOR * peak * unit
    }
    const fastest = isTransfer ? pulse.fastest : 1.3 * own[1]
    const { series } = await ringDown(sim, plugin, { ...this.goalOf(readings), band: own, end, fastest, scale })
    const fields: Lighting['fields'] = (omega) => {
      const unit = isTransfer ? complex.times([0, -omega], pulse.transform([omega, 0])) : complex.of(1)
      const all = series.transform([omega, 0]).map((value) => complex.over(value, unit))
      const noise = ROUND_OFF * maxNorm(all.slice(0, readings.points.length).map(complex.modulus))
      return {
        dipoles: all.slice(0, this.columns.length).map((value) => (complex.modulus(value) > noise ? value : [0, 0])),
        detector: (name) => readings.sensors[name].field(all, [omega, 0]),
      }
    }
    return { isTransfer, band: own, end, fields }
  }
}

/** From where a pulse's power has fallen to 10⁻³, a band that holds nearly all of it. */
export function widened([low, high]: readonly number[]): [number, number] {
  const margin = 1.5 * (high - low)
  return [Math.max(low - margin, 0.02 * high), high + margin]
}

function addComplex(sum: ComplexArray, { re, im }: ComplexArray, [real, imaginary]: ComplexNumber): void {
  addTo(sum.re, real, re)
  addTo(sum.re, -imaginary, im)
  addTo(sum.im, real, im)
  addTo(sum.im, imaginary, re)
}
