import {
  type AxisName,
  type ComplexNumber,
  type Energy,
  type Length,
  type OptionKit,
  type Part,
  type Position,
  type Propagator,
  propagatorContract,
  type Quantity,
  type Shape,
  type Time,
} from '@psilux/core'
import { semiImplicit } from '@psilux/matter'

/**
 * A bound state of one electron: its place in the order of energy, counted from 0, or in 3D its quantum numbers. For any
 * potential, n − l − 1 counts the radial nodes, and the states of one n and l make one level.
 */
export type AtomicLevel = number | { readonly n: number; readonly l: number; readonly m?: number }

/** Where an atom starts: one of the three. */
export interface Initial {
  readonly level?: AtomicLevel
  readonly populations?: readonly number[]
  readonly wavefunction?: (position: Position) => number | ComplexNumber
}

/** What atoms with one electron and with two both take. */
export interface PartialWaveOptions {
  /** 3 for partial waves, or 1 for a model on a line. Default: 3. */
  readonly dimensions?: 1 | 3
  /** The charge of a point nucleus in 3D, in elementary charges. Default: that of the neutral atom. */
  readonly nuclearCharge?: number
  /** In its place: an electron's potential energy at a distance, or at a signed coordinate on a line. */
  readonly potential?: (r: number) => number
  /** Where the flux is taken and the absorber begins. Default: 20 bohr, or for one electron what its drives call for. */
  readonly radius?: Length
  /** The width within the radius over which the potentials fade out. Default: a fifth of it; none for one electron at a point nucleus. */
  readonly taper?: Length
  /** The axes along which the field may point, such as `['x', 'y']` for circular light. A line has one. Default: z. */
  readonly along?: AxisName | readonly AxisName[]
  /** The highest angular momentum of an electron, in 3D. Default: 3, or for one electron what its drives call for. */
  readonly maxL?: number
  /** The finite elements between 0 and the radius, which a line mirrors. Give at most one of `size` and `edges`. */
  readonly elements?: {
    /** The largest; those near the nucleus are smaller. Default: one that resolves the fastest electrons. */
    readonly size?: Length
    /** All edges between 0 and the radius, ascending. */
    readonly edges?: readonly Length[]
    /** The nodes of an element with both its ends, or with `edges` those of each. Default: 8. */
    readonly nodes?: number | readonly number[]
  }
  /** The complex-scaled element that reaches from the radius to infinity. */
  readonly absorber?: {
    /** Default: 20. */
    readonly nodes?: number
    /** The angle by which the coordinate is turned, below π/4. Default: 0.5. */
    readonly angle?: Quantity
    /** Its functions fall as exp(−r/length). Default: 4ħ over the highest momentum. */
    readonly length?: Length
  }
  /** The momenta at which the flux through the radius is integrated. Without them there are no spectra. */
  readonly photoelectrons?: {
    /** The highest kinetic energy of an electron. */
    readonly maxEnergy: Energy
    /** The number of evenly spaced momenta up to that; on a line, each way. Default: 200, or 40 with two electrons. */
    readonly points?: number
    /** From this time after the pulse on, amplitudes are averaged, which removes the ripple from Rydberg states. */
    readonly averageFrom?: Time
  }
  /** One that takes an absorbing Hamiltonian. Default: `semiImplicit()`. */
  readonly propagator?: Part<Propagator>
  /** The time step. Default: one that resolves the light and the electrons that it frees. */
  readonly step?: Time
}

/** The schema of an {@link AtomicLevel}. */
export const levelSchema = ({ z, object }: OptionKit) =>
  z.union([
    z.int().min(0),
    object({ n: z.int().min(1), l: z.int().min(0), m: z.int().optional() }).refine(
      ({ n, l, m = 0 }) => l < n && Math.abs(m) <= l,
      'Give l below n, and m between −l and l',
    ),
  ])

/** The schema of the shares of the levels in an initial state. */
export const populationsSchema = ({ z }: OptionKit) =>
  z
    .array(z.number().min(0))
    .readonly()
    .refine(
      (shares) => Math.abs(shares.reduce((sum, share) => sum + share, 0) - 1) < 1e-9,
      'Give shares that add up to 1',
    )

/** The schema of the initial state of an atom, or of each in an ensemble, given those of the ways to name one. */
export const initialSchema = <Ways extends Shape>({ object, list }: OptionKit, ways: Ways) =>
  list(
    object(ways).refine(
      (given) => Object.values(given).filter((value) => value !== undefined).length === 1,
      `Give one of ${Object.keys(ways).join(', ')}`,
    ),
  )
    .refine(({ length }) => length > 0, 'Give at least one state')
    .optional()

/** The schemas of {@link PartialWaveOptions}. */
export function partialWaveShape({ z, object, list, quantity, callback, axis, part }: OptionKit) {
  const length = quantity('length', 'positive')
  return {
    dimensions: z.literal([1, 3]).default(3),
    nuclearCharge: z.number().positive().optional(),
    potential: callback<(r: number) => number>().optional(),
    radius: length.optional(),
    taper: length.optional(),
    along: list(axis())
      .refine((axes) => axes.length > 0 && new Set(axes).size === axes.length, 'Give one to three different axes')
      .default([2]),
    maxL: z.int().min(0).max(200).optional(),
    elements: object({
      size: length.optional(),
      edges: z.array(length).readonly().optional(),
      nodes: list(z.int().min(3).max(32)).default([8]),
    }).prefault({}),
    absorber: object({
      nodes: z.int().min(4).max(60).default(20),
      angle: quantity('angle', 'positive')
        .refine((angle) => angle < Math.PI / 4, 'Give an angle below π/4')
        .default(0.5),
      length: length.optional(),
    }).prefault({}),
    photoelectrons: object({
      maxEnergy: quantity('energy', 'positive'),
      points: z.int().min(4).optional(),
      averageFrom: quantity('time', 'positive').optional(),
    }).optional(),
    propagator: part(propagatorContract).prefault(semiImplicit()),
    step: quantity('time', 'positive').optional(),
  }
}
