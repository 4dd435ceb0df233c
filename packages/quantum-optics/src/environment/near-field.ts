/**
 * What dipoles feel of themselves and of each other on the lattice, beyond what they feel in the continuum:
 *
 *     E = (−C/ε₀ε + μ₀μΩ²(L + Mk²)) p,    k² = εμω²/c²,
 *
 * a Coulomb field and a mass, with Ω the frequency as the solver's step sees it. For a dipole on itself they are all of its
 * field in the endless host but the radiation reaction. The rest is of third order in kΔ.
 */
import {
  type ComplexNumber,
  type FieldSystem,
  type LocalMedium,
  type PluginContext,
  refuse,
  type Units,
} from '@psilux/core'
import {
  complex,
  type Footprint,
  gradedCoulomb,
  hostAlong,
  hostAt,
  imageOf,
  isIsotropicHost,
  LatticeResponse,
  neighboursOf,
  plainHost,
} from '@psilux/numerics'
import { Dense } from './dense.ts'
import type { UnitDipole } from './emitters.ts'
import { footprintsOf } from './footprints.ts'

/** The cells over which a graded host is summed, and within which a surface spoils the near field. */
const [GRADED_RADIUS, NEAREST_SURFACE] = [9, 2]

type Response = (frequency: ComplexNumber) => ComplexNumber

/** A host's permittivity a little off the real axis. */
function permittivityOf(host: LocalMedium, direction: number): Response {
  return ([omega, damping]) => {
    const [here, beside] = [1, 1 + 1e-6].map((factor) => host.permittivity(factor * omega, direction))
    return complex.plus(here, complex.times([0, damping / (1e-6 * omega)], complex.minus(beside, here)))
  }
}

/** The permittivity that screens the Coulomb field. That field is large, so a leapfrog's error in it must be known. */
function screeningOf(field: FieldSystem, host: LocalMedium): Response {
  const { step } = field.clock
  const [{ direction }] = field.grid.axes
  const isLeapfrog = field.latticeFrequency(1 / step) !== 1 / step
  if (host.responses.length === 0 || !field.uniformStep || !isLeapfrog) return permittivityOf(host, direction)
  const [inVacuum, inHost] = [plainHost(), hostAlong(host, direction)].map((medium): Response => {
    const { next } = (field as Required<FieldSystem>).uniformStep(medium)
    const size = next.length
    const [free, driven] = [Dense.of(size, size, (i, j) => next[i][j]), Dense.of(size, 1, (i) => next[i][size])]
    return ([omega, damping]) =>
      Dense.diagonal(size, () => complex.polar(Math.exp(damping * step), -omega * step))
        .minus(free)
        .solve(driven)
        .at(0, 0)
  })
  return (frequency) => complex.over(inVacuum(frequency), inHost(frequency))
}

function checkHost(field: FieldSystem, { at, along }: UnitDipole, { units, warn }: PluginContext): void {
  const { axes } = field.grid
  const where = axes.map(({ name, direction }) => `${name} = ${units.format(at[direction], 'length')}`).join(', ')
  if (field.mediumAt && !field.mediumAt(at))
    refuse(`The emitter at ${where} lies in a perfect conductor.`, 'Move it out.')
  if (axes.every(({ direction }) => along[direction] === 0)) return
  const host = hostAt(field, at)
  if (!isIsotropicHost(host, field))
    refuse(
      `The emitter at ${where} lies in an anisotropic medium, where its own field is no multiple of that in vacuum.`,
      'Put it in a pocket of an isotropic medium.',
      'unsupported',
    )
  const isOther = (axis: (typeof axes)[number], side: number): boolean => {
    const x = at[axis.direction] + side * (NEAREST_SURFACE + field.spread) * axis.spacing * (1 - 1e-6)
    const other = x > axis.min && x < axis.max ? field.mediumAt?.(at.with(axis.direction, x)) : host
    return !other || other.responses[0] !== host.responses[0] || Math.abs(other.epsilon / host.epsilon - 1) > 0.1
  }
  if (field.mediumAt && axes.some((axis) => isOther(axis, -1) || isOther(axis, 1)))
    warn(
      `The emitter at ${where} lies within ${NEAREST_SURFACE + field.spread} cells of a surface, so its shift and its absorption depend on the grid. Leave 6 cells.`,
    )
}

export interface NearField {
  /** The share of the emitters that lies within the walls: on a mirror, an emitter's image is its other half. */
  readonly share: number
  /** E at each point per p at each emitter's dipole. */
  excess(frequency: ComplexNumber): Dense
}

/** The first `sources` of the points are the emitters' dipoles. For `prepare` and later. */
export function nearFieldOf(
  field: FieldSystem,
  points: readonly UnitDipole[],
  sources: number,
  context: PluginContext,
): NearField {
  for (const dipole of points.slice(0, sources)) checkHost(field, dipole, context)
  const lattice = new LatticeResponse(field)
  const { neighbours } = neighboursOf(
    field,
    points.map(({ at }) => at),
  )
  const [share, ...others] = neighbours
    .slice(0, sources)
    .map((near, n) => 1 / near.filter(({ source, displacement }) => source === n && !displacement).length)
  if (others.some((other) => other !== share))
    refuse(
      'An emitter on a mirror wall is one emitter of the whole symmetric problem, but one off the wall would be two.',
      'Simulate both halves, or move the emitter off the wall.',
      'unsupported',
    )
  const footprints = points.map((point) => footprintsOf(field, point))
  const hosts = points.map(({ at }) => hostAt(field, at))
  const screenings = hosts.map((host) => screeningOf(field, host))
  const pairs = neighbours.flatMap((near, row) =>
    near
      .filter(({ source }) => source < sources)
      .flatMap(({ source: column, image, displacement }) =>
        footprints[row].flatMap((a) =>
          footprints[column].map((unmoved) => {
            const b = imageOf(unmoved, image)
            const factor = share * b.sign * points[row].along[a.component] * points[column].along[b.component]
            if (displacement) return { row, column, factor, ...lattice.between(a, b, displacement), own: undefined }
            const graded = gradedCoulomb(field, lattice, points[row].at, [a, b], GRADED_RADIUS + 2 * field.spread)
            const { coulomb, inductance, own } = coincident(lattice, field, [a, b], hosts[row], context.units)
            return { row, column, factor, coulomb: coulomb + (graded?.[0][1] ?? 0), inductance, own }
          }),
        ),
      ),
  )
  const { epsilon0, mu0 } = context.units
  return {
    share,
    excess(frequency) {
      const stepped: ComplexNumber = [field.latticeFrequency(frequency[0]), frequency[1]]
      const square = complex.times(stepped, stepped)
      const epsilons = screenings.map((screening) => screening(frequency))
      const excess = new Dense(points.length, sources)
      for (const { row, column, factor, coulomb, inductance, own } of pairs) {
        const mu = (mu0 * (hosts[row].mu + hosts[column].mu)) / 2
        const [re, im] = complex.plus(
          complex.over([(-2 * coulomb) / epsilon0, 0], complex.plus(epsilons[row], epsilons[column])),
          complex.times(complex.scaled(square, mu), complex.plus([inductance, 0], own?.(stepped) ?? [0, 0])),
        )
        excess.re[row * sources + column] += factor * re
        excess.im[row * sources + column] += factor * im
      }
      return excess
    },
  }
}

/** For two dipoles at one place. `own` is the part of A/μJ that depends on the frequency. */
function coincident(
  lattice: LatticeResponse,
  { grid }: FieldSystem,
  [a, b]: readonly Footprint[],
  host: LocalMedium,
  { c }: Units,
): { coulomb: number; inductance: number; own?: Response } {
  const [{ spacing }] = grid.axes
  const { coulomb, inductance, curvature } = lattice.coincident(a, b, 1 / spacing)
  // In two dimensions the mass grows as the logarithm of the wavelength.
  const perLogarithm = lattice.coincident(a, b, Math.E / spacing).inductance - inductance
  const permittivity = permittivityOf(host, a.component)
  const own: Response = (frequency) => {
    const index = complex.sqrt(complex.scaled(permittivity([frequency[0], 0]), host.mu))
    const [k, onAxis] = [frequency, complex.of(frequency[0])].map((omega) =>
      complex.scaled(complex.times(index, omega), 1 / c),
    )
    const size = complex.modulus(onAxis)
    // In a lossy host the radiation reaction has a real part, which belongs to the line.
    const sheet = grid.axis(a.component) ? 0 : onAxis[1] / (2 * size ** 2)
    const radiation = a.component === b.component ? [sheet, 0, -onAxis[1] / (6 * Math.PI)][grid.axes.length - 1] : 0
    return complex.plus(
      [radiation + perLogarithm * Math.log(size * spacing), 0],
      complex.scaled(complex.times(k, k), curvature),
    )
  }
  return { coulomb, inductance, own }
}
