/** Emitters as their transitions, and the few real dipoles in which all of those can be written. */
import { type ComplexNumber, type Output, refuse, type Units } from '@psilux/core'
import { complex, dot } from '@psilux/numerics'
import type { colourShape, Settings } from './options.ts'

/** A smaller share of a direction is round-off. */
const NEGLIGIBLE = 1e-9

/** A real unit dipole at a point. The field solver runs once for each. */
export interface UnitDipole {
  readonly at: readonly number[]
  readonly along: readonly number[]
}

/** A transition before the grid is known. */
export interface Line {
  readonly emitter: number
  readonly lower: number
  readonly upper: number
  readonly angularFrequency: number
  /** The unit vector of ⟨lower|d|upper⟩. */
  readonly polarisation: readonly ComplexNumber[]
  /** The same vector as a sum of the unit dipoles. */
  readonly weights: readonly ComplexNumber[]
  readonly dipole?: number
  readonly rate?: number
}

export interface Emitters {
  /** The energies of each emitter's levels. */
  readonly levels: readonly (readonly number[])[]
  readonly lines: readonly Line[]
  readonly dipoles: readonly UnitDipole[]
}

/** The angular frequencies that a colour names: one, if it is given rightly. */
export function frequenciesOf(colour: Output<ReturnType<typeof colourShape>>, { c, hbar }: Units): number[] {
  const { wavelength, frequency, angularFrequency, energy } = colour
  return [
    wavelength && (2 * Math.PI * c) / wavelength,
    frequency && 2 * Math.PI * frequency,
    angularFrequency,
    energy && energy / hbar,
  ].filter((omega) => omega !== undefined)
}

function asMultilevel(emitter: Settings['emitters'][number], number: number, units: Units) {
  if ('levels' in emitter) return emitter
  const named = frequenciesOf(emitter, units)
  if (named.length !== 1)
    refuse(
      `Emitter ${number} needs one line.`,
      'Give one of "wavelength", "frequency", "angularFrequency" and "energy".',
    )
  return { at: emitter.at, levels: [0, units.hbar * named[0]], transitions: [{ ...emitter, between: [0, 1] }] }
}

export function arrange(given: Settings['emitters'], units: Units): Emitters {
  const emitters = given.map((emitter, n) => asMultilevel(emitter, n, units))
  const dipoles: UnitDipole[] = []
  const isAt = (dipole: UnitDipole, at: readonly number[]): boolean => dipole.at.every((x, d) => x === at[d])
  const include = (at: readonly number[], way: readonly number[]): void => {
    let rest = way
    for (const { along } of dipoles.filter((dipole) => isAt(dipole, at))) {
      const overlap = dot(rest, along)
      rest = rest.map((part, d) => part - overlap * along[d])
    }
    const size = Math.hypot(...rest)
    if (size > NEGLIGIBLE) dipoles.push({ at, along: rest.map((part) => part / size) })
  }
  const lines = emitters.flatMap(({ at, levels, transitions }, emitter) =>
    transitions.map(({ between, along, dipole, rate }, n) => {
      const what = `The transition between levels ${between.join(' and ')} of emitter ${emitter}`
      if (between.some((level) => level >= levels.length))
        refuse(`${what} names a level that it lacks.`, `Count its levels from 0 to ${levels.length - 1}.`)
      const [lower, upper] = between.toSorted((a, b) => levels[a] - levels[b])
      if (levels[lower] === levels[upper]) refuse(`${what} has no energy, so no light drives it.`, 'Leave it out.')
      if (transitions.slice(0, n).some((other) => between.every((level) => other.between.includes(level))))
        refuse(`${what} is given twice.`, 'Give it once, with the whole of its dipole.')
      if ((dipole === undefined) === (rate === undefined))
        refuse(`${what} needs one strength.`, 'Give its "dipole", or its "rate" in vacuum.')
      const polarisation = along.map((part) => complex.scaled(part, 1 / Math.hypot(...along.flat())))
      const parts = [0, 1].map((part) => polarisation.map((component) => component[part]))
      for (const part of parts) include(at, part)
      const angularFrequency = (levels[upper] - levels[lower]) / units.hbar
      return { at, parts, line: { emitter, lower, upper, angularFrequency, polarisation, dipole, rate } }
    }),
  )
  return {
    levels: emitters.map(({ levels }) => levels),
    dipoles,
    lines: lines.map(({ at, parts: [re, im], line }) => ({
      ...line,
      weights: dipoles.map((one): ComplexNumber => (isAt(one, at) ? [dot(re, one.along), dot(im, one.along)] : [0, 0])),
    })),
  }
}

/** Im E/p of a dipole along x, y and z in vacuum, on a grid with some axes. */
export function vacuumResponse(omega: number, axes: readonly number[], { c, epsilon0 }: Units): number[] {
  const [across, along] = [
    [1 / 2, 0],
    [1 / 4, 1 / 8],
    [0, 1 / (6 * Math.PI)],
  ][axes.length - 1]
  return [0, 1, 2].map((d) => ((axes.includes(d) ? along : across) * (omega / c) ** axes.length) / epsilon0)
}

/** A line's dipole and its rate in vacuum, of which it names one. */
export function strengthOf(
  line: Line,
  axes: readonly number[],
  density: number,
  units: Units,
): { dipole: number; vacuumRate: number } {
  const shares = line.polarisation.map((part) => complex.modulus(part) ** 2)
  const perSquare = (2 * density * dot(shares, vacuumResponse(line.angularFrequency, axes, units))) / units.hbar
  if (perSquare === 0)
    refuse(
      `Emitter ${line.emitter} has a dipole along the one axis of the grid, so it neither emits nor feels light.`,
      'Turn it across the axis.',
    )
  const dipole = line.dipole ?? Math.sqrt((line.rate as number) / perSquare)
  return { dipole, vacuumRate: perSquare * dipole ** 2 }
}
