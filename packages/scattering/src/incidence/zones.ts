/**
 * The zones of a grid along each axis, from the outside in: absorber, scattered field, transition, total field. The grid
 * holds ψ_scattered + ζψ_incident, where ζ is a product of one factor for each axis that rises across the transition.
 */
import { AXIS_NAMES, type Axis, type Grid, type Inlet, type Ranges, refuse, type Units } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { smoothStep } from '../smooth-step.ts'

type Nodes = readonly [first: number, last: number]

/** The zones along one axis. */
export interface Zones {
  readonly axis: Axis
  /** The nodes that no absorber touches. */
  readonly free: Nodes
  /** The nodes that hold the total field. */
  readonly total: Nodes
  /** The cells from there to the first node that holds only the scattered field. */
  readonly transition: number
}

/** By default, the cells between an absorber and the transition: room for a sixth-order derivative on a surface. */
const SCATTERED_CELLS = 6
/** The same for the transition of an operator that joins all nodes. A stencil's is sharp. */
const SMOOTH_CELLS = 8
/** Outside the total field, the potential may reach this share of its own peak, and of the wave's energy. */
const MOST_TAIL = 1e-3

/** ζ's factor at a node. */
export const shareAt = ({ total: [first, last], transition }: Zones, node: number): number =>
  smoothStep(1 + Math.min(node - first, last - node) / transition)

function freeNodes(grid: Grid, axis: Axis, inlet: Inlet): Nodes {
  const middle = grid.box(({ cells }) => [Math.floor(cells / 2), cells]).lo
  const spared = Array.from({ length: axis.cells + 1 }, (_, node) =>
    inlet.spares(grid.position(middle.with(axis.direction, node))),
  )
  if (spared[0] || spared[axis.cells] || !spared.includes(true))
    refuse(
      `The scattered wave needs an absorber at both ends of ${axis.name}, with the middle of the grid free.`,
      'Add waveMask() or absorbingPotential(), some two wavelengths wide.',
    )
  return [spared.indexOf(true), spared.lastIndexOf(true)]
}

export function zonesOf(grid: Grid, inlet: Inlet, within: Ranges, width: number | undefined, units: Units): Zones[] {
  const absent = AXIS_NAMES.find((_, direction) => within[direction] && !grid.axis(direction))
  if (absent) refuse(`Option "within" names ${absent}, but the grid has no such axis.`, 'Leave it out.')
  return grid.axes.map((axis) => {
    const free = freeNodes(grid, axis, inlet)
    const isLocal = inlet.kinetic.weights !== undefined
    const given = width === undefined ? undefined : Math.max(1, Math.round(width / axis.spacing))
    const transition = given ?? (isLocal ? 1 : SMOOTH_CELLS)
    if (!isLocal && transition < 4)
      refuse(
        `A transition of under four cells rings under the kinetic operator (${inlet.kinetic.summary}).`,
        `Make it at least ${units.format(4 * axis.spacing, 'length')}, or use stencil({ order: 8 }).`,
      )
    const margin = transition + SCATTERED_CELLS
    const [first, last] = within[axis.direction]?.map((end) => Math.round(axis.indexAt(end))) ?? [
      free[0] + margin,
      free[1] - margin,
    ]
    const lacking = Math.max(free[0] + transition - first, last + transition - free[1], Math.ceil((first - last) / 2))
    if (lacking > 0)
      refuse(
        `The total field and its transition do not fit between the absorbers along ${axis.name}.`,
        `Enlarge the grid by over ${units.format(lacking * axis.spacing, 'length')} at each end${within[axis.direction] ? ', or shrink "within"' : ''}.`,
      )
    return { axis, free, total: [first, last], transition }
  })
}

/** The box that holds the total field, for messages. */
export const describeZones = (zones: readonly Zones[], units: Units): string =>
  zones
    .map(
      ({ axis, total }) =>
        `${axis.name} from ${total.map((node) => units.format(axis.coordinate(node), 'length')).join(' to ')}`,
    )
    .join(', ')

/** Refuses a potential that the incident wave would not meet all of. */
export function requireFiniteRange(
  grid: Grid,
  inlet: Inlet,
  zones: readonly Zones[],
  energy: number,
  units: Units,
): void {
  let [peak, tail] = [0, 0]
  forEachCell(grid.inner(), (index) => {
    const isInside = zones.every(
      ({ axis, total }) => index[axis.direction] >= total[0] && index[axis.direction] <= total[1],
    )
    const value = inlet.potentialAt(grid.position(index))
    peak = Math.max(peak, value)
    if (!isInside) tail = Math.max(tail, value)
  })
  const limit = MOST_TAIL * Math.min(energy, peak)
  if (tail > limit)
    refuse(
      `The potential reaches ${units.format(tail, 'energy')} outside the total field, which spans ${describeZones(zones, units)}.`,
      `Enlarge the grid or "within", or cut the potential off: out there it must stay below ${units.format(limit, 'energy')}.`,
    )
}
