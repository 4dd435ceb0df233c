/**
 * The size of the basis that some light calls for. Atomic units.
 *
 * Light counts once Keldysh's exponent for ionisation is small enough. The radius must then hold the tunnel, and the
 * paths on which electrons return. Those leave with a sideways momentum near √(F/κ), which at the radius is an angular
 * momentum; a small A needs fewer waves, in the velocity gauge. The factors come from runs that were converged.
 */
import { DIRECTIONS, type UniformDrive } from '@psilux/core'
import { type BasisSize, PLAIN, type Scales } from './model.ts'

/** Beyond this exponent, nothing leaves the atom that round-off would not hide. */
const WEAK = 40
/** A field turns electrons back if it reaches this share of its peak both ways. */
const REVERSAL = 0.25
/** Electrons that quiver farther than this are as good as gone. */
const FARTHEST = 150
const MOST_WAVES = 100
const SAMPLES = 4000
/** A pulse that never ends is looked at for so many periods or, without any, for so long. */
const ENDLESS = { periods: 100, time: 1e4 }
const GOLDEN = (Math.sqrt(5) - 1) / 2

/** The peaks of E and A, and the amplitude of a free electron's quiver. */
export interface Strength {
  readonly field: number
  readonly potential: number
  readonly quiver: number
}

/** The range of E and A along one direction. */
export class FieldRange {
  /** `bounds` holds the most of E, −E, A and −A. */
  constructor(private readonly bounds: Float64Array = new Float64Array(4)) {}

  include(field: number, potential: number): void {
    const { bounds } = this
    bounds[0] = Math.max(bounds[0], field)
    bounds[1] = Math.max(bounds[1], -field)
    bounds[2] = Math.max(bounds[2], potential)
    bounds[3] = Math.max(bounds[3], -potential)
  }

  get strength(): Strength {
    const [forwards, backwards, above, below] = this.bounds
    const field = Math.max(forwards, backwards)
    const quiver = Math.min(forwards, backwards) > REVERSAL * field ? ((above + below) / 2) ** 2 / field : 0
    return { field, potential: Math.max(above, below), quiver: quiver < FARTHEST ? quiver : 0 }
  }
}

/** That of several fields, which are listed by direction. */
export function together(parts: readonly (readonly Strength[])[]): Strength {
  const total = (of: keyof Strength): number =>
    Math.hypot(...parts.map((parallel) => parallel.reduce((sum, part) => sum + part[of], 0)))
  return { field: total('field'), potential: total('potential'), quiver: total('quiver') }
}

/** That of pulses which are known in advance. */
export function strengthOf(
  pulses: readonly UniformDrive[],
  { charge, length, energy, momentum, time }: Scales,
): Strength {
  const sampled = (pulse: UniformDrive): Strength => {
    const start = Math.max(0, pulse.start)
    const endless = pulse.fastest ? (2 * Math.PI * ENDLESS.periods) / pulse.fastest : ENDLESS.time * time
    const span = pulse.end < Infinity ? Math.max(0, pulse.end - start) : endless
    const range = new FieldRange()
    for (let n = 0; n < SAMPLES; n++) {
      // Irregular times cannot fall in step with a carrier.
      const at = start + ((n * GOLDEN) % 1) * span
      range.include((pulse.field(at) * charge * length) / energy, (pulse.potential(at) * charge) / momentum)
    }
    return range.strength
  }
  return together(DIRECTIONS.map((d) => pulses.filter(({ direction }) => direction === d).map(sampled)))
}

/** The electron that light acts on. */
export interface BoundElectron {
  /** The energy that frees it. */
  readonly binding: number
  /** The same from the lowest level that it starts with. */
  readonly deepest: number
  readonly l: number
  /** Whether its spectrum is kept. */
  readonly isCounted: boolean
}

export function basisSizeFor(
  { field, potential, quiver }: Strength,
  { binding, l, isCounted }: BoundElectron,
): BasisSize {
  const kappa = Math.sqrt(2 * binding)
  const gamma = kappa / potential
  const photons = (binding * potential) / field
  const exponent = 2 * photons * ((1 + 1 / (2 * gamma ** 2)) * Math.asinh(gamma) - Math.hypot(1, gamma) / (2 * gamma))
  if (!(exponent < WEAK)) return PLAIN
  const tunnel = gamma < 1 ? binding / field : 0
  const reach = Math.max(PLAIN.radius, 2 * tunnel, 8 + 1.5 * quiver)
  // Beyond the surface the nucleus no longer deflects the quiver, so spectra need it farther out.
  const radius = Math.floor(Math.max(reach, isCounted ? PLAIN.radius + 2.5 * quiver : 0))
  const inLengthGauge = 3 + 2.4 * Math.sqrt(field / kappa) * reach + 0.6 * quiver
  const forBound = 1 + Math.min(Math.ceil(photons), 4) + 10 * potential
  const inVelocityGauge = forBound + 0.3 * quiver * (1 + 2 * potential)
  const waves = Math.max(Math.min(inLengthGauge, inVelocityGauge), isCounted ? forBound : 0)
  return {
    radius,
    maxL: Math.min(MOST_WAVES, Math.max(PLAIN.maxL, l + Math.round(waves))),
    momentum: Math.min(1.5 * potential, Math.sqrt(2 * field * radius)),
  }
}
