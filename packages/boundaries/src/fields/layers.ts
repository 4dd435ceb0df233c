import { AXIS_NAMES, type Axis, type FieldSystem, type Layers, type Plugin, refuse } from '@psilux/core'
import { type Face, wallsIn } from '../faces.ts'

/** Where an absorber of fields lies. */
export interface FieldLayerOptions {
  /** The field solver. Default: the only one. */
  readonly on?: Plugin<FieldSystem>
  /** The walls that get a layer. Default: all that are not periodic. */
  readonly along?: Face | readonly Face[]
}

/** Layers of one thickness along some walls of a field. */
export class Lining {
  readonly layers: Layers

  constructor(
    private readonly field: FieldSystem,
    readonly thickness: number,
    along: readonly Face[] | undefined,
  ) {
    const { grid, walls } = field
    const open = grid.axes.filter(({ direction }) => walls[direction][0] !== 'periodic').map(({ name }) => name)
    if (open.length === 0) refuse('All walls are periodic, so no layer has a place.', 'Leave the absorber out.')
    const chosen: readonly string[] = along ?? open
    if (chosen.length === 0 || chosen.some((face) => !open.some((name) => face.endsWith(name)))) {
      refuse(
        'Option "along" must name axes that the grid has, and that are not periodic.',
        `Choose among ${open.join(', ')}.`,
      )
    }
    this.layers = AXIS_NAMES.map((name) => {
      const [low, high] = wallsIn(chosen, name).map((isLined) => (isLined ? thickness : 0))
      return [low, high]
    })
    for (const { direction, cells, name } of grid.axes) {
      const needed = this.layers[direction][0] + this.layers[direction][1] + 2
      if (cells >= needed) continue
      refuse(
        `Layers of ${thickness} cells leave no room in the ${cells} cells along ${name}.`,
        `The layers are part of the grid: give it at least ${needed} cells, or make them thinner.`,
      )
    }
  }

  /** How deep an index lies in a layer: 0 at its inner face and outside it, 1 at the wall. */
  depth({ direction, cells }: Axis, index: number): number {
    const [low, high] = this.layers[direction]
    return Math.min(1, Math.max(0, low > 0 ? low - index : 0, high > 0 ? index - (cells - high) : 0) / this.thickness)
  }

  toString(): string {
    const names = this.field.grid.axes.flatMap(({ direction, name }) => {
      const [low, high] = this.layers[direction]
      return low + high === 0 ? [] : `${low === high ? '' : low > 0 ? '-' : '+'}${name}`
    })
    return `${this.thickness} cells along ${names.join(', ')}`
  }
}
