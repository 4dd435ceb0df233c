import type { GridData } from '@psilux/core'

/** The most frames, and the most points along an axis, that are kept of a line and of a plane. */
const LIMITS: Readonly<Record<number, { frames: number; points: number }>> = {
  1: { frames: 512, points: 512 },
  2: { frames: 64, points: 128 },
}

/** A thinned frame. */
export interface Still {
  readonly time: number
  readonly values: Float64Array
}

/** At most `most` indices below `length`, evenly spaced and centred. */
function spread(length: number, most: number): number[] {
  const stride = Math.ceil(length / most)
  const first = Math.floor(((length - 1) % stride) / 2)
  return Array.from({ length: Math.ceil(length / stride) }, (_, n) => first + n * stride)
}

/** A copy of bounded size of any number of frames: evenly spaced ones, and the last. It keeps none of a volume. */
export class Reel {
  /** The axes of the thinned frames. */
  readonly axes: GridData['axes']
  private readonly picks: readonly number[] = []
  private readonly most: number
  private readonly points: number
  /** Of the frame that is arriving, how many values have come, and those that are kept. */
  private arrived = 0
  private readonly picked: number[] = []
  private kept: Still[] = []
  private last: Still | undefined
  private seen = 0
  private stride = 1

  constructor(axes: GridData['axes']) {
    const { frames, points } = LIMITS[axes.length] ?? { frames: 0, points: 1 }
    const indices = axes.map(({ coordinates }) => spread(coordinates.length, points))
    this.most = frames
    this.points = axes.reduce((count, { coordinates }) => count * coordinates.length, 1)
    this.axes = axes.map(({ name, coordinates }, axis) => ({
      name,
      coordinates: Float64Array.from(indices[axis], (index) => coordinates[index]),
    }))
    this.picks = axes.reduce(
      (starts, { coordinates }, axis) =>
        starts.flatMap((start) => indices[axis].map((n) => start * coordinates.length + n)),
      [0],
    )
  }

  /** Whether the frames are lines or planes. */
  get isPlottable(): boolean {
    return this.most > 0
  }

  get stills(): readonly Still[] {
    return this.last && this.last !== this.kept.at(-1) ? [...this.kept, this.last] : this.kept
  }

  /** Takes a frame, or the next slab of one. */
  add(time: number, slab: Float64Array): void {
    if (!this.isPlottable) return
    const { picks, picked, arrived } = this
    while (picks[picked.length] < arrived + slab.length) picked.push(slab[picks[picked.length] - arrived])
    this.arrived = (arrived + slab.length) % this.points
    if (this.arrived > 0) return
    this.last = { time, values: Float64Array.from(picked.splice(0)) }
    if (this.seen++ % this.stride === 0) this.kept.push(this.last)
    if (this.kept.length < this.most) return
    this.kept = this.kept.filter((_, n) => n % 2 === 0)
    this.stride *= 2
  }
}
