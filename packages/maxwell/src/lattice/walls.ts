/** Walls by images: beyond a conductor a field is its own mirror image, and beyond a periodic wall its own copy. */
import {
  AXIS_NAMES,
  type Axis,
  DIRECTIONS,
  type FieldSystem,
  type Grid,
  type OptionKit,
  type Quantity,
  refuse,
  type Schema,
  type Stagger,
  type Wall,
} from '@psilux/core'
import { type Box, type Expr, type Kernel, kernel, type View, withRange } from '@psilux/kernels'

/** The walls along one axis: both alike, the low and the high one, or Bloch walls with a wave number such as `'2 rad/um'`. */
export type AxisWalls =
  Wall | readonly [low: 'electric' | 'magnetic', high: 'electric' | 'magnetic'] | { readonly bloch: Quantity }

/** The walls of all axes alike, or of each. An axis that is left out has electric walls. */
export type FieldWalls = Wall | Readonly<Partial<Record<'x' | 'y' | 'z', AxisWalls>>>

type Checked = Wall | readonly [Wall, Wall] | { bloch: number }
/** {@link FieldWalls} in the simulation's units. */
export type WallSettings = Wall | Partial<Record<'x' | 'y' | 'z', Checked>>

/** The schema of {@link FieldWalls}. */
export function wallSchema({ z, object, quantity }: OptionKit): Schema<WallSettings> {
  const [wall, mirror] = [z.enum(['electric', 'magnetic', 'periodic']), z.enum(['electric', 'magnetic'])]
  const error =
    "Give 'electric', 'magnetic', 'periodic', a pair of the first two, or { bloch: waveNumber }, for each axis"
  const along = z
    .union([wall, z.tuple([mirror, mirror]).readonly(), object({ bloch: quantity('rad/m') })], { error })
    .optional()
  return z.union([wall, object({ x: along, y: along, z: along })], { error })
}

/** A component as the walls see it. Without `signs` it is a property of the media, which all walls repeat unchanged. */
export interface Symmetry {
  readonly stagger: Stagger
  /** The sign of its image in an electric wall normal to x, y and z. A magnetic wall gives the other sign. */
  readonly signs?: readonly number[]
}

/** The signs of a component of E, J or A. */
export const polar = (direction: number): number[] => DIRECTIONS.map((d) => (d === direction ? 1 : -1))
/** The signs of a component of H or B. */
export const axial = (direction: number): number[] => polar(direction).map((sign) => -sign)

/** A field's real part, and its imaginary part if it has one. */
export type Parts<Part = View> = readonly Part[]

/** Part of a box, with where it lands within the walls and the factor size × exp(i angle) that it gets there. */
export interface Image {
  readonly box: Box
  readonly shifts: readonly number[]
  readonly size: number
  readonly angle: number
}

/** A value times size × exp(i angle). */
export function turned([re, im]: Parts<Expr>, size: number, angle: number): Expr[] {
  const [cos, sin] = [size * Math.cos(angle), size * Math.sin(angle)]
  return im ? [re.times(cos).minus(im.times(sin)), im.times(cos).plus(re.times(sin))] : [re.times(cos)]
}

export class Walls {
  readonly faces: FieldSystem['walls']
  readonly bloch: FieldSystem['bloch']

  constructor(
    private readonly grid: Grid,
    settings: WallSettings,
  ) {
    const each = AXIS_NAMES.map((name, d): Checked => {
      if (typeof settings === 'string') return grid.axis(d) ? settings : 'electric'
      if (settings[name] && !grid.axis(d))
        refuse(`There are walls along ${name}, but the grid has no such axis.`, 'Leave them out.')
      return settings[name] ?? 'electric'
    })
    this.faces = each.map((walls) =>
      typeof walls === 'string' ? [walls, walls] : 'bloch' in walls ? ['periodic', 'periodic'] : walls,
    )
    const waveNumbers = each.map((walls) => (typeof walls === 'object' && 'bloch' in walls ? walls.bloch : undefined))
    this.bloch = waveNumbers.some((k) => k !== undefined) ? waveNumbers.map((k) => k ?? 0) : undefined
  }

  /** The points that a step must compute. A node on a high wall is among them only if the wall is magnetic. */
  get updated(): Box {
    return this.grid.box(({ direction, cells }) => [0, this.faces[direction][1] === 'magnetic' ? cells + 1 : cells])
  }

  /**
   * The kernels that fill `halo` points beyond each wall that the arrays reach past. The Yee lattice's nearest-neighbour
   * stencil needs none beyond electric walls, which `skipped` can name.
   */
  close(fields: readonly (Symmetry & { readonly parts: Parts })[], halo: number, skipped?: Wall): Kernel[] {
    const { box } = fields[0].parts[0]
    return this.grid.axes.flatMap((axis) => {
      const { direction: d, cells } = axis
      const beyond = Array.from({ length: halo }, (_, n) => n + 1)
      const planes = [
        ...(box.hi[d] > cells + halo && this.faces[d][1] !== skipped ? [0, ...beyond].map((n) => cells + n) : []),
        ...(box.lo[d] <= -halo && this.faces[d][0] !== skipped ? beyond.map((n) => -n) : []),
      ]
      return planes.map((plane) =>
        kernel(
          withRange(box, d, plane, plane + 1),
          fields.flatMap((field) => {
            const { shift, size, angle } = this.origin(axis, plane, field)
            if (shift === 0) return []
            const values = turned(
              field.parts.map((part) => part.shift(d, shift)),
              size,
              angle,
            )
            return field.parts.map((part, n) => part.set(values[n]))
          }),
        ),
      )
    })
  }

  /** Splits a box of currents into pieces, each with the points within the walls that it or its image drives. */
  fold(box: Box, symmetry: Symmetry): Image[] {
    let images: Image[] = [{ box, shifts: [0, 0, 0], size: 1, angle: 0 }]
    for (const axis of this.grid.axes) {
      const { direction: d, cells } = axis
      const first = this.faces[d][0] === 'periodic' || symmetry.stagger[d] > 0 ? 0 : 1
      const pieces = [{ lo: Math.max(first, box.lo[d]), hi: Math.min(cells, box.hi[d]), shift: 0, size: 1, angle: 0 }]
      for (let index = box.lo[d]; index < box.hi[d]; index++) {
        if (index >= first && index < cells) continue
        const { shift, size, angle } = this.origin(axis, index, symmetry)
        pieces.push({ lo: index, hi: index + 1, shift, size: shift === 0 ? 1 + size : size, angle: -angle })
      }
      images = images.flatMap((image) =>
        pieces
          .filter(({ lo, hi, size }) => hi > lo && size !== 0)
          .map(({ lo, hi, shift, size, angle }) => ({
            box: withRange(image.box, d, lo, hi),
            shifts: image.shifts.with(d, shift),
            size: image.size * size,
            angle: image.angle + angle,
          })),
      )
    }
    return images
  }

  toString(): string {
    const named = (d: number): string => (this.bloch?.[d] ? 'Bloch' : [...new Set(this.faces[d])].join(' and '))
    return this.grid.axes.map(({ direction, name }) => `${named(direction)} along ${name}`).join(', ')
  }

  /** A point on or beyond a wall holds size × exp(i angle) times the value `shift` points away. */
  private origin(
    axis: Axis,
    index: number,
    { stagger, signs }: Symmetry,
  ): { shift: number; size: number; angle: number } {
    const { direction: d, cells, spacing } = axis
    const side = index >= cells ? 1 : 0
    const wall = this.faces[d][side]
    if (wall === 'periodic') {
      const periods = Math.floor(index / cells)
      return { shift: -periods * cells, size: 1, angle: signs ? periods * cells * spacing * (this.bloch?.[d] ?? 0) : 0 }
    }
    return {
      shift: 2 * (side * cells - index - stagger[d]),
      size: signs ? signs[d] * (wall === 'electric' ? 1 : -1) : 1,
      angle: 0,
    }
  }
}
