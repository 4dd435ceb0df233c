/**
 * The longitudinal field of a polarisation P, on the solver's own lattice but in endless, uniform space:
 *
 *     −∇²u = ∇·P,   E∥ = ∇u/ε.
 *
 * Splitting the solver's field within its box instead would take the near field at the walls for radiation.
 */
import type { FieldSystem } from '@psilux/core'
import { type Box, type Engine, type Expr, hull, intersect, kernel, sizeOf, total, type View } from '@psilux/kernels'
import { AxisWeights, Poisson } from '@psilux/numerics'
import type { Task } from '../routine.ts'

/** The space in which an atom's own Coulomb field is taken. */
export interface CoulombSettings {
  readonly permittivity: number
  /** The directions along which it repeats with the field's grid. */
  readonly periodic: readonly number[]
  /** For a filling: the angular frequency of the matter's main line, if it has one. */
  line(): number | undefined
}

/** One component of each atom's polarisation, and of the field that comes of all its components. */
export interface PolarisationComponent {
  readonly direction: number
  readonly box: Box
  readonly polarisation: View
  readonly electric: View
}

/** Minus the eigenvalue of the solver's derivative, taken twice. */
function symbolOf({ stencil }: FieldSystem, stagger: number): (phase: number) => number {
  // Without staggering it would vanish again at π. Spread currents have nothing there, so that zero is filled in.
  const filling = (phase: number): number => (stagger > 0 ? 0 : 4 * Math.sin(phase / 2) ** 40)
  return (phase) =>
    stencil.reduce((sum, weight, m) => sum + 2 * weight * Math.sin((m + 1 - stagger) * phase), 0) ** 2 + filling(phase)
}

const spatial = ({ lo, hi }: Box): Box => ({ lo: lo.slice(1), hi: hi.slice(1) })
const moved = (view: View, shifts: readonly number[]): View => shifts.reduce((all, by, d) => all.shift(d, by), view)

/** The tasks that fill each flow's `electric`, one atom after another. */
export function coulombField(
  field: FieldSystem,
  given: readonly PolarisationComponent[],
  { permittivity, periodic }: CoulombSettings,
  engine: Engine,
): Task[] {
  const { grid } = field
  const flows = given.flatMap((flow) => {
    const axis = grid.axis(flow.direction)
    return axis ? [{ ...flow, box: spatial(flow.box), along: new AxisWeights(field, axis, undefined) }] : []
  })
  if (flows.length === 0) return []
  const grown = ({ lo, hi }: Box, direction: number): Box => ({
    lo: lo.with(direction, lo[direction] - field.stencil.length),
    hi: hi.with(direction, hi[direction] + field.stencil.length),
  })
  const nodes = hull(flows.map(({ box, direction }) => grown(box, direction)))
  const period = grid.box(({ direction, cells }) =>
    periodic.includes(direction) ? [0, cells] : [nodes.lo[direction], nodes.hi[direction]],
  )
  let shifts = [[0, 0, 0]]
  for (const d of periodic) {
    const [first, last] = [nodes.lo[d], nodes.hi[d] - 1].map((index) => Math.floor(index / period.hi[d]))
    shifts = shifts.flatMap((shift) =>
      Array.from({ length: last - first + 1 }, (_, n) => shift.with(d, (first + n) * period.hi[d])),
    )
  }
  const images = shifts
    .map((shift) => {
      const back = (corner: readonly number[]): number[] => corner.map((index, d) => index - shift[d])
      return { shift, box: intersect(period, { lo: back(nodes.lo), hi: back(nodes.hi) }) }
    })
    .filter(({ box }) => sizeOf(box) > 0)

  /** `from` is the stagger of the values, and `to` that of their derivative. */
  const derivative = (values: View, { direction, along }: (typeof flows)[number], from: number, to: number): Expr =>
    total(
      along.derivative.weights.map((weight, n) =>
        values.shift(direction, to + along.derivative.first + n - from).times(weight),
      ),
    )
  const eachAtom = (view: View): View => view.sweep(0).arrange([1, 2, 3])
  const padded = flows.map(({ direction }) => engine.array(grown(nodes, direction)))
  const [onNodes, folded] = [engine.array(nodes), engine.array(period)]
  const poisson = new Poisson(engine, {
    grid,
    box: period,
    periodic: [0, 1, 2].map((d) => periodic.includes(d)),
    symbol: symbolOf(field, flows[0].along.stagger),
  })
  const program = engine.program([
    ...flows.map(({ box, polarisation }, n) => kernel(box, [padded[n].set(eachAtom(polarisation))])),
    kernel(nodes, [onNodes.set(total(flows.map((flow, n) => derivative(padded[n], flow, flow.along.stagger, 0))))]),
    kernel(period, [folded.set(0)]),
    ...images.map(({ shift, box }) => kernel(box, [folded.add(moved(onNodes, shift))])),
    ...poisson.solve(folded, (solution) => [folded.set(solution.over(permittivity))]),
    ...images.map(({ shift, box }) => kernel(box, [moved(onNodes, shift).set(folded)])),
    ...flows.map((flow) =>
      kernel(flow.box, [eachAtom(flow.electric).set(derivative(onNodes, flow, 0, flow.along.stagger))]),
    ),
  ])
  const atoms = given[0].box.hi[0]
  return [() => program.run(atoms)]
}
