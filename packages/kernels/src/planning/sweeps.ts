/**
 * Large grids are bound by memory, so consecutive stages, and consecutive repeats, are run tile by tile while their data
 * is in cache (time skewing: Wonnacott 2000). Each stage trails those that it depends on by just enough cells that every
 * cell sees the values that it would have seen anyway, so the result is the same to the bit.
 */
import { type Box, extentsOf, sizeOf } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import type { Memory } from '../memory.ts'
import type { Stage } from '../stage.ts'

/** Smaller boxes stay in cache as they are. */
const SWEPT_FROM = 32_768
/** A stage that would trail further, as a periodic wall's copy does, ends a sweep. */
const LONGEST_LAG = 12

/** Whether a box is a grid's: it has three axes, perhaps after others of one cell, as a single orbital has. */
export const isGrid = (box: Box): boolean =>
  box.lo.length >= 3 &&
  extentsOf(box)
    .slice(0, -3)
    .every((extent) => extent === 1)

/** Which of a grid's three axes a program may be cut into tiles along: all but the innermost of its largest box. */
export function sweptAxes(kernels: readonly Kernel[]): number[] {
  const boxes = kernels.filter(({ box, slabs }) => isGrid(box) && !slabs).map(({ box }) => box)
  const largest = boxes.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0]
  if (!largest || sizeOf(largest) < SWEPT_FROM) return []
  return extentsOf(largest)
    .slice(-3)
    .flatMap((extent, axis) => (extent > 1 ? [axis] : []))
    .slice(0, -1)
}

/** A stage within a sweep. */
export interface Member {
  /** Its index in the program. */
  readonly stage: number
  readonly repeat: number
  /** The cells by which it trails the sweep, along each swept axis. */
  readonly lags: readonly number[]
}

/** For one array, the furthest that any use so far trails, in the array's own indices. Undefined once a use is irregular. */
interface Trail {
  readonly written: readonly number[] | undefined
  readonly used: readonly number[] | undefined
}

const NEVER: readonly number[] = [-Infinity, -Infinity]

/** Stages that can run together tile by tile. */
export class Sweep {
  readonly members: Member[] = []
  private readonly trails = new Map<Memory, Trail>()

  /** Adds a stage if it can join, and says whether it did. */
  join({ touches, delay }: Stage, stage: number, repeat: number): boolean {
    if (!touches || touches.some(({ writes, shifts }) => writes && !shifts)) return false
    let lags = touches.find(({ writes }) => writes)?.shifts?.map(() => 0) as number[]
    for (const { memory, writes, shifts } of touches) {
      const { written, used } = this.trails.get(memory) ?? { written: NEVER, used: NEVER }
      const ahead = writes ? used : written
      if (ahead === NEVER) continue
      if (!ahead || !shifts) return false
      lags = lags.map((lag, axis) => Math.max(lag, ahead[axis] + shifts[axis]))
    }
    if (Math.max(...lags) > LONGEST_LAG * (repeat + delay + 1)) return false
    for (const { memory, writes, shifts } of touches) {
      const { written, used } = this.trails.get(memory) ?? { written: NEVER, used: NEVER }
      const extend = (trail: Trail['used']): Trail['used'] =>
        trail && shifts?.map((shift, axis) => Math.max(trail[axis], lags[axis] - shift))
      this.trails.set(memory, { written: writes ? extend(written) : written, used: extend(used) })
    }
    this.members.push({ stage, repeat, lags })
    return true
  }

  /** The size of all arrays that it touches. */
  get bytes(): number {
    return [...this.trails.keys()].reduce((bytes, { data }) => bytes + data.byteLength, 0)
  }
}
