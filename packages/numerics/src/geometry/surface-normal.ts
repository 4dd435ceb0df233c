/** The normal of the surface at which a line passes from one medium into another. */
import type { Grid } from '@psilux/core'
import { Line } from './line.ts'
import type { Placed } from './placed.ts'

/** The step of the differences, in cells. */
const STEP = 4e-5
/** A surface counts only where the cosine of its normal with the line is above this. */
export const GRAZING = 0.02
/** Slopes that differ by more than this between the two sides of a point belong to different faces. */
const KINK = 2e-3
/** Smaller parts of a unit normal are round-off. */
const NOISE = 1e-5

/** Where a line meets a surface. */
export interface Crossing {
  readonly point: number[]
  along: number
  /** The labels before and after it. */
  before: number
  after: number
}

export class SurfaceNormal {
  readonly normal = [0.5, 0.5, 0.5]
  readonly line: Line
  private readonly beside = [0.5, 0.5, 0.5]

  constructor(grid: Grid) {
    this.line = new Line(grid)
  }

  /** Whether the same surface is met at the same coordinate on a line that is moved by a multiple of an offset. */
  isLevel({ point, along, before, after }: Crossing, offset: readonly number[], multiple: number): boolean {
    const { line, beside } = this
    for (let d = 0; d < 3; d++) beside[d] = point[d] + multiple * offset[d]
    const margin = 0.75 * line.thinnest
    return (
      line.labelAt(beside, along, point[along] - margin) === before &&
      line.labelAt(beside, along, point[along] + margin) === after
    )
  }

  /** Finds the unit {@link normal}. There is none on an edge. `owner` is the only body with a surface there, if known. */
  find(crossing: Crossing, owner: Placed<unknown> | undefined): boolean {
    if (!(owner && !owner.survey && this.fromDistance(crossing, owner)) && !this.fromNeighbours(crossing)) return false
    const { normal } = this
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2)
    for (let d = 0; d < 3; d++) normal[d] = Math.abs(normal[d]) > NOISE * length ? normal[d] / length : 0
    return true
  }

  /** The gradient of a solid's distance, unless that has a kink. */
  private fromDistance({ point }: Crossing, { solid }: Placed<unknown>): boolean {
    const { normal, beside } = this
    const here = solid.distance(point[0], point[1], point[2])
    let [kink, size] = [0, 0]
    for (let d = 0; d < 3; d++) beside[d] = point[d]
    for (let d = 0; d < 3; d++) {
      const step = STEP * this.line.spacings[d]
      normal[d] = 0
      if (step === 0) continue
      beside[d] = point[d] + step
      const ahead = solid.distance(beside[0], beside[1], beside[2])
      beside[d] = point[d] - step
      const behind = solid.distance(beside[0], beside[1], beside[2])
      beside[d] = point[d]
      normal[d] = (ahead - behind) / (2 * step)
      kink += Math.abs(ahead + behind - 2 * here) / step
      size += Math.abs(normal[d])
    }
    return kink < 0.5 * KINK * size
  }

  /** The slopes of the surface, from where it meets the lines on either side. */
  private fromNeighbours(crossing: Crossing): boolean {
    const { point, along } = crossing
    for (let d = 0; d < 3; d++) {
      const step = STEP * this.line.spacings[d]
      this.normal[d] = d === along ? 1 : 0
      if (d === along || step === 0) continue
      const ahead = this.meet(crossing, d, step, point[along], step / GRAZING)
      if (Number.isNaN(ahead)) return false
      const slope = (ahead - point[along]) / step
      const behind = this.meet(crossing, d, -step, 2 * point[along] - ahead, KINK * step * (1 + slope ** 2))
      if (Number.isNaN(behind)) return false
      this.normal[d] = (behind - ahead) / (2 * step)
    }
    return true
  }

  /** Where the same surface meets a line that is moved sideways, within reach of a guess; otherwise NaN. */
  private meet(crossing: Crossing, sideways: number, by: number, guess: number, reach: number): number {
    const { line, beside } = this
    for (let d = 0; d < 3; d++) beside[d] = crossing.point[d] + (d === sideways ? by : 0)
    line.trace(beside, crossing.along, guess - reach, guess + reach)
    for (let n = 1; n < line.count; n++)
      if (line.labels[n - 1] === crossing.before && line.labels[n] === crossing.after) return line.ends[n]
    return Number.NaN
  }
}
