import {
  brief,
  definePart,
  type Grid,
  type Length,
  type OptionKit,
  type Part,
  type Place,
  PsiluxError,
  type Quantity,
  type Token,
  token,
} from '@psilux/core'

/** How matter sits in a field's grid. */
export interface Geometry {
  /** For descriptions. */
  readonly summary: string
  /** Where the origin of the matter's grid lies. */
  readonly at: readonly number[]
  /** The particles that share the wave function; per unit area in a 1D field. */
  readonly multiplicity: number
  /** False if the field sees all the matter at one point. */
  readonly resolved: boolean
  /** Throws unless the grids suit it. */
  check(field: Grid, matter: Grid): void
}

/** The contract of a geometry. */
export const geometryContract: Token<Geometry> = token('geometry', 'tube()')

/** Where matter is in a 3D field, and how much of it. */
export interface PlacementOptions {
  /** Where the origin of the matter's grid lies. Default: the field's origin. */
  readonly at?: Place<Length>
  /** The particles that share the wave function. Default: 1. */
  readonly count?: number
}

/** Where a sheet is in a 1D field, and how dense. */
export interface SheetOptions {
  /** Where the origin of the matter's grid lies. Default: the field's origin. */
  readonly at?: Place<Length>
  /** Particles per area, such as `'1e20 m^-2'`. */
  readonly density: Quantity
}

function requireAxes(name: string, wanted: { field: number; matter?: number }): Geometry['check'] {
  return (field, matter) => {
    if (field.axes.length === wanted.field && matter.axes.length === (wanted.matter ?? matter.axes.length)) return
    throw new PsiluxError({
      code: 'unsupported',
      problem: `${name}() does not fit ${matter.axes.length}D matter in a ${field.axes.length}D field.`,
      remedy:
        'In a 3D field use tube() for 1D matter, volume() for 3D matter or point() for any; in a 1D field use sheet().',
    })
  }
}

function inSpace(name: string, resolved: boolean, matter?: number): (options?: PlacementOptions) => Part<Geometry> {
  return definePart({
    name,
    fills: geometryContract,
    options: ({ z, position }: OptionKit) => ({
      at: position().default([0, 0, 0]),
      count: z.number().positive().default(1),
    }),
    create: ({ at, count }) => ({
      summary: `${name}, ${brief(count)} particle${count === 1 ? '' : 's'}`,
      at,
      multiplicity: count,
      resolved,
      check: requireAxes(name, { field: 3, matter }),
    }),
  })
}

/** 1D matter along its own axis in a 3D field. It is one field cell thick, so that cell's size sets its self-field. */
export const tube: (options?: PlacementOptions) => Part<Geometry> = inSpace('tube', true, 1)

/** 3D matter in a 3D field. */
export const volume: (options?: PlacementOptions) => Part<Geometry> = inSpace('volume', true, 3)

/** Matter far smaller than a cell of a 3D field: it feels the field at one point, and radiates from there. */
export const point: (options?: PlacementOptions) => Part<Geometry> = inSpace('point', false)

/** Matter repeated across the plane normal to a 1D field's axis. */
export const sheet: (options: SheetOptions) => Part<Geometry> = definePart({
  name: 'sheet',
  fills: geometryContract,
  options: ({ quantity, position }) => ({
    at: position().default([0, 0, 0]),
    density: quantity('areal density', 'positive'),
  }),
  create: ({ at, density }, units) => ({
    summary: `sheet, ${units.format(density, 'areal density')}`,
    at,
    multiplicity: density,
    resolved: true,
    check: requireAxes('sheet', { field: 1 }),
  }),
})
