import {
  brief,
  type ComplexNumber,
  DIRECTIONS,
  type FieldSystem,
  grid,
  type Measurable,
  type MediumResponse,
  mediumResponseContract,
  type Part,
  type Plugin,
  parseOptions,
  type Quantity,
  type UnitSystem,
  Units,
} from '@psilux/core'
import { box, type FieldSolverOptions, fourierField, type Medium, sphere, yee } from '@psilux/maxwell'
import { complex, maxNorm } from '@psilux/numerics'
import { converges } from '../convergence.ts'
import { conclude, type Finding, skipped, unlessRefused, type Verdict, verdict } from '../findings.ts'
import { stateChecks } from '../state.ts'
import {
  type CheckOptions,
  checkedOptions,
  differenceOf,
  open,
  outcomeOf,
  type Settings,
  type Trial,
} from '../trial.ts'
import { everywhere, sourceTap, type Term } from './taps.ts'

/** The options of {@link checkMedium}. */
export interface CheckMediumOptions extends CheckOptions {
  /** The unit system. */
  readonly units: UnitSystem
  /** The response. */
  readonly response: Part<MediumResponse>
  /** The angular frequency near which it is meant to be used. It is tried there, and an octave to either side. */
  readonly angularFrequency: Quantity
  /** The constant relative permittivity that goes with it. Default: 1. */
  readonly epsilon?: number
  /** About the strongest field that it is meant for. Its susceptibility is measured at 10⁻⁴ of that. Default: 1. */
  readonly amplitude?: Quantity
  /** Give false for a medium with gain. Default: true. */
  readonly passive?: boolean
  /** The order in time that it claims on this solver. Default: 2. */
  readonly order?: number
  /** Makes the solver. Default: `yee`. */
  readonly field?: (options: FieldSolverOptions) => Plugin<FieldSystem> & { readonly energy: Measurable<number> }
}

interface Subject extends Required<Omit<CheckMediumOptions, keyof CheckOptions>> {
  readonly angularFrequency: number
  readonly amplitude: number
}

const OCTAVES = [0.5, 1, 2]
/** The share by which the measured susceptibility may differ from the stated one. */
const AGREEMENT = 0.01
/** The share by which the energy may rise, as a damped pole's is exact only to second order in the step. */
const RISE = 1e-3
/** In a stable run, the fields of the last quarter stay within this factor of those of the first. */
const GROWTH = 10

/** Runs one medium in small periodic boxes. */
class Bench {
  private readonly constants: Units
  private readonly period: number
  private readonly response: MediumResponse
  private readonly measured = new Map<number, Promise<ComplexNumber[]>>()

  constructor(
    private readonly subject: Subject,
    private readonly settings: Settings,
  ) {
    this.constants = new Units(subject.units)
    this.period = (2 * Math.PI) / subject.angularFrequency
    this.response = subject.response.resolve(this.constants)
  }

  /** A slab in one dimension or a disc in two, struck by a current without pattern. It reads E, and the energy. */
  struck(cells: readonly number[], cellsPerWavelength: number, steps: number): Trial {
    const spacing = (this.constants.c * this.period) / cellsPerWavelength
    const crossing = spacing / this.constants.c
    const radius = 0.29 * cells[0] * spacing
    const inside = cells.length > 1 ? sphere({ radius }) : box({ x: [-radius, radius] })
    const noise: Term = {
      shape: (direction, { x, y }) => Math.sin(1e3 * Math.sin(7 * direction + (3 * x + 5 * y) / spacing)),
      signal: (time) => (time < 4 * crossing ? Math.sin((Math.PI * time) / (2 * crossing)) / crossing : 0),
    }
    return { ...this.trial({ grid: grid({ cells, spacing }) }, { inside }, noise), until: steps * crossing }
  }

  /** On the default step, on grids from far finer than the frequency needs to far coarser. */
  async stability(): Promise<Verdict> {
    const growths: number[] = []
    for (const cellsPerWavelength of [2000, 100, 20, 2]) {
      const readings = await this.course(this.struck([24], cellsPerWavelength, 4000), 40)
      const fields = readings.map(([electric]) => maxNorm(electric))
      growths.push(maxNorm(fields.slice(-10)) / maxNorm(fields.slice(0, 10)))
    }
    const growth = maxNorm(growths)
    const detail = `While light crosses 4000 cells, the field changes by a factor of up to ${brief(growth, 2)}.`
    return verdict(growth < (this.subject.passive ? GROWTH : Infinity), detail)
  }

  passivity(): Verdict {
    const frequencies = Array.from({ length: 4001 }, (_, n) => this.subject.angularFrequency * 10 ** (n / 500 - 4))
    const amplifies = (omega: number): boolean =>
      DIRECTIONS.map((d) => this.response.susceptibility(omega, d)).some(([re, im]) => im < -1e-12 * Math.abs(re))
    const gain = frequencies.find(amplifies)
    if (gain === undefined) return verdict(true, 'Its stated Im χ is nowhere negative, over eight decades.')
    const where = this.constants.format(gain, 'angular frequency')
    return verdict(false, `Its stated Im χ is negative at ${where}, which is gain: fields go as exp(−iωt).`)
  }

  /** Standing waves pass their energy to the medium and back, so a wrong stored energy shows as a rise. */
  async energy(): Promise<Verdict> {
    const { period, subject, constants } = this
    const wavelength = constants.c * period
    const waves: Term = {
      shape: (_, { x }) => OCTAVES.reduce((sum, octave) => sum + Math.cos((2 * Math.PI * octave * x) / wavelength), 0),
      signal: (time) => (time < period ? Math.sin(subject.angularFrequency * time) ** 3 / period : 0),
    }
    const line = grid({ cells: 400, spacing: wavelength / 200 })
    const trial = { ...this.trial({ grid: line }, {}, waves), until: 6 * period }
    const energies = (await this.course(trial, 240)).slice(42).map(([, [energy]]) => energy)
    const rise = maxNorm(energies.map((energy, n) => energy - Math.min(...energies.slice(0, n + 1)))) / energies[0]
    const cause =
      rise <= RISE && rise >= 0
        ? ''
        : ' Its "energy" is wrong, it has gain, or at this "amplitude" it steepens waves into shocks.'
    return verdict(!cause, `Once the source is off, the energy rises by up to ${brief(rise, 2)} of itself.${cause}`)
  }

  async susceptibility(): Promise<Verdict> {
    const stated = OCTAVES.flatMap((octave) =>
      DIRECTIONS.map((d) => this.response.susceptibility(octave * this.subject.angularFrequency, d)),
    )
    const coarse = await this.susceptibilities(4)
    const misses = (await this.susceptibilities(8)).map((fine, n) => {
      // The step's error of second order is extrapolated away.
      const found = complex.plus(fine, complex.scaled(complex.minus(fine, coarse[n]), 1 / 3))
      // A response with no linear part is held against the constant permittivity.
      const scale = Math.max(complex.modulus(stated[n]), 1e-5 * this.subject.epsilon)
      return complex.modulus(complex.minus(found, stated[n])) / scale
    })
    const detail = `What its equations give differs from its stated susceptibility by ${brief(maxNorm(misses), 2)}.`
    return verdict(maxNorm(misses) <= AGREEMENT, detail)
  }

  order(): Promise<Verdict> {
    return converges({ order: this.subject.order, tolerance: 1e-7, halvings: 2 }, async (refinement) => {
      const [coarse, fine] = [await this.susceptibilities(refinement), await this.susceptibilities(2 * refinement)]
      const change = maxNorm(coarse.map((value, n) => complex.modulus(complex.minus(value, fine[n]))))
      return change / (this.subject.epsilon + maxNorm(fine.map(complex.modulus)))
    })
  }

  async threads(): Promise<Verdict> {
    const trial = this.struck([200, 200], 100, 10)
    const [one, three] = [
      await outcomeOf(trial, this.settings),
      await outcomeOf(trial, { ...this.settings, threads: 3 }),
    ]
    const difference = differenceOf(one, three)
    return verdict(difference === 0, `On one thread and on three, the results differ by ${brief(difference, 2)}.`)
  }

  /** A box of the medium, in which a current flows. Its signal is in units of the amplitude per time. */
  private trial(options: FieldSolverOptions, medium: Medium, { shape, signal }: Term): Omit<Trial, 'until'> {
    const { units, field, response, epsilon, amplitude } = this.subject
    const light = field({ ...options, walls: 'periodic', media: [{ response, epsilon, ...medium }] })
    const density = this.constants.epsilon0 * epsilon * amplitude
    const tap = sourceTap([{ shape, signal: (time) => density * signal(time) }], everywhere)
    return { units, plugins: [light, tap], measure: [tap.electric, light.energy] }
  }

  /** The readings at even times through a trial. */
  private async course(trial: Trial, samples: number): Promise<number[][][]> {
    await using sim = await open(trial, this.settings)
    const readings: number[][][] = []
    for (let n = 1; n <= samples; n++) {
      await sim.run({ until: (n * Number(trial.until)) / samples })
      readings.push(trial.measure.map((measurable) => [sim.measure(measurable)].flat() as number[]))
    }
    return readings
  }

  /** By frequency and direction, on a step that is some times shorter than the default. */
  private susceptibilities(refinement: number): Promise<ComplexNumber[]> {
    const measure = async (): Promise<ComplexNumber[]> => {
      const all: ComplexNumber[] = []
      for (const octave of OCTAVES) all.push(...(await this.drivenUniformly(octave, refinement)))
      return all
    }
    if (!this.measured.has(refinement)) this.measured.set(refinement, measure())
    return this.measured.get(refinement) as Promise<ComplexNumber[]>
  }

  /**
   * A uniform current makes a field in proportion to 1/ε. A known conductivity keeps the medium from ringing, and a run
   * without the response gives the constant of proportion.
   */
  private async drivenUniformly(octave: number, refinement: number): Promise<ComplexNumber[]> {
    const { constants, subject, settings } = this
    const [omega, period] = [octave * subject.angularFrequency, this.period / octave]
    const pulse: Term = {
      shape: () => 1e-4,
      signal: (time) => omega * Math.exp(-((time / (8 * period) - 5) ** 2)) * Math.sin(omega * time),
    }
    const line = grid({ cells: 8, spacing: (constants.c * period) / 40 })
    const conductivity = constants.epsilon0 * subject.epsilon * omega
    const run = async (medium: Medium, step?: number): Promise<{ step: number; fields: ComplexNumber[] }> => {
      const trial = this.trial({ grid: line, step }, { conductivity, ...medium }, pulse)
      const sums = (['Ex', 'Ey', 'Ez'] as const).map((component) =>
        fourierField({ component, at: { x: 0 }, frequencies: 1 / period }),
      )
      await using sim = await open({ ...trial, plugins: [...trial.plugins, ...(step ? sums : [])], until: 0 }, settings)
      const { time } = await sim.run({ until: step ? 80 * period : period / 1e6 })
      const part = (sum: (typeof sums)[number], which: 'real' | 'imaginary'): number =>
        sim.measure(sum.amplitude(which, 0)).values[0]
      return { step: time, fields: step ? sums.map((sum) => [part(sum, 'real'), part(sum, 'imaginary')]) : [] }
    }
    const step = (await run({})).step / refinement
    const [loaded, bare] = [await run({}, step), await run({ response: [] }, step)]
    return DIRECTIONS.map((d) => {
      const ratio = complex.over(bare.fields[d], loaded.fields[d])
      return complex.times([subject.epsilon, subject.epsilon], complex.minus(ratio, [1, 0]))
    })
  }
}

/**
 * Checks a medium's response in a solver: that it is stable on the default step, that it is passive and states its energy,
 * that its equations give its stated susceptibility, its order, that threads change no bit, and all that
 * {@link checkPlugins} does.
 */
export async function checkMedium(options: CheckMediumOptions): Promise<Finding[]> {
  const { backends, tolerance, units, angularFrequency, amplitude, response, field, ...rest } = checkedOptions(
    ({ z, callback }) => ({
      units: z.custom<UnitSystem>(Boolean),
      response: z.custom<Part<MediumResponse>>(Boolean),
      angularFrequency: z.custom<Quantity>(Boolean),
      amplitude: z.custom<Quantity>().optional(),
      epsilon: z.number().min(1).default(1),
      passive: z.boolean().default(true),
      order: z.number().positive().default(2),
      field: callback<Subject['field']>().optional(),
    }),
    options,
  )
  const quantities = parseOptions(
    ({ quantity, part }) => ({
      response: part(mediumResponseContract),
      angularFrequency: quantity('angular frequency', 'positive'),
      amplitude: quantity('electric field', 'positive').default(1),
    }),
    { response, angularFrequency, amplitude },
    new Units(units),
  )
  const settings = { backends, tolerance }
  const bench = new Bench({ ...rest, ...quantities, units, response, field: field ?? yee }, settings)
  const ifPassive = async (check: () => Verdict | Promise<Verdict>): Promise<Verdict> =>
    rest.passive ? check() : skipped('It is declared to have gain.')
  return conclude({
    stability: () => bench.stability(),
    passivity: () => ifPassive(() => bench.passivity()),
    energy: () => ifPassive(() => bench.energy()),
    susceptibility: () => bench.susceptibility(),
    order: () => bench.order(),
    threads: unlessRefused(() => bench.threads()),
    ...stateChecks(bench.struck([16, 16], 20, 30), settings),
  })
}
