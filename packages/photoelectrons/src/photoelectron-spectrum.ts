import {
  AXIS_NAMES,
  type AxisName,
  type Energy,
  type GridData,
  type OptionKit,
  type Output,
  type Packing,
  type Place,
  type Position,
  parseOptions,
  refuse,
  type Shape,
  Units,
} from '@psilux/core'
import {
  fromGrid,
  fromShells,
  type GridAmplitudes,
  type ShellAmplitudes,
  type SpectrumData,
  shellDirections,
} from './amplitudes.ts'
import { directionAt, polarAngles } from './directions.ts'
import { Distribution, type Rays } from './distribution.ts'
import { momentumMap } from './momentum-map.ts'
import { type Samples, samePoints } from './samples.ts'
import type { AngleOptions, AngularDistribution, EnergyAngleMap, EnergyBand, EnergyDistribution } from './views.ts'

const band = ({ quantity }: OptionKit) => ({
  from: quantity('energy', 'non-negative').optional(),
  to: quantity('energy', 'non-negative').optional(),
})
const angles = ({ z, axis }: OptionKit) => ({ plane: z.tuple([axis(), axis()]).optional(), about: axis().optional() })

/** Interpolation may undershoot beside a node. */
const positive = (value: number): number => Math.max(value, 0)

/** The emitted electrons by momentum, in one to three dimensions. Every extractor returns one. Numbers are in its units. */
export class PhotoelectronSpectrum {
  /** For the definition of a measurable that returns a spectrum, so that its runs can be resumed. */
  static readonly packing: Packing<PhotoelectronSpectrum> = {
    pack: ({ data }) => data,
    unpack: (data) => new PhotoelectronSpectrum(data as SpectrumData),
  }

  /** The unit system of the simulation that it came from. */
  readonly units: Units
  /** The axes of its momenta. */
  readonly axes: readonly AxisName[]
  private readonly distribution: Distribution

  private constructor(private readonly data: SpectrumData) {
    this.units = new Units(data.system)
    this.axes = data.axes.map((axis) => AXIS_NAMES[axis])
    this.distribution = new Distribution(data.axes, data.samples)
  }

  /** From amplitudes on a Cartesian grid of momenta. */
  static onGrid(amplitudes: GridAmplitudes): PhotoelectronSpectrum {
    return new PhotoelectronSpectrum(fromGrid(amplitudes))
  }

  /** From amplitudes by energy and direction. */
  static onShells(amplitudes: ShellAmplitudes): PhotoelectronSpectrum {
    return new PhotoelectronSpectrum(fromShells(amplitudes))
  }

  /** The unit vectors that {@link onShells} asks for, in their order, unless it is axial. */
  static shellDirections(axes: readonly AxisName[], degree: number): Position[] {
    return shellDirections(axes, degree)
  }

  /** The incoherent sum over orbitals, orientations or intensities. Each weight is 1 by default. */
  static sum(spectra: readonly PhotoelectronSpectrum[], weights?: readonly number[]): PhotoelectronSpectrum {
    const kinds = new Set(spectra.map(({ data }) => `${data.system} ${data.mass} ${data.axes}`))
    if (kinds.size !== 1)
      refuse('There are no spectra, or they differ in axes, units or mass.', 'Add one or more that agree in these.')
    if (weights && (weights.length !== spectra.length || !weights.every((weight) => weight >= 0 && weight < Infinity)))
      refuse(`The weights do not fit ${spectra.length} spectra.`, 'Give one for each, finite and not negative.')
    const samples: Samples[] = []
    for (const [n, { data }] of spectra.entries()) {
      for (const part of data.samples) {
        const known = samples.find((other) => samePoints(other, part))
        const { density } = known ?? { density: new Float64Array(part.density.length) }
        for (let i = 0; i < density.length; i++) density[i] += (weights?.[n] ?? 1) * part.density[i]
        if (!known) samples.push({ ...part, density })
      }
    }
    return new PhotoelectronSpectrum({ ...spectra[0].data, samples })
  }

  /** The mean of a 3D spectrum over all turns about z. */
  axialMean(): PhotoelectronSpectrum {
    if (this.axes.length < 3) refuse('Only a 3D spectrum can be turned about z.', 'Use a view with "about".')
    const samples = this.data.samples.map((part): Samples => {
      const one = new Distribution(this.data.axes, [part])
      const { knots, angles } = one.parts[0]
      const cones = polarAngles(3, angles).map((polar) => one.cone(2, polar))
      const shells = knots.map((length) => length || 1e-3 * knots[1])
      const density = shells.flatMap((length) => cones.map((rays) => positive(one.onShell(length, rays) / length ** 2)))
      return { shells: Float64Array.from(shells), angles, azimuths: 1, density: Float64Array.from(density) }
    })
    return new PhotoelectronSpectrum({ ...this.data, samples })
  }

  /** The number of electrons, or of those in a band. */
  yield(options: EnergyBand = {}): number {
    const { distribution } = this
    const [from, to] = this.lengths(this.parse(band, options))
    const totals = distribution.parts.flatMap(({ total }) => total ?? [])
    if (from === 0 && to === Infinity && totals.length === distribution.parts.length)
      return totals.reduce((sum, total) => sum + total)
    return positive(distribution.between(from, to, distribution.sphere()))
  }

  /** Their mean kinetic energy. */
  meanEnergy(options: EnergyBand = {}): number {
    return this.mean(this.parse(band, options), this.distribution.sphere(), 2) / (2 * this.data.mass)
  }

  /** β in 1 + β P₂(cos θ), with θ the angle to an axis (default: the last); in 2D, in 1 + β cos 2θ. */
  anisotropy(options: EnergyBand & { readonly about?: AxisName } = {}): number {
    const given = this.parse((kit) => ({ ...band(kit), about: kit.axis().optional() }), options)
    if (this.axes.length === 1) refuse('Electrons on a line have no anisotropy.', 'Use byAngle() for the two ways.')
    const shape = (cosine: number): number => (this.axes.length === 3 ? 7.5 * cosine ** 2 - 2.5 : 4 * cosine ** 2 - 2)
    return this.mean(given, this.distribution.sphere(this.own(given.about), shape))
  }

  /** dP/dE, at its own energies or the given ones. With `towards`, a vector of any length, d²P/dE dΩ that way. */
  byEnergy(
    options: { readonly energies?: readonly Energy[]; readonly towards?: Place<number> } = {},
  ): EnergyDistribution {
    const { energies, towards } = this.parse(
      ({ list, quantity, position }) => ({
        energies: list(quantity('energy', 'positive')).optional(),
        towards: position().optional(),
      }),
      options,
    )
    let rays = this.distribution.sphere()
    if (towards) {
      const length = Math.hypot(...towards)
      if (length === 0) refuse('The vector "towards" is zero.', 'Give a direction, such as { z: 1 }.')
      for (const [axis, component] of towards.entries()) if (component !== 0) this.own(axis)
      rays = () => [{ direction: [towards[0] / length, towards[1] / length, towards[2] / length], weight: 1 }]
    }
    const shells = energies?.map((energy) => Math.sqrt(2 * this.data.mass * energy)) ?? this.distribution.shells
    return { energies: this.energies(shells), values: Float64Array.from(shells, (p) => this.perEnergy(p, rays)) }
  }

  /** dP/dΩ of the electrons in a band. */
  byAngle(options: EnergyBand & AngleOptions = {}): AngularDistribution {
    const given = this.parse((kit) => ({ ...band(kit), ...angles(kit) }), options)
    const [from, to] = this.lengths(given)
    const fan = this.fan(given)
    const values = Float64Array.from(fan.rays, (rays) => positive(this.distribution.between(from, to, rays)))
    return { angles: fan.angles, values }
  }

  /** d²P/dE dΩ within a band. */
  byEnergyAndAngle(options: EnergyBand & AngleOptions = {}): EnergyAngleMap {
    const given = this.parse((kit) => ({ ...band(kit), ...angles(kit) }), options)
    const [from, to] = this.lengths(given)
    const fan = this.fan(given)
    const shells = this.distribution.shells.filter((length) => length >= from && length <= to)
    const values = Float64Array.from(shells.flatMap((length) => fan.rays.map((rays) => this.perEnergy(length, rays))))
    return { energies: this.energies(shells), angles: fan.angles, values }
  }

  /**
   * The density in momentum `along` some axes (default: all, or x and z in 3D). The others are integrated over, as in
   * a velocity map, or set to zero by `cut`.
   */
  byMomentum(options: { readonly along?: AxisName | readonly AxisName[]; readonly cut?: boolean } = {}): GridData {
    const { axes, samples } = this.data
    const { along = axes.length === 3 ? [0, 2] : axes, cut } = this.parse(
      ({ z, list, axis }) => ({ along: list(axis()).optional(), cut: z.boolean().default(false) }),
      options,
    )
    return momentumMap(this.distribution, samples, new Set(along.map((axis) => this.own(axis))), cut)
  }

  private parse<Options extends Shape>(shape: (kit: OptionKit) => Options, given: unknown): Output<Options> {
    return parseOptions(shape, given, this.units)
  }

  private own(axis = this.data.axes[this.axes.length - 1]): number {
    if (this.data.axes.includes(axis)) return axis
    return refuse(`The spectrum has no axis ${AXIS_NAMES[axis]}.`, `Use ${this.axes.join(' or ')}.`)
  }

  private lengths({ from = 0, to = Infinity }: { from?: number; to?: number }): number[] {
    if (to <= from) refuse('The band of energies is empty.', 'Give a "to" above "from".')
    return [from, to].map((energy) => Math.sqrt(2 * this.data.mass * energy))
  }

  private energies(shells: readonly number[]): Float64Array {
    return Float64Array.from(shells, (length) => length ** 2 / (2 * this.data.mass))
  }

  private perEnergy(length: number, rays: Rays): number {
    return positive((this.distribution.onShell(length, rays) * this.data.mass) / length)
  }

  private mean(given: { from?: number; to?: number }, rays: Rays, power = 0): number {
    const { distribution } = this
    const [from, to] = this.lengths(given)
    const all = distribution.between(from, to, distribution.sphere())
    if (!(all > 0)) refuse('There are no electrons to take a mean over.', 'Widen the band, or run for longer.')
    return distribution.between(from, to, rays, power) / all
  }

  private fan({ plane, about }: { plane?: number[]; about?: number }): { angles: Float64Array; rays: Rays[] } {
    const { axes } = this.data
    if (plane && (about !== undefined || plane[0] === plane[1]))
      refuse('These angles lie in no plane.', 'Give either "about", or a "plane" of two different axes.')
    const [first, second] = plane?.map((axis) => this.own(axis)) ?? (axes.length === 3 ? [2, 0] : axes)
    const isCut = about === undefined && axes.length > 1
    const count =
      axes.length === 1 ? 1 : 90 * Math.ceil(Math.max(...this.distribution.parts.map((p) => p.angles)) / 128)
    const all = Float64Array.from({ length: count * (isCut ? 2 : 1) + 1 }, (_, n) => (n * Math.PI) / count)
    const rays = Array.from(all, (angle): Rays => {
      if (!isCut) return this.distribution.cone(this.own(about), angle)
      const ray = [{ direction: directionAt([second, first], angle, 0), weight: 1 }]
      return () => ray
    })
    return { angles: all, rays }
  }
}
