/**
 * The tangential fields in time on the faces through which light leaves a grid. A bare wall has no face, as nothing crosses
 * it. Each pair in (E×H)·n shares its points within a face, and H is interpolated across it.
 */
import { AXIS_NAMES, type FieldSystem, refuse } from '@psilux/core'
import { type Box, type Engine, forEachCell, type Kernel, kernel, total, type View, withRange } from '@psilux/kernels'

/** One term E_e H_h of the outward Poynting vector, on one face. */
export interface Face {
  readonly normal: number
  readonly side: number
  readonly e: number
  readonly h: number
  readonly electric: View
  readonly magnetic: View
  /** For each point, with the last axis fastest: its area, signed so that area × E_e H_h is the power outwards. */
  readonly areas: Float64Array
  /** Their x, y and z. */
  readonly points: readonly Float64Array[]
}

export interface Boundary {
  /** The nodes that it encloses. */
  readonly nodes: Box
  readonly faces: readonly Face[]
  /** They copy the fields to the faces' arrays. */
  readonly kernels: readonly Kernel[]
  /** How long after the clock's time E and H are stored. */
  readonly delays: readonly [electric: number, magnetic: number]
}

/** Whether an absorber lies along the low (0) or high (1) wall of an axis. */
export const isOpen = ({ interior, grid }: FieldSystem, d: number, side: number): boolean =>
  side === 0 ? interior.lo[d] > 0 : interior.hi[d] <= (grid.axis(d)?.cells ?? Infinity)

/** The boundary just inside the absorbers. For `prepare` and later. */
export function boundaryOf(field: FieldSystem, engine: Engine): Boundary {
  const { grid, interior, stencil } = field
  const isStaggered = field.magneticStagger(1)[0] !== 0
  const across = !isStaggered ? [1] : stencil.length === 1 ? [1 / 2, 1 / 2] : [-1 / 16, 9 / 16, 9 / 16, -1 / 16]
  const reach = Math.floor(across.length / 2)
  const margin = (d: number, side: number): number => (isOpen(field, d, side) ? Math.max(1, reach) : 0)
  const nodes = grid.box(({ direction: d }) => [interior.lo[d] + margin(d, 0), interior.hi[d] - margin(d, 1)])
  if (grid.axes.some(({ direction: d }) => nodes.hi[d] - nodes.lo[d] < 2))
    refuse('The absorbers leave no room for a surface round the emitters.', 'Make the grid larger.')
  const kernels: Kernel[] = []
  const array = (box: Box): View => engine.array(box, { domain: grid.domain })

  function face(normal: number, side: number, turn: number): Face {
    const [e, h] = [(normal + turn) % 3, (normal + 3 - turn) % 3]
    const stagger = field.electricStagger(e)
    const node = side === 0 ? nodes.lo[normal] : nodes.hi[normal] - 1
    const within = grid.box(({ direction: d }) => [nodes.lo[d], nodes.hi[d] - 2 * stagger[d]])
    const box = withRange(within, normal, node, node + 1)
    const [electric, magnetic] = [array(box), array(box)]
    const slab = array(withRange(box, normal, node - reach, node - reach + across.length))
    kernels.push(
      ...field.read(`E${AXIS_NAMES[e]}`, electric),
      ...field.read(`H${AXIS_NAMES[h]}`, slab),
      kernel(box, [magnetic.set(total(across.map((weight, n) => slab.shift(normal, n - reach).times(weight))))]),
    )
    const [areas, ...points]: number[][] = [[], [], [], []]
    const sides = grid.axes.filter(({ direction }) => direction !== normal)
    forEachCell(box, (index) => {
      const isOnEdge = (d: number): boolean =>
        stagger[d] === 0 && (index[d] === box.lo[d] || index[d] === box.hi[d] - 1)
      const outwards = (2 * side - 1) * (turn === 1 ? 1 : -1)
      areas.push(
        sides.reduce((area, { direction, spacing }) => area * spacing * (isOnEdge(direction) ? 0.5 : 1), outwards),
      )
      const position = grid.position(index, stagger)
      for (const [d, name] of AXIS_NAMES.entries()) points[d].push(position[name])
    })
    const lists = { areas: Float64Array.from(areas), points: points.map((along) => Float64Array.from(along)) }
    return { normal, side, e, h, electric, magnetic, ...lists }
  }

  const faces = grid.axes.flatMap(({ direction }) =>
    [0, 1]
      .filter((side) => isOpen(field, direction, side))
      .flatMap((side) => [1, 2].map((turn) => face(direction, side, turn))),
  )
  const [electric, magnetic] = ['Ex', 'Hx'].map((name) => field.placement(name).timeOffset * field.clock.step)
  return { nodes, faces, kernels, delays: [electric, magnetic] }
}
