import {
  AXIS_NAMES,
  type Axis,
  edgesAlong,
  type Grid,
  type MatterLinks,
  type PluginContext,
  PsiluxError,
  type UniformDrive,
} from '@psilux/core'
import { type Expr, total, type View } from '@psilux/kernels'

/** The vector potential on a grid's edges: the uniform drives plus what arrives through the port. */
export class VectorPotential {
  readonly drives: UniformDrive[] = []
  /** Empty until the port is opened. */
  links: readonly MatterLinks[] = []
  private readonly uniform = new Map<number, View>()
  private readonly totals: { readonly direction: number; readonly data: View['data'] }[] = []

  constructor(
    private readonly grid: Grid,
    private readonly charge: number,
    private readonly context: PluginContext,
  ) {}

  addDrive(drive: UniformDrive): void {
    const { direction } = drive
    if (!this.grid.axis(direction)) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: `The field points along ${AXIS_NAMES[direction]}, where the matter cannot move.`,
        remedy: `Point it along ${this.grid.axes.map(({ name }) => name).join(' or ')}.`,
      })
    }
    this.drives.push(drive)
    if (this.uniform.has(direction)) return
    const sum = this.context.engine.scalar()
    this.uniform.set(direction, sum)
    this.totals.push({ direction, data: sum.data })
  }

  open(): readonly MatterLinks[] {
    const { engine, store } = this.context
    if (this.links.length > 0) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: 'The matter already has a field.',
        remedy: 'Couple it to one field only.',
      })
    }
    this.links = this.grid.axes.map(({ direction, name }) => {
      const box = this.grid.inner(edgesAlong(direction))
      const potential = store.array(`A${name}`, box)
      return { direction, box, potential, stepPotential: engine.array(box), dipoleChange: engine.array(box) }
    })
    return this.links
  }

  /** The axes along which there is a potential. */
  get axes(): Axis[] {
    return this.grid.axes.filter(({ direction }) => this.links.length > 0 || this.uniform.has(direction))
  }

  /** Evaluates the uniform drives at a time. */
  setTime(time: number): void {
    for (const { direction, data } of this.totals) {
      let sum = 0
      for (const drive of this.drives) if (drive.direction === direction) sum += drive.potential(time)
      data[0] = sum
    }
  }

  /** qAΔ/ħ on the edges along an axis, with the port's potential for measurements or the one for steps. */
  angle(
    { direction, spacing }: Axis,
    of: 'potential' | 'stepPotential',
    walk: (edges: View) => View = (edges) => edges,
  ): Expr {
    const links = this.links.find((candidate) => candidate.direction === direction)
    const potential = total([this.uniform.get(direction) ?? 0, links ? walk(links[of]) : 0])
    return potential.times((this.charge * spacing) / this.context.units.hbar)
  }
}
