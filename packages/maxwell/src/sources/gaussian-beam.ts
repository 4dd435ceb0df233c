/**
 * A Gaussian beam, launched one way from a plane. With ζ along the beam from its focus, ρ across it, and
 * Q = 1 + 2iζ/kw², the transverse field is exp(ikζ − ρ²/w²Q)/Q, or /√Q on a 2D grid. The fields along the beam are
 * kept to first order (Lax, Louisell and McKnight 1975), so the error goes as (λ/πw)². Every frequency has the same waist.
 */

import {
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Length,
  type Part,
  type Place,
  type Plugin,
  type Pulse,
  polarisedTerms,
  pulseContract,
  refuse,
} from '@psilux/core'
import { complex, dot } from '@psilux/numerics'
import { added, type Direction, dominant, type Vector } from '../geometry/vectors.ts'
import { type Enclosure, type Incidence, mediumOn } from './huygens-surface.ts'
import { bandOf, checkWave, type Harmonic, type LatticeWave, Propagation } from './illumination.ts'
import { cornerOf, faceAt, illuminate, roomFor } from './incident-wave.ts'

/** The options of {@link gaussianBeam}. */
export interface GaussianBeamOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** The direction in which it travels. */
  readonly direction: Direction
  /** Its electric field at the focus, but for a delay, with a polarisation at right angles to `direction`. */
  readonly pulse: Part<Pulse>
  /** The radius at the focus at which the field falls to 1/e. */
  readonly waist: Length
  /** Where it is narrowest, which may be off the grid. Default: the origin. */
  readonly focus?: Place<Length>
  /** The coordinate of the launching plane, on the axis nearest to `direction`. Default: a few cells from the absorber. */
  readonly from?: Length
}

/** The share of the beam's power that may miss the launching plane without a warning. */
const CLIPPED = 1e-3

interface Beam {
  readonly direction: Vector
  readonly focus: Vector
  readonly waist: number
  /** The number of directions in which it spreads. */
  readonly spreads: number
  /** The distance from the focus back to where the pulse has no delay. */
  readonly lead: number
}

function harmonicOf({ direction, focus, waist, spreads, lead }: Beam, wave: LatticeWave): Harmonic {
  // Frequencies too low for so narrow a waist keep the shape of the lowest that it suits.
  const k = Math.max(wave.waveNumber, 2 / waist)
  return (name, d, point) => {
    const offset = added(point, focus, -1)
    const along = dot(offset, direction)
    const across = added(offset, direction, -along)
    const reduced = (2 * along) / (k * waist ** 2)
    const modulus = 1 + reduced ** 2
    const decay = dot(across, across) / (waist ** 2 * modulus)
    const phase = wave.waveNumber * (along + lead) + decay * reduced - (spreads / 2) * Math.atan(reduced)
    const tilt = (-2 * dot(wave[name], across) * direction[d]) / (k * waist ** 2 * modulus)
    return complex.times(complex.polar(Math.exp(-decay) * modulus ** (-spreads / 4), phase), [
      wave[name][d] + tilt * reduced,
      tilt,
    ])
  }
}

/** A Gaussian beam. Behind its launching plane the grid holds only what is reflected. */
export const gaussianBeam: (options: GaussianBeamOptions) => Plugin = definePlugin({
  name: 'gaussianBeam',
  requires: { on: fieldSystem },
  options: (kit) => ({
    direction: kit.direction(),
    pulse: kit.part(pulseContract),
    waist: kit.quantity('length', 'positive'),
    focus: kit.position().default([0, 0, 0]),
    from: kit.quantity('length').optional(),
  }),
  setup(context, { on: field, direction, pulse, waist, focus, from }) {
    const { grid } = field
    const { units } = context
    const terms = polarisedTerms(pulse)
    checkWave(
      field,
      direction,
      terms.map((term) => term.direction),
    )
    const normal = dominant(direction)
    const axis = grid.axis(normal)
    if (grid.axes.length === 1 || !axis)
      refuse('A beam needs room to its sides.', 'Use a grid of two or three axes, or planeWave().')
    if (DIRECTIONS.some((d) => focus[d] !== 0 && !grid.axis(d)))
      refuse('The focus has a coordinate that the grid lacks.', 'Leave it out.')
    if (field.walls[normal][0] === 'periodic')
      refuse(`The beam would come round the periodic walls along ${axis.name}.`, 'Absorb it there.')
    const plan = (): Incidence => {
      const side = direction[normal] > 0 ? 0 : 1
      const node = from === undefined ? roomFor(field, axis, 2)[side] : faceAt(field, axis, from, 'The beam’s plane')
      const open = DIRECTIONS.map((): [number, number] => [-Infinity, Infinity])
      const enclosure: Enclosure = open.with(normal, side === 0 ? [node, Infinity] : [-Infinity, node])
      const propagation = new Propagation(
        field,
        direction,
        mediumOn(field, enclosure, 'The beam’s plane', 'Move it with "from".'),
        units,
      )
      const wavelength =
        (2 * Math.PI * propagation.speed) /
        Math.max(...terms.map(({ waveform }) => bandOf(waveform, propagation).middle))
      if (waist < wavelength / 2) {
        refuse(
          `A waist of ${units.format(waist, 'length')} is under half the wavelength, ${units.format(wavelength, 'length')}, where no Gaussian beam exists.`,
          'Widen it, or use a current() with a profile.',
        )
      }
      const distance = (focus[normal] - axis.coordinate(node)) / direction[normal]
      const spread = (wavelength * distance) / (Math.PI * waist)
      const radius = Math.hypot(waist, spread)
      const crossing = added(focus, direction, -distance)
      for (const { direction: d, name, cells, min, spacing } of grid.axes.filter((other) => other !== axis)) {
        const edges = [field.interior.lo[d], field.interior.hi[d] - 1].filter(
          (edge, end) =>
            !(
              edge === end * cells &&
              field.walls[d][end] !== 'periodic' &&
              Math.abs(min + edge * spacing - crossing[d]) < spacing / 2
            ),
        )
        const room =
          Math.min(
            ...edges.map((edge) => (min + edge * spacing - crossing[d]) * (edge === field.interior.lo[d] ? -1 : 1)),
          ) * Math.sqrt(1 - direction[d] ** 2)
        if (room < 0)
          refuse(
            `The beam misses its launching plane along ${name}.`,
            'Move the focus or the plane, or enlarge the grid.',
          )
        if (Math.exp(-2 * (room / radius) ** 2) > CLIPPED)
          context.warn(
            `The beam has a radius of ${units.format(radius, 'length')} where it is launched, and is clipped along ${name}. Widen the grid.`,
          )
      }
      // The rim of a converging beam runs ahead of its middle.
      const ahead = distance > 0 ? (4.5 * spread ** 2) / distance : 0
      const first = cornerOf(field, enclosure, direction, 'first')
      const origin = added(first, direction, -ahead - field.stencil.length * axis.spacing)
      const beam = {
        direction,
        focus,
        waist,
        spreads: grid.axes.length - 1,
        lead: dot(added(focus, origin, -1), direction),
      }
      const illuminations = terms.map(({ direction: polarisation, waveform }) => ({
        waveform,
        harmonic: (omega: number) => harmonicOf(beam, propagation.wave(omega, polarisation)),
      }))
      return { enclosure, propagation, origin, illuminations, uniform: [], tolerance: 1e-3 }
    }
    illuminate(field, 'The beam', plan, context)
  },
})
