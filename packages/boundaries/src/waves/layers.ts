import {
  AXIS_NAMES,
  type Axis,
  type Length,
  type MatterSystem,
  type OptionKit,
  type Plugin,
  type PluginContext,
  type Position,
  refuse,
} from '@psilux/core'
import { type Face, faces, wallsIn } from '../faces.ts'

/** Where an absorber of wave functions lies. */
export interface WaveLayerOptions {
  /** The quantum system. Default: the only one. */
  readonly on?: Plugin<MatterSystem>
  /** The thickness, taken from the grid's own extent. */
  readonly width: Length
  /** The walls that get a layer. Default: all. */
  readonly along?: Face | readonly Face[]
}

/** The same once checked. */
export interface Placing {
  readonly width: number
  readonly along?: readonly Face[]
}

/** The schemas of {@link WaveLayerOptions}. */
export const layerShape = (kit: OptionKit) => ({
  width: kit.quantity('length', 'positive'),
  along: faces(kit).optional(),
})

/** A layer must hold this many cells to absorb at all. */
const LEAST_CELLS = 3

/** Slabs along a grid's walls. */
export class Layers {
  readonly axes: readonly Axis[]
  readonly width: number
  /** By direction, whether the low wall has a layer, and the high one. */
  readonly walls: readonly (readonly boolean[])[]

  constructor(matter: MatterSystem, { width, along }: Placing, { units, describe }: PluginContext) {
    const axes = matter.layerAxes ?? matter.grid.axes
    const length = (value: number): string => units.format(value, 'length')
    this.walls = AXIS_NAMES.map((name) => wallsIn(along ?? AXIS_NAMES, name))
    this.axes = axes.filter(({ direction }) => this.walls[direction].includes(true))
    this.width = width
    if (along && (along.length === 0 || along.some((face) => !axes.some(({ name }) => face.endsWith(name)))))
      refuse(
        'Option "along" must name axes that the grid has.',
        `Choose among ${axes.map(({ name }) => name).join(', ')}.`,
      )
    for (const axis of this.axes) {
      const room = (axis.max - axis.min) / this.walls[axis.direction].filter(Boolean).length
      if (width >= room)
        refuse(
          `Layers of ${length(width)} leave no room along ${axis.name}.`,
          `They are part of the grid: keep them under ${length(room)}, or enlarge it.`,
        )
      const cells = Math.min(axis.indexAt(axis.min + width), axis.cells - axis.indexAt(axis.max - width))
      if (cells < LEAST_CELLS)
        refuse(
          `A layer of ${length(width)} holds under ${LEAST_CELLS} cells along ${axis.name}.`,
          'Make it about as wide as the longest wavelength that it must absorb.',
        )
    }
    describe(() => ({ layers: `${length(width)} along ${(along ?? axes.map(({ name }) => name)).join(', ')}` }))
  }

  /** How far a coordinate lies inside a layer: negative in the low one, and 0 between the two. */
  depth(axis: Axis, coordinate: number): number {
    if (!this.axes.includes(axis)) return 0
    const [low, high] = [coordinate - axis.min - this.width, coordinate - axis.max + this.width]
    const walls = this.walls[axis.direction]
    const depth = (walls[0] ? Math.min(0, low) : 0) + (walls[1] ? Math.max(0, high) : 0)
    return Math.abs(depth) < 1e-9 * axis.spacing ? 0 : depth
  }

  /** The sum over the axes of a profile, which takes the depth as a share of the width. */
  total(position: Position, profile: (depth: number) => number): number {
    return this.axes.reduce((sum, axis) => {
      const depth = Math.abs(this.depth(axis, position[axis.name]))
      return depth > 0 ? sum + profile(Math.min(1, depth / this.width)) : sum
    }, 0)
  }

  spares(position: Position): boolean {
    return this.axes.every((axis) => this.depth(axis, position[axis.name]) === 0)
  }
}
