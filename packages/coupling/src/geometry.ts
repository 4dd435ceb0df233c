import {
  brief,
  definePart,
  type FieldSystem,
  type Grid,
  type Length,
  type Part,
  type Place,
  type Quantity,
  refuse,
  type Token,
  token,
} from '@psilux/core'
import type { Arrangement } from './arrangement.ts'
import { type DisorderOptions, disorderOptions, drawDisorder, type Occupant } from './material/disorder.ts'

/** How matter sits in a field's grid. */
export interface Geometry {
  /** For descriptions. */
  readonly summary: string
  /**
   * Puts the matter's atoms in a field.
   * @internal
   */
  populate(field: FieldSystem, occupant: Occupant): Arrangement
}

/** The contract of a geometry. */
export const geometryContract: Token<Geometry> = token('geometry', 'tube()')

/** Where matter is, and how much of it. */
export interface GeometryOptions extends DisorderOptions {
  /**
   * Where the origin of the matter's grid lies. Default: the field's origin. A list makes an ensemble, in which each of
   * the matter's initial states is an atom at its own place.
   */
  readonly at?: Place<Length> | readonly Place<Length>[]
  /** In a 3D field: the particles that share a wave function. Default: 1. */
  readonly count?: number
  /** In a 1D field, the particles per area, such as `'1e20 m^-2'`. In a 2D field, those per length. */
  readonly density?: Quantity
  /**
   * The σ of a Gaussian over which it is spread, along the axes that the matter lacks; along all, at a multipole level.
   * Default: as thin as the field solver allows.
   */
  readonly width?: Length
}

/** `misfit` takes the numbers of the matter's axes and the field's, and of the field's that the matter lacks. */
function geometry(
  name: string,
  misfit: (axes: { matter: number; field: number; lacking: number }) => boolean,
): (options?: GeometryOptions) => Part<Geometry> {
  return definePart({
    name,
    fills: geometryContract,
    options: (kit) => ({
      at: kit
        .list(kit.position())
        .refine(({ length }) => length > 0, 'Give at least one place')
        .default([[0, 0, 0]]),
      count: kit.z.number().positive().optional(),
      density: kit.z.union([kit.z.number(), kit.z.string()]).optional(),
      width: kit.quantity('length', 'positive').optional(),
      ...disorderOptions(kit),
    }),
    create: ({ at, count, density, width, ...disorder }, units): Geometry => {
      const summary = [
        at.length > 1 ? `${at.length} × ${name}` : name,
        density === undefined ? `${brief(count ?? 1)} particle${(count ?? 1) === 1 ? '' : 's'}` : `density ${density}`,
      ].join(', ')
      function multiplicity(fieldGrid: Grid, matterGrid: Grid): number {
        const [field, matter] = [fieldGrid.axes.length, matterGrid.axes.length]
        const lacking = fieldGrid.axes.filter(({ direction }) => !matterGrid.axis(direction)).length
        if (misfit({ field, matter, lacking })) {
          refuse(
            `${name}() does not fit ${matter > 0 ? `${matter}D matter` : 'matter without a grid'} in a ${field}D field.`,
            name === 'sheet' && matter === 0
              ? 'For a layer, use filling({ inside, density }) with a box one cell thick, and the density per area over that thickness. For single ones, use point().'
              : "Use volume() for matter with all the field's axes, sheet() for matter that lacks one, tube() for 1D matter, or point() for any.",
            'unsupported',
          )
        }
        if (field === 3) {
          if (density === undefined) return count ?? 1
          refuse('A 3D field holds a number of particles, and not a density.', 'Give "count".')
        }
        if (density === undefined || count !== undefined) {
          refuse(
            `Matter in a ${field}D field repeats along the missing axes, so it has a density and no count.`,
            `Give "density", in particles per ${field === 1 ? 'area' : 'length'}.`,
          )
        }
        const value = units.value(density, field === 1 ? 'areal density' : 'm^-1')
        return value > 0 ? value : refuse(`A density of ${density} is not positive.`, 'Give a positive one.')
      }
      const arrangement = { summary, places: at, resolved: name !== 'point', width, multiplicity }
      return {
        summary,
        populate: (_, occupant) => ({ ...arrangement, ...drawDisorder(disorder, at, undefined, occupant) }),
      }
    },
  })
}

/** Matter that has every axis of the field. */
export const volume: (options?: GeometryOptions) => Part<Geometry> = geometry('volume', ({ lacking }) => lacking > 0)

/** 1D matter along its own axis, or matter without a grid. Without a `width` it is one field cell thick, so that cell's size sets its self-field. */
export const tube: (options?: GeometryOptions) => Part<Geometry> = geometry('tube', ({ matter }) => matter > 1)

/** Any matter, repeated across the plane normal to a 1D field; or matter that lacks one axis of a 2D or 3D field. */
export const sheet: (options?: GeometryOptions) => Part<Geometry> = geometry(
  'sheet',
  ({ field, lacking }) => field > 1 && lacking !== 1,
)

/** Matter that feels the field round one point, through its multipoles, and radiates from there. */
export const point: (options?: GeometryOptions) => Part<Geometry> = geometry('point', () => false)
