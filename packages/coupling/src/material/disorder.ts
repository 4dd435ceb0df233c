/**
 * What makes the atoms of an ensemble differ: a shift of their excited levels, and their orientation.
 *
 * Atoms at listed places are individuals, drawn independently. Those of a filling are samples of a continuum, drawn so
 * that few go a long way: each cell gets one shift from each equal slice of the distribution, the cells share out each
 * slice evenly, and isotropic atoms come in sets whose linear response is isotropic.
 */
import {
  brief,
  type ChargedSystem,
  type Direction,
  type Energy,
  type MatterSystem,
  type OptionKit,
  optionsOf,
  type PluginContext,
  type Position,
  PsiluxError,
  parseOptions,
  refuse,
  type Schema,
} from '@psilux/core'
import { sizeOf } from '@psilux/kernels'
import { normalQuantile, seededRandom } from '@psilux/numerics'
import { type Frame, frameOf, pointing, randomFrame, tetrahedral } from './orientation.ts'

/** A distribution of energies about 0. */
export interface LineShape {
  /** Its form. A Lorentzian's tails are held at half the lowest transition's energy. */
  readonly shape: 'gaussian' | 'lorentzian'
  /** Its full width at half the maximum. */
  readonly fwhm: Energy
}

/** Where the matter's z axis points, or its only axis if a field acts along just one; or where two of its axes do. */
export type AtomOrientation = Direction | { readonly xAxis: Direction; readonly zAxis: Direction }

/** How the atoms of a geometry differ. */
export interface DisorderOptions {
  /**
   * The energy by which each atom's excited levels are raised: a distribution, a list with one for each atom, or a
   * function of a number that is uniform between 0 and 1 and of the atom's place. Default: none.
   */
  readonly shifts?: LineShape | readonly Energy[] | ((quantile: number, position: Position) => Energy)
  /** The lowest level that is shifted. Default: 1, so that all but the ground level are. */
  readonly shiftFrom?: number
  /**
   * How each atom is turned: at random, all one way, by a list, or by a function of its place and of a source of numbers
   * that are uniform between 0 and 1. Default: its axes are the field's.
   */
  readonly orientation?:
    | 'isotropic'
    | AtomOrientation
    | readonly AtomOrientation[]
    | ((position: Position, random: () => number) => AtomOrientation)
  /** Picks the random numbers. Default: 0. */
  readonly seed?: number
}

type Axes = number[] | { readonly xAxis: number[]; readonly zAxis: number[] }
type ShiftFunction = (quantile: number, position: Position) => Energy
type OrientationFunction = (position: Position, random: () => number) => AtomOrientation

/** {@link DisorderOptions}, once checked. */
export interface Disorder {
  readonly shifts?: { readonly shape: LineShape['shape']; readonly fwhm: number } | number[] | ShiftFunction
  readonly shiftFrom?: number
  readonly orientation?: 'isotropic' | Axes[] | OrientationFunction
  readonly seed?: number
}

/** The matter that a geometry holds. */
export interface Occupant {
  readonly system: ChargedSystem
  /** Its number among the coupler's systems, so that each draws other numbers from one seed. */
  readonly index: number
  readonly context: PluginContext
}

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2)
/** Where the matter does not say what its levels are, a Lorentzian is held at this many widths. */
const FURTHEST_TAIL = 50
/** The share of atoms that may be held without a warning. */
const MOST_HELD = 0.05

const axesSchema = ({ object, direction, either }: OptionKit): Schema<Axes> =>
  either(
    (given) => typeof given === 'object' && given !== null && ('xAxis' in given || 'zAxis' in given),
    object({ xAxis: direction(), zAxis: direction() }),
    direction(),
  )
const returnedAxes = optionsOf((kit) => ({ orientation: axesSchema(kit) }))

/** The schemas of {@link DisorderOptions}. */
export function disorderOptions(kit: OptionKit): {
  [Name in keyof Disorder]-?: ReturnType<Schema<Disorder[Name]>['optional']>
} {
  const { z, object, quantity, list, callback, either } = kit
  const isFunction = (given: unknown): boolean => typeof given === 'function'
  const shape = object({ shape: z.enum(['gaussian', 'lorentzian']), fwhm: quantity('energy', 'positive') })
  const given = either((name) => name === 'isotropic', z.literal('isotropic'), list(axesSchema(kit)))
  return {
    shifts: either(
      isFunction,
      callback<ShiftFunction>(),
      either(Array.isArray, list(quantity('energy')), shape),
    ).optional(),
    shiftFrom: z.int().min(1).optional(),
    orientation: either(isFunction, callback<OrientationFunction>(), given).optional(),
    seed: z.int32().optional(),
  }
}

/** Whether shifts and orientations take random numbers. */
export function randomParts({ shifts, orientation }: Disorder): { shifts: boolean; orientation: boolean } {
  return {
    shifts: shifts !== undefined && !Array.isArray(shifts),
    orientation: orientation !== undefined && !Array.isArray(orientation),
  }
}

function shuffled(count: number, random: () => number): number[] {
  const order = Array.from({ length: count }, (_, n) => n)
  for (let n = count - 1; n > 0; n--) {
    const other = Math.floor(random() * (n + 1))
    ;[order[n], order[other]] = [order[other], order[n]]
  }
  return order
}

/** A quantile for each atom. A cell's atoms take turns to join `sets` sets, each of which samples the whole distribution. */
function evenQuantiles(cells: number, perCell: number, sets: number, random: () => number): Float64Array {
  const quantiles = new Float64Array(cells * perCell)
  for (let atom = 0; atom < perCell; atom++) {
    const slice = Math.floor(atom / sets)
    for (const [cell, rank] of shuffled(cells, random).entries())
      quantiles[cell * perCell + atom] = (slice + (rank + random()) / cells) / (perCell / sets)
  }
  return quantiles
}

function requireOneEach(name: string, { length }: readonly unknown[], atoms: number): void {
  if (length !== atoms)
    refuse(`Option "${name}" lists ${length} for ${atoms} atoms.`, 'List one for each atom, or give a function.')
}

/** The energy between the lowest level that is shifted and the one below, if the matter says. */
function gapOf({ system }: Occupant, from: number): number {
  const known = system as Partial<MatterSystem>
  try {
    const energies = known.levels?.(from + 1).map(({ energy }) => energy) ?? system.levelEnergies?.(from + 1)
    return energies ? energies[from] - energies[from - 1] : Infinity
  } catch (error) {
    // The level exists, but may be too diffuse for the matter to vouch for it.
    if (error instanceof PsiluxError && known.bare && sizeOf(known.bare.box) > from) return Infinity
    throw error
  }
}

function shiftsOf(
  given: NonNullable<Disorder['shifts']>,
  positions: readonly Position[],
  quantiles: Float64Array,
  gap: number,
  { units, warn }: PluginContext,
): Float64Array {
  if (Array.isArray(given)) {
    requireOneEach('shifts', given, positions.length)
    return Float64Array.from(given)
  }
  if (typeof given === 'function')
    return quantiles.map((quantile, atom) => units.value(given(quantile, positions[atom]), 'energy'))
  const { shape, fwhm } = given
  if (shape === 'gaussian') return quantiles.map((quantile) => (normalQuantile(quantile) * fwhm) / FWHM_PER_SIGMA)
  const furthest = gap < Infinity ? gap / 2 : FURTHEST_TAIL * fwhm
  const held = (2 / Math.PI) * Math.atan2(fwhm / 2, furthest)
  if (held > MOST_HELD)
    warn(
      `${brief(100 * held, 2)}% of the Lorentzian's shifts exceed half the lowest transition, ${units.format(furthest, 'energy')}, and are held there. Narrow it, or set "shiftFrom" if the lowest levels belong together.`,
    )
  return quantiles.map((quantile) =>
    Math.max(-furthest, Math.min(furthest, (Math.tan(Math.PI * (quantile - 0.5)) * fwhm) / 2)),
  )
}

function framesOf(
  given: NonNullable<Disorder['orientation']>,
  positions: readonly Position[],
  together: number,
  random: () => number,
  { system: { directions }, context }: Occupant,
): Frame[] {
  const own = directions.length === 1 ? directions[0] : 2
  const frame = (axes: Axes): Frame => (Array.isArray(axes) ? pointing(own, axes) : frameOf(axes.xAxis, axes.zAxis))
  if (typeof given === 'function')
    return positions.map((position) =>
      frame(parseOptions(returnedAxes, { orientation: given(position, random) }, context.units).orientation),
    )
  if (given === 'isotropic') {
    let shared: Frame
    return positions.map((_, atom) => {
      if (atom % together === 0) shared = randomFrame(random)
      return tetrahedral(shared, atom % together)
    })
  }
  if (given.length !== 1) requireOneEach('orientation', given, positions.length)
  const frames = given.map(frame)
  return positions.map((_, atom) => frames[atom % frames.length])
}

/** Draws each atom's shift and frame. In a filling, every `perCell` atoms in a row share a cell. */
export function drawDisorder(
  disorder: Disorder,
  places: readonly (readonly number[])[],
  perCell: number | undefined,
  occupant: Occupant,
): { readonly shifts?: Float64Array; readonly shiftFrom?: number; readonly frames?: readonly Frame[] } {
  const { orientation, seed = 0, shiftFrom } = disorder
  const { system, index, context } = occupant
  if (disorder.seed !== undefined && !Object.values(randomParts(disorder)).includes(true))
    refuse('Nothing is random, so "seed" has no effect.', 'Leave it out, or give "shifts" or "orientation".')
  if (shiftFrom !== undefined && !disorder.shifts)
    refuse('Without "shifts", "shiftFrom" has no effect.', 'Give both, or neither.')
  if (!disorder.shifts && !orientation) return {}
  const positions = places.map(([x, y, z]) => ({ x, y, z }))
  const isInTriads = orientation === 'isotropic' && perCell !== undefined && perCell % 3 === 0
  // Three turns do for matter with one axis, and more sets sample its nonlinear response better.
  const together = !isInTriads ? 1 : system.directions.length > 1 && perCell % 12 === 0 ? 12 : 3
  const frames = orientation && framesOf(orientation, positions, together, seededRandom(seed, index, 1), occupant)
  if (!disorder.shifts) return { frames }
  const random = seededRandom(seed, index, 0)
  const quantiles = perCell
    ? evenQuantiles(places.length / perCell, perCell, isInTriads ? 3 : 1, random)
    : Float64Array.from(places, random)
  const gap = gapOf(occupant, shiftFrom ?? 1)
  const shifts = shiftsOf(disorder.shifts, positions, quantiles, gap, context)
  const lowest = shifts.reduce((least, shift) => Math.min(least, shift))
  if (lowest < 0 && lowest <= -gap)
    refuse(
      `A shift of ${context.units.format(lowest, 'energy')} takes level ${shiftFrom ?? 1} below the one under it, which lies ${context.units.format(gap, 'energy')} lower.`,
      'Narrow the shifts, or set "shiftFrom" if the lowest levels belong together.',
    )
  return { frames, shifts, shiftFrom }
}
