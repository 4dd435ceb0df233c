/**
 * ψ′ = exp(−iχ)ψ with χ = (q/ħ)∫A·dl, which is the same in every gauge; overlaps with bare levels are taken of it.
 *
 * The path runs along the axes from the middle of the grid. Where there is a magnetic field the result depends on the
 * order of the axes, so χ is the mean over all orders. In a uniform B that leaves the symmetric gauge.
 */
import { type Axis, orbitalsOf } from '@psilux/core'
import { Complex, type ComplexView, expr, kernel, type Program, total, type View, withRange } from '@psilux/kernels'
import type { VectorPotential } from '../hamiltonians/vector-potential.ts'
import type { Space } from '../space.ts'

function orders(axes: readonly Axis[]): Axis[][] {
  if (axes.length === 0) return [[]]
  return axes.flatMap((first) => orders(axes.filter((axis) => axis !== first)).map((rest) => [first, ...rest]))
}

export class GaugeFrame {
  /** ψ′, as of the last {@link update}. */
  readonly psi: ComplexView
  private readonly integrations: { readonly program: Program; readonly cells: number }[] = []
  private readonly turn: Program | undefined

  constructor(
    psi: ComplexView,
    private readonly space: Space,
    private readonly charge: number,
    private readonly field: VectorPotential,
  ) {
    const { grid, context } = space
    this.psi = psi
    if (field.axes.length === 0) return
    const integrals = new Map(field.axes.map((axis) => [axis, this.integrate(axis)]))
    const centred = (view: View, { direction, cells }: Axis): View => view.pin(direction - 3, Math.floor(cells / 2))
    const paths = orders(grid.axes)
    const legs = paths.flatMap((path) =>
      path.map((axis, n) => {
        const integral = integrals.get(axis)
        if (!integral) return expr(0)
        const line = path.slice(n + 1).reduce(centred, integral)
        return line.minus(centred(line, axis))
      }),
    )
    this.psi = space.block(orbitalsOf(psi))
    this.turn = context.engine.program([
      kernel(space.blockBox(psi), this.psi.set(psi.times(Complex.phase(total(legs).times(-1 / paths.length))))),
    ])
  }

  update(time: number): void {
    this.field.setTime(time)
    for (const { program, cells } of this.integrations) program.run(cells)
    this.turn?.run()
  }

  /** The running sum of the edges' angles from the low wall, one plane per repeat. */
  private integrate(axis: Axis): View {
    const { space, field } = this
    const { engine, units } = space.context
    const { direction, cells } = axis
    const edges = field.edges(axis)
    const plane = withRange(edges, edges.lo.length - 3 + direction, 0, 1)
    const integral = field.forAllLevels(engine.array(field.covering(space.grid.points())))
    const walk = (view: View): View => view.sweep(direction - 3)
    const length = space.line(axis, (edge) => axis.coordinate(edge + 1) - axis.coordinate(edge))
    const angle = field
      .along(axis, walk)
      .times(walk(length))
      .times(this.charge / units.hbar)
    const program = engine.program([kernel(plane, [integral.sweep(direction - 3, 1).set(walk(integral).plus(angle))])])
    this.integrations.push({ program, cells })
    return integral
  }
}
