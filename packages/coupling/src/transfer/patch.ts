import { DIRECTIONS, type FieldSystem, NODES } from '@psilux/core'
import {
  type Box,
  boxOf,
  type Engine,
  forEachCell,
  gather,
  kernel,
  type Operand,
  scatter,
  sizeOf,
  type View,
} from '@psilux/kernels'
import type { Task } from '../routine.ts'

/** A point within the walls, and the sign with which another point is its image. */
export interface Original {
  readonly index: number
  readonly sign: number
}

/** Where a point on an axis has its original. `component` is the direction of a current or of E; none for a charge. */
export function originalOf(field: FieldSystem, direction: number, index: number, component?: number): Original {
  const cells = field.grid.axis(direction)?.cells
  if (cells === undefined) return { index, sign: 1 }
  const walls = field.walls[direction]
  if (walls[0] === 'periodic') return { index: ((index % cells) + cells) % cells, sign: 1 }
  const stagger = (component === undefined ? NODES : field.electricStagger(component))[direction]
  if (index >= 0 && index + stagger <= cells) return { index, sign: 1 }
  const side = index < 0 ? 0 : 1
  const mirrored = originalOf(field, direction, 2 * (side * cells - stagger) - index, component)
  return {
    ...mirrored,
    sign: (walls[side] === 'electric') === (component === direction) ? mirrored.sign : -mirrored.sign,
  }
}

/** An array on a patch, and the tasks that tie it to the field's. */
export interface PatchView {
  readonly view: View
  readonly tasks: readonly Task[]
}

/** An array is cleared whole, rather than point by point, unless it is this many times larger than the patch. */
const SPARSE = 8

/** The points of one lattice round each atom, counted from that atom's origin, as if there were no walls. */
export class Patch {
  /** The points within the walls that they stand for. */
  readonly reach: Box
  /** By direction, atom, and index within the box. */
  private readonly originals: readonly (readonly (readonly Original[])[])[]
  /** Whether the field's own array will do. */
  private readonly isPlain: boolean

  constructor(
    field: FieldSystem,
    component: number | undefined,
    origins: readonly (readonly number[])[],
    readonly box: Box,
    private readonly engine: Engine,
  ) {
    this.originals = DIRECTIONS.map((d) =>
      origins.map((origin) =>
        Array.from({ length: box.hi[d + 1] - box.lo[d + 1] }, (_, n) =>
          originalOf(field, d, origin[d] + box.lo[d + 1] + n, component),
        ),
      ),
    )
    const indices = this.originals.map((atoms) => atoms.flat().map(({ index }) => index))
    this.reach = {
      lo: indices.map((all) => all.reduce((a, b) => Math.min(a, b))),
      hi: indices.map((all) => all.reduce((a, b) => Math.max(a, b)) + 1),
    }
    this.isPlain =
      origins.length === 1 && indices.every((all, d) => all.every((index, n) => index === box.lo[d + 1] + n))
  }

  /** For each atom, the box round its own points of {@link reach}. */
  get reaches(): Box[] {
    return this.originals[0].map((_, atom) => {
      const indices = this.originals.map((atoms) => atoms[atom].map(({ index }) => index))
      return {
        lo: indices.map((all) => all.reduce((a, b) => Math.min(a, b))),
        hi: indices.map((all) => all.reduce((a, b) => Math.max(a, b)) + 1),
      }
    })
  }

  /** The patch of an array, after the tasks. */
  reading(source: View): PatchView {
    return this.tie(source, (patch, positions, signs) => [
      kernel(patch.box, [patch.set(gather(source, positions).times(signs))]),
    ])
  }

  /** A patch that the tasks write to an array. Where atoms or images overlap, they add up. */
  writing(target: View): PatchView {
    return this.tie(target, (patch, positions, signs) => {
      const add = kernel(patch.box, [scatter(target, positions, patch.times(signs))])
      if (sizeOf(target.box) < SPARSE * sizeOf(patch.box)) return [kernel(target.box, [target.set(0)]), add]
      const touched = Int32Array.from(new Set(positions.data))
      const clear = (): void => {
        const { data } = target
        for (let n = 0; n < touched.length; n++) data[touched[n]] = 0
      }
      return [clear, add]
    })
  }

  /** `tasks` gets the patch's points in one row, with their places in the array and their signs. */
  private tie(array: View, tasks: (patch: View, positions: View, signs: Operand) => Task[]): PatchView {
    const { box, originals, engine } = this
    if (this.isPlain) return { view: array.arrange([null, 0, 1, 2]), tasks: [] }
    const [view, row] = [engine.array(box), boxOf(sizeOf(box))]
    const [positions, signs]: number[][] = [[], []]
    forEachCell(box, (index) => {
      const along = originals.map((atoms, d) => atoms[index[0]][index[d + 1] - box.lo[d + 1]])
      positions.push(array.positionOf(along.map((original) => original.index)))
      signs.push(along[0].sign * along[1].sign * along[2].sign)
    })
    const inRow = view.with({ offset: view.positionOf(box.lo), strides: [1], box: row })
    const factor = signs.includes(-1) ? engine.array(row).write(signs) : 1
    return { view, tasks: tasks(inRow, engine.array(row).write(positions), factor) }
  }
}
