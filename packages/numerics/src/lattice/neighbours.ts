/** Which emitters, and which of their images in the walls, lie within a few cells of each other. */
import { DIRECTIONS, type FieldSystem } from '@psilux/core'
import type { Footprint } from './axis-weights.ts'

/** The distances, in the widest cells, within which pairs may count. At 12 the lattice's near field is right to 2%. */
const RANGES = [12, 8, 6, 4, 3, 2]
/** The widest range is taken that gives no more ordered pairs than this, or than so many for each emitter. */
const [MOST_PAIRS, MOST_PAIRS_EACH] = [5000, 8]
const mostPairs = (emitters: number): number => Math.max(MOST_PAIRS, MOST_PAIRS_EACH * emitters)
/** Places closer than this many of the finest cells are one. */
const SAME_PLACE = 1e-3

/** Along one axis, the image of an index x is `sign × x + shift`. */
export interface AxisImage {
  /** −1 if the axis is turned round. */
  readonly sign: number
  /** In cells. */
  readonly shift: number
  /** The image's sign for a current along the axis. */
  readonly normal: number
  /** And for one across it. */
  readonly tangential: number
}

/** One emitter, or one of its images, as another sees it. */
export interface Neighbour {
  /** The emitter's number. */
  readonly source: number
  /** Along x, y and z. */
  readonly image: readonly AxisImage[]
  /** From it to the one that sees it. Undefined if they are at one place. */
  readonly displacement: readonly number[] | undefined
}

const ITSELF: AxisImage = { sign: 1, shift: 0, normal: 1, tangential: 1 }

/** The images along an axis that lie within some cells of the grid. A wall behind an absorber makes none. */
function imagesAlong({ grid, walls, interior }: FieldSystem, d: number, index: number, reach: number): AxisImage[] {
  const cells = grid.axis(d)?.cells
  if (cells === undefined) return [ITSELF]
  const isBare = [interior.lo[d] === 0, interior.hi[d] > cells]
  const found = [ITSELF]
  for (const first of [0, 1]) {
    for (let side = first, image = ITSELF; isBare[side]; side = 1 - side) {
      const [wall, outwards] = [walls[d][side], 2 * first - 1]
      const normal = wall === 'electric' ? 1 : -1
      const reflected = { sign: -image.sign, normal: image.normal * normal, tangential: -image.tangential * normal }
      image =
        wall === 'periodic'
          ? { ...image, shift: image.shift + outwards * cells }
          : { ...reflected, shift: image.shift + 2 * image.sign * side * cells }
      const at = image.sign * index + image.shift
      if (at < -reach || at > cells + reach) break
      found.push(image)
    }
  }
  return found
}

/** A footprint as it lies at an image, with the sign of its current there. */
export function imageOf({ component, along }: Footprint, image: readonly AxisImage[]): Footprint & { sign: number } {
  return {
    component,
    sign: image.reduce((sign, { normal, tangential }, d) => sign * (d === component ? normal : tangential), 1),
    along: along.map(({ first, weights }, d) => {
      const { sign, shift } = image[d]
      return sign > 0
        ? { first: first + shift, weights }
        : { first: shift - (first + weights.length - 1), weights: weights.toReversed() }
    }),
  }
}

/** For each place, those within a range of it; undefined if that makes more than `most` pairs. */
function within(
  field: FieldSystem,
  places: readonly (readonly number[])[],
  range: number,
  most: number,
): Neighbour[][] | undefined {
  const spacings = field.grid.axes.map(({ spacing }) => spacing)
  const same = SAME_PLACE * Math.min(...spacings)
  const radius = Math.max(same, range * Math.max(...spacings))
  const axes = DIRECTIONS.map((d) => field.grid.axis(d))
  const positions = places.map((at) => axes.map((axis, d) => (axis ? at[d] : 0)))
  const imagesOf = (source: number) => {
    const [x, y, z] = axes.map((axis, d) => {
      const index = axis?.indexAt(positions[source][d]) ?? 0
      return imagesAlong(field, d, index, axis ? radius / axis.spacing : 0).map((image) => ({
        image,
        at: axis?.coordinate(image.sign * index + image.shift) ?? 0,
      }))
    })
    return x
      .flatMap((a) => y.flatMap((b) => z.map((c) => [a, b, c])))
      .map((along) => ({ source, image: along.map(({ image }) => image), at: along.map(({ at }) => at) }))
  }
  type Image = ReturnType<typeof imagesOf>[number]
  const binOf = (at: readonly number[]): number[] => at.map((coordinate) => Math.floor(coordinate / radius))
  const bins = new Map<string, Image[]>()
  for (const image of range > 0 ? places.flatMap((_, source) => imagesOf(source)) : []) {
    const key = binOf(image.at).join()
    if (!bins.get(key)?.push(image)) bins.set(key, [image])
  }
  const [xs, ys, zs] = axes.map((axis) => (axis ? [-1, 0, 1] : [0]))
  const around = ([x, y, z]: readonly number[]): Image[] =>
    xs.flatMap((a) => ys.flatMap((b) => zs.flatMap((c) => bins.get([x + a, y + b, z + c].join()) ?? [])))
  const found: Neighbour[][] = []
  let pairs = 0
  for (const [target, position] of positions.entries()) {
    const near = (range > 0 ? around(binOf(position)) : imagesOf(target)).flatMap(({ source, image, at }) => {
      const displacement = position.map((coordinate, d) => coordinate - at[d])
      const distance = Math.hypot(...displacement)
      // The margin keeps round-off from counting a pair one way only.
      return distance > radius * (1 - 1e-6)
        ? []
        : { source, image, displacement: distance < same ? undefined : displacement }
    })
    pairs += near.length - 1
    if (pairs > most) return undefined
    found.push(near)
  }
  return found
}

/** Whether places lie so densely that not even the shortest range can be afforded. */
export function isCrowd(field: FieldSystem, places: readonly (readonly number[])[]): boolean {
  return within(field, places, Math.min(...RANGES), mostPairs(places.length)) === undefined
}

/** Each place's neighbours, itself among them, and the range in cells that they fill. It is 0 in a dense crowd. */
export function neighboursOf(
  field: FieldSystem,
  places: readonly (readonly number[])[],
): { range: number; neighbours: Neighbour[][] } {
  for (const range of RANGES) {
    const neighbours = within(field, places, range, mostPairs(places.length))
    if (neighbours) return { range, neighbours }
  }
  return { range: 0, neighbours: within(field, places, 0, Infinity) as Neighbour[][] }
}
