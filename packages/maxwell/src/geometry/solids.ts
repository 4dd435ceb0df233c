import {
  type AxisName,
  DIRECTIONS,
  definePart,
  type Extent,
  type Length,
  type Part,
  type Place,
  refuse,
  type Solid,
  solidContract,
} from '@psilux/core'
import { dot } from '@psilux/numerics'
import { cross, type Direction } from './vectors.ts'

const EVERYWHERE = [-Infinity, Infinity] as const

/** Sampling calls `distance` millions of times, so each solid takes its centre off by itself. */
const centred = (reach: readonly number[], distance: Solid['distance'], centre: readonly number[]): Solid => ({
  lo: reach.map((half, d) => centre[d] - half),
  hi: reach.map((half, d) => centre[d] + half),
  distance,
})

/** A box along the axes, from its ranges. It is endless along an axis that is left out. To turn one, use {@link prism}. */
export const box: (ranges: Extent) => Part<Solid> = definePart({
  name: 'box',
  fills: solidContract,
  options: (kit) => ({ x: kit.range().optional(), y: kit.range().optional(), z: kit.range().optional() }),
  create({ x: [x0, x1] = EVERYWHERE, y: [y0, y1] = EVERYWHERE, z: [z0, z1] = EVERYWHERE }) {
    return {
      lo: [x0, y0, z0],
      hi: [x1, y1, z1],
      isBox: true as const,
      distance: (x, y, z) => Math.max(x0 - x, x - x1, y0 - y, y - y1, z0 - z, z - z1),
    }
  },
})

/** The options of {@link sphere}. */
export interface SphereOptions {
  /** Its radius. */
  readonly radius: Length
  /** Its centre. Default: the origin. */
  readonly at?: Place<Length>
}

/** A sphere, or on a 2D grid a disc. */
export const sphere: (options: SphereOptions) => Part<Solid> = definePart({
  name: 'sphere',
  fills: solidContract,
  options: ({ quantity, position }) => ({ radius: quantity('length', 'positive'), at: position().default([0, 0, 0]) }),
  create({ radius, at }) {
    const distance: Solid['distance'] = (pointX, pointY, pointZ) => {
      const x = pointX - at[0]
      const y = pointY - at[1]
      const z = pointZ - at[2]
      return Math.sqrt(x * x + y * y + z * z) - radius
    }
    return centred([radius, radius, radius], distance, at)
  },
})

/** The options of {@link ellipsoid}. */
export interface EllipsoidOptions {
  /** Its three semi-axes. */
  readonly radii: readonly [Length, Length, Length]
  /** Its centre. Default: the origin. */
  readonly at?: Place<Length>
  /** The directions of the first two semi-axes, at right angles. Default: x and y. */
  readonly axes?: readonly [Direction, Direction]
}

/** An ellipsoid, or on a 2D grid an ellipse. */
export const ellipsoid: (options: EllipsoidOptions) => Part<Solid> = definePart({
  name: 'ellipsoid',
  fills: solidContract,
  options(kit) {
    const radius = kit.quantity('length', 'positive')
    return {
      radii: kit.z.tuple([radius, radius, radius]).readonly(),
      at: kit.position().default([0, 0, 0]),
      axes: kit.z.tuple([kit.direction(), kit.direction()]).readonly().prefault(['x', 'y']),
    }
  },
  create({ radii, at, axes }) {
    if (Math.abs(dot(...axes)) > 1e-9) refuse('The axes of the ellipsoid are not at right angles.', 'Turn one of them.')
    const frame = [...axes, cross(...axes)]
    const [u, v, w] = frame.map((axis, n) => axis.map((part) => part / radii[n]))
    const least = Math.min(...radii)
    const reach = DIRECTIONS.map((d) => Math.hypot(...frame.map((axis, n) => axis[d] * radii[n])))
    const distance: Solid['distance'] = (pointX, pointY, pointZ) => {
      const x = pointX - at[0]
      const y = pointY - at[1]
      const z = pointZ - at[2]
      const first = u[0] * x + u[1] * y + u[2] * z
      const second = v[0] * x + v[1] * y + v[2] * z
      const third = w[0] * x + w[1] * y + w[2] * z
      return (Math.sqrt(first * first + second * second + third * third) - 1) * least
    }
    return centred(reach, distance, at)
  },
})

/** The options of {@link cylinder}. */
export interface CylinderOptions extends SphereOptions {
  /** The direction of its axis. Default: z. */
  readonly along?: Direction
  /** Its length, half to either side of the centre. Default: endless. */
  readonly height?: Length
}

/** A circular cylinder. */
export const cylinder: (options: CylinderOptions) => Part<Solid> = definePart({
  name: 'cylinder',
  fills: solidContract,
  options: (kit) => ({
    radius: kit.quantity('length', 'positive'),
    at: kit.position().default([0, 0, 0]),
    along: kit.direction().prefault('z'),
    height: kit.quantity('length', 'positive').optional(),
  }),
  create({ radius, at, along, height = Infinity }) {
    const reach = along.map(
      (part) => radius * Math.sqrt(Math.max(0, 1 - part ** 2)) + (part === 0 ? 0 : (Math.abs(part) * height) / 2),
    )
    const distance: Solid['distance'] = (pointX, pointY, pointZ) => {
      const x = pointX - at[0]
      const y = pointY - at[1]
      const z = pointZ - at[2]
      const axial = x * along[0] + y * along[1] + z * along[2]
      const squared = x * x + y * y + z * z - axial * axial
      const beyondSide = Math.sqrt(Math.max(0, squared)) - radius
      const beyondEnd = Math.abs(axial) - height / 2
      return Math.max(beyondSide, beyondEnd)
    }
    return centred(reach, distance, at)
  },
})

/** The options of {@link prism}. */
export interface PrismOptions {
  /** The corners of its base in order, by their two other coordinates: (x, y) for a prism along z, (x, z) along y. */
  readonly vertices: readonly (readonly [Length, Length])[]
  /** The axis along which it is drawn out. Default: z. */
  readonly along?: AxisName
  /** From where to where along that axis. Default: endless. */
  readonly range?: readonly [from: Length, to: Length]
}

/** The distance to a polygon's outline, negative inside by the even–odd rule. */
function toPolygon(us: Float64Array, vs: Float64Array, u: number, v: number): number {
  let nearest = Infinity
  let sign = 1
  for (let n = 0, before = us.length - 1; n < us.length; before = n++) {
    const sideU = us[before] - us[n]
    const sideV = vs[before] - vs[n]
    const fromU = u - us[n]
    const fromV = v - vs[n]
    const projection = (fromU * sideU + fromV * sideV) / (sideU * sideU + sideV * sideV)
    const share = projection > 0 ? Math.min(1, projection) : 0
    const gapU = fromU - share * sideU
    const gapV = fromV - share * sideV
    nearest = Math.min(nearest, gapU * gapU + gapV * gapV)
    if (vs[n] > v !== vs[before] > v && fromU < (sideU * fromV) / sideV) sign = -sign
  }
  return sign * Math.sqrt(nearest)
}

/** A polygon, convex or not, drawn out along an axis. */
export const prism: (options: PrismOptions) => Part<Solid> = definePart({
  name: 'prism',
  fills: solidContract,
  options: (kit) => ({
    vertices: kit.z
      .array(kit.z.tuple([kit.quantity('length'), kit.quantity('length')]).readonly())
      .min(3)
      .readonly(),
    along: kit.axis().default(2),
    range: kit.range().optional(),
  }),
  create({ vertices, along, range: [from, to] = EVERYWHERE }) {
    const [us, vs] = [0, 1].map((n) => Float64Array.from(vertices, (vertex) => vertex[n]))
    const distance = (u: number, v: number, axial: number): number =>
      Math.max(toPolygon(us, vs, u, v), from - axial, axial - to)
    const corner = (pick: typeof Math.min, end: number): number[] =>
      [0, 1]
        .map((n) => vertices.reduce((most, vertex) => pick(most, vertex[n]), vertices[0][n]))
        .toSpliced(along, 0, end)
    return {
      lo: corner(Math.min, from),
      hi: corner(Math.max, to),
      distance: (x, y, z) => (along === 0 ? distance(y, z, x) : along === 1 ? distance(x, z, y) : distance(x, y, z)),
    }
  },
})
