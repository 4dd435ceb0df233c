import {
  type Axis,
  type Length,
  type OptionKit,
  type Place,
  type Quantity,
  refuse,
  type Schema,
  Units,
} from '@psilux/core'
import type { OrbitalSpace } from '@psilux/matter'
import { ELEMENTS, type Pseudopotential } from './pseudopotentials.ts'
import { Species, spreadOn } from './species.ts'

/** An atom's nucleus and core. Give one of `element` and `pseudopotential`. */
export interface IonOptions {
  /** H, C, N, O or Na, with the pseudopotential that belongs to the functional. */
  readonly element?: string
  /** Any other, from a table of Goedecker–Teter–Hutter parameters. */
  readonly pseudopotential?: Pseudopotential
  /** Default: the origin. */
  readonly at?: Place<Length>
  /** Of a moving ion. Default: that of the element's commonest isotope. */
  readonly mass?: Quantity
  /** Of a moving ion. Default: at rest. */
  readonly velocity?: Place<Quantity>
}

/** An ion's options once checked. */
export interface IonSettings extends Pick<IonOptions, 'element' | 'pseudopotential'> {
  readonly at: readonly number[]
  readonly mass?: number
  readonly velocity?: readonly number[]
}

/** An ion on a grid, as it starts. */
export interface Ion {
  readonly species: Species
  readonly at: readonly number[]
  readonly moves: boolean
  readonly mass: number
  readonly velocity: readonly number[]
}

/** The spread charge must lie this many widths inside the walls. */
const CLEARANCE = 4.5

export function ionSchema({ z, object, position, quantity }: OptionKit): Schema<IonSettings> {
  const radius = z.number().positive()
  const strengths = z
    .array(z.array(z.number()).readonly())
    .max(3)
    .refine((rows) => rows.every(({ length }, n) => length === rows.length - n), 'Give the upper triangle, row by row')
  const speed = quantity('m/s').default(0)
  return object({
    element: z
      .string()
      .refine(
        (symbol) => Object.hasOwn(ELEMENTS, symbol),
        `Only ${Object.keys(ELEMENTS).join(', ')} are built in. For any other element give "pseudopotential", with its Goedecker–Teter–Hutter parameters`,
      )
      .optional(),
    pseudopotential: object({
      valence: z.number().positive(),
      radius,
      coefficients: z.array(z.number()).max(4).readonly(),
      channels: z
        .array(object({ radius, strengths: strengths.readonly() }))
        .max(3)
        .readonly()
        .optional(),
    }).optional(),
    at: position().prefault({}),
    mass: quantity('mass', 'positive').optional(),
    velocity: object({ x: speed, y: speed, z: speed })
      .transform((velocity) => [velocity.x, velocity.y, velocity.z])
      .optional(),
  }).refine(({ element, pseudopotential }) => !element !== !pseudopotential, 'Give one of element and pseudopotential')
}

/** An offset along an axis, or along a periodic one that of the nearest image. */
export function nearestImage(space: OrbitalSpace, axis: Axis, offset: number): number {
  const period = axis.max - axis.min
  return space.walls(axis) === 'periodic' ? offset - period * Math.round(offset / period) : offset
}

/** Refuses an ion that is too near a wall for its charge to fit. */
export function requireInside(space: OrbitalSpace, position: ArrayLike<number>, index: number): void {
  const margin = CLEARANCE * spreadOn(space.grid)
  for (const axis of space.grid.axes) {
    const coordinate = position[axis.direction]
    if (space.walls(axis) === 'periodic' || (coordinate >= axis.min + margin && coordinate <= axis.max - margin))
      continue
    const length = (value: number): string => space.context.units.format(value, 'length')
    const problem = `Ion ${index} is at ${axis.name} = ${length(coordinate)}, which is not ${length(margin)} inside the walls.`
    refuse(problem, 'Enlarge the grid.', 'invalid-option', { value: coordinate })
  }
}

export function ionsOf(given: readonly IonSettings[], set: 'lda' | 'pbe', moves: boolean, space: OrbitalSpace): Ion[] {
  const { units } = space.context
  const dalton = new Units('atomic').value('1 Da', 'mass') * units.electronMass
  const known = new Map<string, Species>()
  return given.map(({ element, pseudopotential, at, mass, velocity }, index) => {
    if (!moves && (mass ?? velocity))
      refuse(`Ion ${index} has a mass or a velocity, but is fixed.`, "Set ionMotion: 'ehrenfest'.")
    if (moves && !(mass ?? element)) refuse(`Ion ${index} moves, but has no mass.`, "Give one, such as mass: '28 Da'.")
    requireInside(space, at, index)
    const parameters = pseudopotential ?? ELEMENTS[element as string][set]
    const key = JSON.stringify(parameters)
    const species = known.get(key) ?? new Species(parameters, space.grid, units)
    known.set(key, species)
    return {
      species,
      at,
      moves,
      mass: mass ?? dalton * (element ? ELEMENTS[element].mass : 1),
      velocity: velocity ?? [0, 0, 0],
    }
  })
}
