import {
  brief,
  type ComplexNumber,
  type CurrentSource,
  DIRECTIONS,
  type FieldSystem,
  refuse,
  type Units,
  type Waveform,
} from '@psilux/core'
import { complex } from '@psilux/numerics'
import type { Vector } from '../geometry/vectors.ts'
import { acrossNode, spectralPower } from '../monitors/surface.ts'
import type { Incidence } from './huygens-surface.ts'
import type { Harmonic } from './illumination.ts'

/** Below this share of the most that it could be, a pulse's spectrum drowns in what is left when a run stops. */
const FAINTEST = 1e-4

/** ∫ f exp(iωt) dt over a field's steps, and ∫ |f| dt. */
function transform(
  { start, end, value }: Pick<Waveform, 'start' | 'end' | 'value'>,
  omega: number,
  step: number,
): { amplitude: ComplexNumber; bound: number } {
  if (end === Infinity) refuse('The wave never ends, so it has no spectrum.', 'Use a pulse.')
  let [re, im, bound] = [0, 0, 0]
  for (let n = Math.floor(start / step); n * step <= end; n++) {
    const area = value(n * step) * step
    re += area * Math.cos(omega * n * step)
    im += area * Math.sin(omega * n * step)
    bound += Math.abs(area)
  }
  return { amplitude: [re, im], bound }
}

const shareOf = (terms: readonly ReturnType<typeof transform>[]): number =>
  Math.hypot(...terms.flatMap(({ amplitude }) => amplitude)) / Math.max(...terms.map(({ bound }) => bound))

/** Whether a pulse, given by its terms, is too faint at an angular frequency to be divided by. */
export function isFaint(waveforms: NonNullable<CurrentSource['waveforms']>, omega: number, step: number): boolean {
  return !(shareOf(waveforms.map((waveform) => transform(waveform, omega, step))) > FAINTEST)
}

/** The Fourier transform of a plane wave's whole pulse at one frequency, as monitors on the lattice would find it. */
export class IncidentSpectrum {
  /** The energy per area and frequency. */
  readonly intensity: number
  private readonly terms: readonly { readonly amplitude: ComplexNumber; readonly harmonic: Harmonic }[]

  constructor(
    private readonly field: FieldSystem,
    { illuminations, origin, propagation }: Incidence,
    omega: number,
    units: Units,
  ) {
    const terms = illuminations.map(({ waveform, harmonic }) => ({
      ...transform(waveform, omega, field.clock.step),
      harmonic: harmonic(omega),
    }))
    const share = shareOf(terms)
    if (!(share > FAINTEST)) {
      refuse(
        `At a frequency of ${units.format(omega / (2 * Math.PI), 'frequency')} the pulse has only ${brief(share, 2)} of its amplitude.`,
        'Shorten the pulse, or move its carrier.',
      )
    }
    this.terms = terms
    this.intensity = DIRECTIONS.reduce((sum, normal) => {
      const power = (e: number, h: number): number =>
        spectralPower(this.on(normal, 'E', e, origin), this.on(normal, 'H', h, origin))
      const [u, v] = [(normal + 1) % 3, (normal + 2) % 3]
      return sum + (power(u, v) - power(v, u)) * propagation.direction[normal]
    }, 0)
  }

  /** A component at a point of a plane of nodes, interpolated along the plane's normal as a surface does. */
  on(normal: number, name: 'E' | 'H', direction: number, point: Vector): ComplexNumber {
    const { field } = this
    const spacing = field.grid.axis(normal)?.spacing ?? 0
    const stagger = (name === 'E' ? field.electricStagger(direction) : field.magneticStagger(direction))[normal]
    let [re, im] = [0, 0]
    for (const { by, weight } of acrossNode(field, stagger)) {
      for (const { amplitude, harmonic } of this.terms) {
        const value = complex.times(
          amplitude,
          harmonic(name, direction, point.with(normal, point[normal] + (by + stagger) * spacing)),
        )
        re += weight * value[0]
        im += weight * value[1]
      }
    }
    return [re, im]
  }
}
