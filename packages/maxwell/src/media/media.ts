import {
  DIRECTIONS,
  type FieldSystem,
  type Grid,
  type LocalMedium,
  NODES,
  type PlainMedium,
  type PluginContext,
  type Position,
  refuse,
  SNAP,
  type Stagger,
} from '@psilux/core'
import { type Box, withRange } from '@psilux/kernels'
import { Bodies, type Body, type BodyBounds, type CellContents } from '@psilux/numerics'
import type { Vector } from '../geometry/vectors.ts'
import { MaterialComparison } from './comparison.ts'
import { isPlain, type Material, permittivity, type Side, VACUUM } from './medium.ts'

/** What fills the cell centred on a lattice point. */
export type Filling = CellContents<Material>

type Bounds = Pick<BodyBounds<Material>, 'lo' | 'hi'>

/** A mask of zeros and ones can mean only one thing. Any other number is left to be refused. */
function acceptingMask(inside: (position: Position) => unknown, warn: () => void): (position: Position) => boolean {
  let hasWarned = false
  return (position) => {
    const answer = inside(position)
    if (answer !== 0 && answer !== 1) return answer as boolean
    if (!hasWarned) warn()
    hasWarned = true
    return answer === 1
  }
}

function bodiesOf(medium: Material, name: string, warn: (message: string) => void): Body<Material>[] {
  const message = `${name} has a function as "inside" that returned a number. 1 is read as true and 0 as false. Return a comparison instead.`
  return (medium.inside ?? []).map((shape) => ({
    name,
    medium,
    inside: typeof shape === 'function' ? acceptingMask(shape, () => warn(message)) : shape,
  }))
}

/** The media of a solver on its grid. They can be sampled on any lattice, at a cost only where bodies are. */
export class Media {
  /** What lies outside all bodies. */
  readonly background: Material
  private readonly bodies: Bodies<Material>
  private readonly comparisons: Readonly<Record<Side | 'both', MaterialComparison>>
  private readonly seen = new Set<Material>()
  /** The highest value met so far of each graded permittivity. */
  private readonly peaks = new Map<Material, number>()
  private isAskew: boolean | undefined

  constructor(
    readonly materials: readonly Material[],
    private readonly grid: Grid,
    private readonly walls: FieldSystem['walls'],
    private readonly smoothing: boolean,
    private readonly context: Pick<PluginContext, 'units' | 'warn'>,
  ) {
    const last = materials.findLastIndex(({ inside }) => !inside)
    this.background = materials[last] ?? VACUUM
    const warn = (message: string): void => context.warn(message)
    const bodies = materials.flatMap((material, n) => (n > last ? bodiesOf(material, `Medium ${n}`, warn) : []))
    this.bodies = new Bodies(grid, walls, bodies, this.background)
    const highest = context.units.c / Math.min(...grid.axes.map(({ spacing }) => spacing))
    const comparing = (side: Side | 'both'): MaterialComparison => new MaterialComparison(side, highest)
    this.comparisons = { electric: comparing('electric'), magnetic: comparing('magnetic'), both: comparing('both') }
    this.seen.add(this.background)
  }

  /** Whether any smoothed surface lies askew to the axes. */
  get smoothsAskew(): boolean {
    this.isAskew ??= this.smoothing && this.findAskew(() => true) !== undefined
    return this.isAskew
  }

  /** Whether any surface is smoothed. */
  get hasCutCells(): boolean {
    return this.smoothing && this.bodies.bounds.length > 0
  }

  /** One of the wanted materials that has a curved or tilted surface, if any has. */
  findAskew(isWanted: (material: Material) => boolean): Material | undefined {
    const mayBeAskew = ({ inside = [] }: Material): boolean =>
      inside.some((shape) => !('isBox' in shape && shape.isBox))
    const nodes = this.grid.axes.length > 1 && this.materials.some(isWanted) && this.nodesNear(mayBeAskew, 0)
    if (!nodes) return undefined
    const { direction } = this.grid.axes[0]
    let found: Material | undefined
    for (let plane = nodes.lo[direction]; !found && plane < nodes.hi[direction]; plane++) {
      const lattice = {
        box: withRange(nodes, direction, plane, plane + 1),
        stagger: NODES,
        cut: true,
        isUniform: () => true,
      }
      this.bodies.sample(lattice, this.comparisons.both, (_, { isAskew, shares }) => {
        if (isAskew && shares) found ??= [...shares.keys()].find(isWanted)
      })
    }
    return found
  }

  /** The boxes round the perfect conductors. Those that touch are one. */
  conductors(): (Bounds & { readonly medium: number })[] {
    let joined: (Bounds & { readonly medium: number })[] = []
    for (const body of this.bodies.bounds.filter(({ medium }) => medium.isPerfect)) {
      const { medium } = body
      const own = body.isFunction ? { lo: this.cornerOf(body, 'lo'), hi: this.cornerOf(body, 'hi') } : body
      const parts = [own, ...joined.filter((other) => this.touch(own, other))]
      joined = joined.filter((other) => !parts.includes(other))
      joined.push({
        medium: this.materials.indexOf(medium),
        lo: DIRECTIONS.map((d) => Math.min(...parts.map((part) => part.lo[d]))),
        hi: DIRECTIONS.map((d) => Math.max(...parts.map((part) => part.hi[d]))),
      })
    }
    // One that spans a period joins its own copies.
    return joined.map(({ medium, lo, hi }) => {
      const isEndless = (d: number): boolean => {
        const axis = this.grid.axis(d)
        return !!axis && this.walls[d][0] === 'periodic' && axis.indexAt(axis.min + hi[d] - lo[d]) >= axis.cells
      }
      return {
        medium,
        lo: lo.map((end, d) => (isEndless(d) ? -Infinity : end)),
        hi: hi.map((end, d) => (isEndless(d) ? Infinity : end)),
      }
    })
  }

  /** The first medium that has had no effect on the lattice so far, or −1. */
  get firstUncounted(): number {
    return this.materials.findIndex((material) => !this.seen.has(material) && !this.isPartOfCounted(material))
  }

  /** Refuses a medium that was never counted, as it would have no effect. To be called after sampling. */
  requireAllCounted(): void {
    const empty = this.firstUncounted
    if (empty < 0) return
    refuse(
      `Medium ${empty} covers no point of the grid.`,
      'Check its position and size, refine the grid, or list it after the media that hide it.',
    )
  }

  /** Whether a material touches an equal one that was counted. Then they are one body. */
  private isPartOfCounted(material: Material): boolean {
    const { bounds } = this.bodies
    const everywhere = { medium: this.background, lo: [0, 0, 0].fill(-Infinity), hi: [0, 0, 0].fill(Infinity) }
    const counted = [...bounds, everywhere].filter(({ medium }) => this.seen.has(medium))
    return bounds.some((own) => {
      if (own.medium !== material) return false
      const middle = this.middleOf(own)
      const isInPlane = DIRECTIONS.every((d) => this.grid.axis(d) || (own.lo[d] <= 0 && own.hi[d] >= 0))
      const isEqual = (other: Material): boolean => this.comparisons.both.contrast(material, other, middle) === 0
      return isInPlane && counted.some((other) => this.touch(own, other) && isEqual(other.medium))
    })
  }

  /** The middle of the part of a box that lies on the grid. */
  private middleOf({ lo, hi }: Bounds): number[] {
    return DIRECTIONS.map((d) => {
      const axis = this.grid.axis(d)
      return axis ? (Math.max(axis.min, lo[d]) + Math.min(axis.max, hi[d])) / 2 : 0
    })
  }

  /** A conductor given as a function ends within half a cell of where it was last found: there, or just before. */
  private cornerOf(body: Bounds, end: 'lo' | 'hi'): number[] {
    return body[end].map((bound, d) => {
      const inwards = (end === 'lo' ? 1 : -1) * (this.grid.axis(d)?.spacing ?? 0)
      const furthest = bound + inwards / 2
      if (!Number.isFinite(furthest)) return furthest
      return this.at(this.middleOf(body).with(d, furthest)) ? furthest + 10 * SNAP * inwards : furthest
    })
  }

  private touch(a: Bounds, b: Bounds): boolean {
    return this.grid.axes.every(
      ({ direction: d, spacing }) => Math.max(a.lo[d], b.lo[d]) - Math.min(a.hi[d], b.hi[d]) <= 100 * SNAP * spacing,
    )
  }

  /** Notes that a material has an effect on the lattice. */
  count(material: Material): void {
    this.seen.add(material)
  }

  /** The nodes within `margin` cells of the box round some materials, if any of them is on the grid. */
  nodesNear(isWanted: (material: Material) => boolean, margin: number): Box | undefined {
    if (isWanted(this.background)) return this.grid.points()
    const bodies = this.bodies.bounds.filter(({ medium }) => isWanted(medium))
    if (bodies.length === 0) return undefined
    return this.grid.box((axis) => {
      const { direction: d, cells } = axis
      const lo =
        Math.floor(axis.indexAt(bodies.reduce((least, body) => Math.min(least, body.lo[d]), Infinity))) - margin
      const hi = Math.ceil(axis.indexAt(bodies.reduce((most, body) => Math.max(most, body.hi[d]), -Infinity))) + margin
      const wraps = this.walls[d][0] === 'periodic' && (lo <= 0 || hi >= cells)
      return wraps ? [0, cells + 1] : [Math.max(0, lo), Math.min(cells, hi) + 1]
    })
  }

  /** A material's relative permittivity at a point, without its poles. */
  epsilon(material: Material, point: Vector): number {
    if (typeof material.epsilon === 'number') return material.epsilon
    const value = material.epsilon({ x: point[0], y: point[1], z: point[2] })
    if (!(typeof value === 'number' && value >= 1 && value < Infinity)) {
      const where = point.map((coordinate) => this.context.units.format(coordinate, 'length')).join(', ')
      refuse(
        `Medium ${this.materials.indexOf(material)} has a permittivity of ${typeof value === 'string' ? `"${value}"` : value} at (${where}).`,
        'Return a finite number from 1 on.',
      )
    }
    this.peaks.set(material, Math.max(value, this.peaks.get(material) ?? 1))
    return value
  }

  /** The mean of a property over a cell. Counts the materials that take part. */
  mean({ centre, shares }: Pick<Filling, 'centre' | 'shares'>, property: (material: Material) => number): number {
    if (!shares) {
      this.count(centre)
      return property(centre)
    }
    let sum = 0
    for (const [material, share] of shares) {
      this.count(material)
      sum += share * property(material)
    }
    return sum
  }

  /**
   * Visits the points of a lattice within a box, with the surfaces that one field feels, or either. With `inRuns`, one
   * visit may stand for several points of a row that lie deep in one uniform material.
   */
  sample(
    box: Box,
    stagger: Stagger,
    side: Side | 'both',
    visit: (index: readonly number[], filling: Filling, length: number) => void,
    inRuns: boolean = false,
  ): void {
    const isUniform = inRuns ? ({ epsilon }: Material): boolean => typeof epsilon === 'number' : undefined
    this.bodies.sample({ box, stagger, cut: this.smoothing, isUniform }, this.comparisons[side], visit)
  }

  /** The materials in the cells round the nodes of a box. */
  within(nodes: Box): Set<Material> {
    const reaches = ({ lo, hi }: Bounds): boolean =>
      this.grid.axes.every(
        (axis) =>
          axis.indexAt(hi[axis.direction]) >= nodes.lo[axis.direction] - 2 &&
          axis.indexAt(lo[axis.direction]) <= nodes.hi[axis.direction] + 1,
      )
    if (!this.bodies.bounds.some(reaches)) return new Set([this.background])
    const found = new Set<Material>()
    const note = (_: unknown, { centre, shares }: Filling): void => {
      found.add(centre)
      for (const material of shares?.keys() ?? []) found.add(material)
    }
    this.sample(nodes, NODES, 'both', note, true)
    return found
  }

  /** As {@link FieldSystem.plainMedium}. */
  plain(nodes: Box): PlainMedium | undefined {
    const [first, ...others] = this.within(nodes)
    if (!isPlain(first)) return undefined
    const { epsilon, mu } = first
    return others.every((other) => isPlain(other) && other.epsilon === epsilon && other.mu === mu)
      ? { epsilon, mu }
      : undefined
  }

  /** As {@link FieldSystem.highestIndex}. A wave does not travel where it dies within a wavelength, as in a metal. */
  highestIndex(omega: number): number {
    const indices = this.materials.flatMap((material) => {
      const { epsilon, mu } = material
      const constant = typeof epsilon === 'number' ? epsilon : (this.peaks.get(material) ?? 1)
      return DIRECTIONS.map((d) => permittivity(material, constant, omega, d)).map(([re, im]) =>
        im < re ? Math.sqrt((mu * (Math.hypot(re, im) + re)) / 2) : 1,
      )
    })
    return indices.reduce((highest, index) => Math.max(highest, index), 1)
  }

  /** As {@link FieldSystem.mediumAt}. */
  at(point: Vector): LocalMedium | undefined {
    const material = this.bodies.at(point, this.comparisons.both)
    if (material.isPerfect) return undefined
    const epsilon = this.epsilon(material, point)
    return {
      epsilon,
      mu: material.mu,
      responses: material.responses.map(({ response }) => response),
      permittivity: (omega, direction) => permittivity(material, epsilon, omega, direction),
    }
  }
}
