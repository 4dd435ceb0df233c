import { type Axis, blockOf, DIRECTIONS, edgesAlong, type MatterLinks, type Position } from '@psilux/core'
import { type Box, type Expr, total, type View, withRange } from '@psilux/kernels'
import type { Drives } from '../../evolution/drives.ts'
import type { Gauge } from '../../evolution/uniform-port.ts'
import type { Space } from '../space.ts'

/** A static vector potential, as its components along x, y and z. */
export type StaticVectorPotential = (position: Position) => readonly [number, number, number]

/** Where a vector potential comes from. */
export interface Sources {
  /** A static one, by direction. */
  readonly fixed?: ReadonlyMap<number, View>
  /** Uniform drives, in the velocity gauge. */
  readonly drives?: Drives
  /** An open port, and which of its two potentials counts. */
  readonly port?: {
    readonly links: readonly MatterLinks[]
    readonly use: 'potential' | 'stepPotential'
    /** The gauge of a uniform port, whose edges all share one link. */
    readonly gauge?: Gauge
  }
}

/** The edges along an axis that join live nodes. */
export const edgesOf = (space: Space, { direction, cells }: Axis): Box => withRange(space.nodes, direction, 0, cells)

/** An array on links as a block of orbitals sees it. An ensemble's has an axis of atoms, which are the orbitals. */
export const byOrbital = (links: View): View => (links.box.lo.length > 3 ? links.arrange([0, null, 1, 2, 3]) : links)

/** A new array that varies along one axis, and from atom to atom of any ensemble. */
export function lineOf(space: Space, axis: Axis, atoms: number | undefined): View {
  if (!atoms) return space.line(axis)
  const { direction } = axis
  return space.context.engine
    .array({ lo: [0, space.padded.lo[direction]], hi: [atoms, space.padded.hi[direction]] })
    .arrange([0, null, ...DIRECTIONS.map((d) => (d === direction ? 1 : null))])
}

/** The box on which a kernel fills such a line. */
export function boxOfLine({ grid, nodes: { lo, hi } }: Space, axis: Axis, atoms: number | undefined): Box {
  const box = grid.box(({ direction: d }) => [lo[d], d === axis.direction ? hi[d] : lo[d] + 1])
  return blockOf(blockOf(box, 1), atoms ?? 1)
}

/** Samples a static vector potential in the middle of each edge. */
export function sampleVectorPotential(space: Space, potential: StaticVectorPotential): ReadonlyMap<number, View> {
  const along = (axis: Axis): View =>
    space.array().fill(
      (index) => {
        const position = space.grid.position(index, edgesAlong(axis.direction))
        return space.finite(potential(position)?.[axis.direction], 'vector potential', position)
      },
      edgesOf(space, axis),
    )
  return new Map(space.grid.axes.map((axis) => [axis.direction, along(axis)]))
}

/** The vector potential on a grid's edges. */
export class VectorPotential {
  /** The axes along which there is one. */
  readonly axes: readonly Axis[]
  readonly links: readonly MatterLinks[]
  /** Whether it varies in space. */
  readonly varies: boolean
  readonly isStatic: boolean
  /** Whether prescribed drives are part of it. */
  readonly isDriven: boolean
  /** The number of orbitals, if each feels its own. */
  readonly atoms: number | undefined
  private readonly driven: readonly number[]
  private readonly totals: View
  /** By direction, the port's potential, unless the state has it gauged away. */
  private readonly held: (View | undefined)[] = []

  constructor(
    private readonly space: Space,
    private readonly sources: Sources,
  ) {
    this.links = sources.port?.links ?? []
    this.atoms = this.links[0]?.box.lo.length > 3 ? this.links[0].box.hi[0] : undefined
    const { port } = sources
    if (port && port.gauge !== 'length') for (const links of port.links) this.held[links.direction] = links[port.use]
    this.varies = sources.fixed !== undefined || (this.links.length > 0 && !port?.gauge)
    this.driven = sources.drives?.directions ?? []
    this.isDriven = this.driven.length > 0
    this.isStatic = !this.isDriven && this.held.length === 0
    this.axes = space.grid.axes.filter(
      ({ direction }) => this.varies || this.driven.includes(direction) || this.held[direction],
    )
    this.totals = space.context.engine.array({ lo: [0], hi: [3] })
  }

  /** Evaluates the uniform drives at a time. */
  setTime(time: number): void {
    for (const direction of this.driven)
      this.totals.data[direction] = (this.sources.drives as Drives).total('potential', direction, time)
  }

  /** The part along a direction that is the same all over an atom, at the time last set. */
  uniform(direction: number, atom = 0): number {
    const held = this.sources.port?.gauge ? this.held[direction] : undefined
    return this.totals.data[direction] + (held?.data[atom] ?? 0)
  }

  /** What is left out of it along a direction, since the state has been turned by that much. */
  gaugedAway(direction: number): number {
    const { port } = this.sources
    if (port?.gauge !== 'length') return 0
    return port.links.find((links) => links.direction === direction)?.[port.use].data[0] ?? 0
  }

  /** A bound on the prescribed drives' part. */
  peak(direction: number): number {
    return this.sources.drives?.peak('potential', direction, 0) ?? 0
  }

  /** The box of an array that follows it, from one along x, y and z. */
  covering(box: Box): Box {
    return this.atoms ? blockOf(blockOf(box, 1), this.atoms) : box
  }

  /** An array on such a box, as a block sees it. */
  forAllLevels(view: View): View {
    return this.atoms ? view.pin(1, 0) : view
  }

  edges(axis: Axis): Box {
    return this.covering(edgesOf(this.space, axis))
  }

  /** A on the edges along an axis. `walk` changes the view of each array on them. */
  along({ direction }: Axis, walk: (edges: View) => View = (edges) => edges): Expr {
    const arrays = [this.sources.fixed?.get(direction), this.held[direction]]
    const uniform = this.driven.includes(direction) ? this.totals.slice(0, direction) : 0
    return total([uniform, ...arrays.map((array) => (array ? walk(byOrbital(array)) : 0))])
  }
}
