/** Matter in weak light, as a medium: ε = ε_host + χ with χ = nα/ε₀, or with Lorentz's local field χ/(1 − χ/3ε_host). */
import {
  brief,
  type ChargedSystem,
  type ComplexNumber,
  chargedSystem,
  compose,
  DIRECTIONS,
  type Direction,
  definePlugin,
  type Energy,
  type MatterSystem,
  optionsOf,
  type Plugin,
  parseOptions,
  type Quantity,
  refuse,
  type UnitSystem,
  Units,
} from '@psilux/core'
import { complex, diagonalise } from '@psilux/numerics'
import type { Medium } from '../media/medium.ts'
import type { Pole } from '../media/pole-sum.ts'
import { KickSpectrometer } from './from-kick.ts'
import { fromLevels } from './from-levels.ts'
import type { PoleSum } from './passive-fit.ts'
import { broadened, type Polarisability, type Sampling, type Spectrometer } from './polarisability.ts'
import { mediumOf } from './pole-medium.ts'

/** The options of {@link linearResponse}. */
export interface LinearResponseOptions {
  /** The unit system of all bare numbers, the matter's included. */
  readonly units: UnitSystem
  /** The atoms per volume, such as `'1e25 m^-3'`. */
  readonly density: Quantity
  /** Averages over all orientations. Default: the matter's axes are the field's, and the medium is as anisotropic as it is. */
  readonly orientation?: 'isotropic'
  /** Makes an isotropic medium of the response along one of the matter's directions, as suits a spherical atom. */
  readonly along?: Direction
  /** The relative permittivity of what lies between the atoms. Default: 1. */
  readonly host?: number
  /** Whether atoms feel Lorentz's local field, as a filling's do under `selfField: 'corrected'`. Default: false. */
  readonly localField?: boolean
  /** The full width of a Lorentzian that broadens every line. Default: 0. */
  readonly linewidth?: Energy
  /** The photon energies between which a fit must hold. Default: from 0 to just above where the matter responds most. */
  readonly band?: readonly [lowest: Energy, highest: Energy]
  /** The half width of the Lorentzian by which the response and its fit are smoothed to be compared. Default: 1/50 of the band's top. */
  readonly resolution?: Energy
  /** The largest {@link LinearResponse.error | error} that is accepted. Default: 0.01. */
  readonly tolerance?: number
  /** The most poles that a fit may have. Default: 12. */
  readonly maxPoles?: number
  /** Plugins that belong to the matter, such as its absorber. */
  readonly plugins?: readonly Plugin[]
}

/** The linear response of some matter, and how well a medium holds it. */
export interface LinearResponse {
  /** Ready for a solver's `media`. Add `inside` to give it a shape. */
  readonly medium: Omit<Medium, 'inside'>
  /** Whether it comes from the matter's levels and dipoles, or from its motion after a weak kick. */
  readonly method: 'levels' | 'kick'
  /** The largest error of χ within the band, relative to |χ| or to its median where that is larger. It is 0 without a fit. */
  readonly error: number
  /** The photon energies between which it holds. It ends at Infinity if every line is handed over as it is. */
  readonly band: readonly [lowest: number, highest: number]
  /** The medium's relative permittivity at a photon energy, for a field along x, y or z, by default z. */
  permittivity(energy: Energy, along?: 'x' | 'y' | 'z'): ComplexNumber
}

const responseOptions = optionsOf(({ z, quantity, direction }) => ({
  units: z.string(),
  density: quantity('m^-3', 'positive'),
  orientation: z.literal('isotropic').optional(),
  along: direction().optional(),
  host: z.number().min(1).default(1),
  localField: z.boolean().default(false),
  linewidth: quantity('energy', 'non-negative').default(0),
  band: z
    .tuple([quantity('energy', 'non-negative'), quantity('energy', 'positive')])
    .refine(([lowest, highest]) => lowest < highest, 'Give the lower energy first')
    .optional(),
  resolution: quantity('energy', 'positive').optional(),
  tolerance: z.number().positive().default(0.01),
  maxPoles: z.int().min(0).max(40).default(12),
  plugins: z.array(z.custom<Plugin>()).readonly().default([]),
}))
type Settings = ReturnType<typeof parseOptions<ReturnType<typeof responseOptions>>>

/** The default band ends this far above the matter's typical frequency. */
const HEADROOM = 1.1
const [LEAST_SAMPLES, MOST_SAMPLES] = [40, 4000]
/** The angle by which the band's top may turn in a default step of the matter. */
const STEP_ANGLE = 0.05

/** The matter, ready to be measured. */
interface Specimen {
  readonly system: ChargedSystem
  readonly spectrometer: Spectrometer
}

/** A plugin that holds the matter's port and clock, in place of a coupler, and hands out a way to measure it. */
const holder = (top: number | undefined, receive: (open: () => Specimen) => void) =>
  definePlugin({
    name: 'linearResponse',
    requires: { matter: chargedSystem },
    options: () => ({}),
    setup(context, { matter: system }) {
      const port = system.openUniformPort?.() ?? system.openPort()
      if (port.links.length === 0) refuse('The matter has nothing that a field could act on.', 'Give it "dipoles".')
      const start = context.store.snapshot()
      context.clock({
        step: [system.clock],
        restrain(wishOf) {
          const wish = wishOf(system.clock)
          return new Map([
            [system.clock, { ...wish, preferred: Math.min(wish.preferred, top ? STEP_ANGLE / top : Infinity) }],
          ])
        },
        advance: () => undefined,
      })
      receive(() => ({
        system,
        spectrometer: fromLevels(system, context) ?? new KickSpectrometer(system, port, start, context),
      }))
    },
  })

function samplingOf(
  { system, spectrometer }: Specimen,
  axes: readonly number[][],
  settings: Settings,
  { hbar }: Units,
): Sampling {
  const { bare, grid, layerAxes } = system as Partial<MatterSystem>
  // The spectrum of plain levels ends with their lines, and that of matter with an extent only with its basis.
  const typical = (): number =>
    bare && (layerAxes ?? grid?.axes)?.length === 0
      ? (bare.spectrum.upper - bare.spectrum.lower) / hbar
      : Math.max(...axes.map((axis) => spectrometer.typicalFrequency(axis)))
  const [lowest, highest] = settings.band?.map((energy) => energy / hbar) ?? [0, HEADROOM * typical()]
  if (!(highest > 0)) refuse('The matter shows no frequency of its own.', 'Give "band".')
  const eta = settings.resolution ? settings.resolution / hbar : highest / 50
  const count = Math.max(LEAST_SAMPLES, Math.ceil((2 * (highest - lowest)) / eta))
  if (count > MOST_SAMPLES) refuse('The band is too wide for this resolution.', 'Narrow "band", or raise "resolution".')
  return { eta, omegas: Array.from({ length: count + 1 }, (_, n) => lowest + ((highest - lowest) * n) / count) }
}

const refuseGain = (): never =>
  refuse('The matter amplifies light, which no passive medium does.', 'Start it in its ground level, or use filling().')

const refuseCatastrophe = (): never =>
  refuse(
    'At this density the local field polarises the matter on its own.',
    'Lower "density", or leave "localField" out.',
  )

/** Lossless lines that feel `share` times their own polarisation: the normal modes of oscillators so coupled. */
function withLocalField(lines: readonly Pole[], share: number): Pole[] {
  const amplitudes = lines.map(({ weight }) => Math.sqrt(weight))
  const { values, vectors } = diagonalise(
    lines.map(({ resonance }, j) =>
      amplitudes.map((other, k) => (j === k ? resonance ** 2 : 0) - share * amplitudes[j] * other),
    ),
  )
  if (values[0] <= 0) refuseCatastrophe()
  return values.map((square, n) => ({
    weight: vectors[n].reduce((sum, part, j) => sum + part * amplitudes[j], 0) ** 2,
    resonance: Math.sqrt(square),
    damping: 0,
  }))
}

/** χ from polarisabilities that add up, each times `factor`. */
async function polesOf(
  parts: readonly Polarisability[],
  factor: number,
  sampling: Sampling,
  isLossless: boolean,
  { localField, host, tolerance, maxPoles }: Settings,
): Promise<PoleSum> {
  const share = localField ? 1 / (3 * host) : 0
  const lines = parts.flatMap((part) => part.lines ?? []).map((line) => ({ ...line, weight: factor * line.weight }))
  if (parts.every((part) => part.lines)) {
    if (lines.some(({ weight }) => weight < 0)) refuseGain()
    return { constant: 0, poles: share > 0 && lines.length > 0 ? withLocalField(lines, share) : lines, error: 0 }
  }
  const bare = (omega: number): ComplexNumber =>
    complex.scaled(parts.map((part) => part.at(omega)).reduce(complex.plus), factor)
  if (share * bare(0)[0] >= 1) refuseCatastrophe()
  const values = sampling.omegas
    .map(bare)
    .map((chi) => complex.over(chi, complex.minus([1, 0], complex.scaled(chi, share))))
  if (values.some((chi) => chi[1] < -0.1 * complex.modulus(chi))) refuseGain()
  const { passiveFit } = await import('./passive-fit.ts')
  const fit = passiveFit(values, sampling, { tolerance, maxPoles, isLossless })
  if (fit.error <= tolerance) return fit
  return refuse(
    `The response cannot be fitted to better than ${brief(fit.error, 2)} with ${maxPoles} passive poles; the tolerance is ${tolerance}.`,
    'Narrow "band", or raise "maxPoles", "resolution" or "tolerance".',
    'not-converged',
    { value: fit.error, limit: tolerance },
  )
}

/** The medium that matter at a density is to weak light. The matter must start in a stationary state. */
export async function linearResponse(
  matter: Plugin<ChargedSystem>,
  options: LinearResponseOptions,
): Promise<LinearResponse> {
  if (!options?.units)
    refuse('Option "units" is missing.', "Give the unit system of the matter's numbers, as for compose().")
  const units = new Units(options.units)
  const settings = parseOptions(responseOptions, options, units)
  const { orientation, along, host, band, plugins } = settings
  if (orientation && along)
    refuse('"along" picks one direction, and "orientation" averages over all.', 'Give one of them.')
  let open!: () => Specimen
  const holding = holder(band && band[1] / units.hbar, (given) => {
    open = given
  })
  await using _ = await compose({ units: units.system, plugins: [matter, ...plugins, holding({ matter })] })
  const specimen = open()
  const { system, spectrometer } = specimen
  if (along && system.directions.every((d) => along[d] === 0))
    refuse('No field acts on the matter in the direction of "along".', 'Pick one in which it has a dipole.')
  const axes = along ? [along] : system.directions.map((d) => [0, 0, 0].with(d, 1))
  const sampling = samplingOf(specimen, axes, settings, units)
  const parts = axes.map((axis) => spectrometer.measure(axis, sampling))
  const isScalar = Boolean(along ?? orientation)
  if (!isScalar && parts.some(({ isAskew }) => isAskew))
    refuse(
      "A field along one of the matter's axes moves charge along another, and media are anisotropic only along the axes.",
      `Turn the matter to its principal axes, give "along" or orientation: 'isotropic', or use filling().`,
    )
  const factor = settings.density / units.epsilon0 / (orientation ? 3 : 1)
  const groups = isScalar ? [parts] : DIRECTIONS.map((d) => parts.filter((_, n) => system.directions[n] === d))
  const sums: PoleSum[] = []
  for (const group of groups) {
    const sum = await polesOf(group, factor, sampling, spectrometer.method === 'levels', settings)
    const widen = (pole: Pole): Pole =>
      pole.resonance > 0 ? broadened(pole, settings.linewidth / units.hbar / 2) : pole
    sums.push({ ...sum, poles: sum.poles.map(widen) })
  }
  const [lowest, highest] = [0, -1].map((end) => units.hbar * (sampling.omegas.at(end) as number))
  return {
    ...mediumOf(sums, host, highest / units.hbar, units),
    method: spectrometer.method,
    error: Math.max(...sums.map(({ error }) => error)),
    band: parts.every(({ lines }) => lines) ? [0, Infinity] : [lowest, highest],
  }
}
