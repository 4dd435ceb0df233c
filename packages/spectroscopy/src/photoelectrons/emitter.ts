import {
  type Axis,
  blockOf,
  type FreeMotion,
  type MatterSystem,
  orbitalsOf,
  type PluginContext,
  type Position,
  refuse,
  type WaveAbsorber,
} from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  cos,
  type Expr,
  forEachCell,
  ifLess,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import { Laser, requireBeyondQuiver } from '@psilux/photoelectrons'
import { edgeOf, lineOf, phaseLine, productOf, radiusOn } from './lines.ts'

/** A quantum system as an extractor sees it, from `prepare` on. */
export class Emitter {
  readonly motion: FreeMotion
  readonly laser: Laser
  readonly axes: readonly Axis[]
  /** The block of orbitals, with the axes orbital, spin, x, y and z. */
  readonly psi: ComplexView
  /** Its live points along x, y and z. */
  readonly nodes: Box
  /** The occupation of each orbital, on a block's first axis. */
  readonly occupation: View
  /** exp(iqAx/ħ) by direction, as of the last {@link setTime}. */
  readonly turns: ReadonlyMap<number, ComplexView>
  /** The factor that takes ψ to the velocity gauge, likewise. */
  readonly frame: Complex
  private readonly wavenumbers: readonly View[]
  private readonly turning: Program

  constructor(
    readonly matter: MatterSystem,
    readonly context: PluginContext,
  ) {
    const { engine } = context
    const motion = matter.freeMotion?.()
    if (!motion)
      refuse(
        'The system has no grid on which electrons could leave.',
        'Use schrodinger() or kohnSham().',
        'unsupported',
      )
    if (motion.obstacle)
      refuse(
        `Electrons that leave the system do not move freely in a uniform field, since ${motion.obstacle}.`,
        'Use a uniform grid, a scalar potential and drive().',
        'unsupported',
      )
    this.motion = motion
    this.laser = new Laser(motion.drives, matter.charge, motion.mass)
    this.axes = matter.grid.axes
    this.psi = matter.state()
    this.nodes = { lo: matter.bare.box.lo.slice(1), hi: matter.bare.box.hi.slice(1) }
    this.occupation = engine
      .array(boxOf(motion.occupations.length))
      .write(motion.occupations)
      .arrange([0, null, null, null, null])
    this.wavenumbers = [0, 1, 2].map(() => engine.scalar())
    const turns = new Map(this.axes.map(({ direction }) => [direction, phaseLine(engine, this.nodes, direction)]))
    const turning = this.axes
      .filter(({ direction }) => this.laser.acts(direction))
      .map((axis) => {
        const { direction } = axis
        const x = lineOf(engine, this.nodes, direction, (index) => axis.coordinate(index))
        const turn = turns.get(direction) as ComplexView
        return kernel(edgeOf(this.nodes, direction), turn.set(Complex.phase(x.times(this.wavenumbers[direction]))))
      })
    this.turns = turns
    this.turning = engine.program(turning)
    this.frame = productOf(motion.gauge === 'length' ? [...turns.values()] : [])
  }

  get step(): number {
    return this.matter.clock.step
  }

  setTime(time: number): void {
    for (const { direction } of this.axes)
      this.wavenumbers[direction].data[0] = this.laser.momentum(direction, time) / this.context.units.hbar
    this.turning.run()
  }

  /** Points along x, y and z, for each orbital and spin. */
  block(box: Box = this.nodes): Box {
    return blockOf(blockOf(box, this.matter.bare.box.hi[0]), orbitalsOf(this.psi))
  }

  /** A block of zeros in the store. */
  declare(name: string, box: Box): ComplexView {
    const [re, im] = ['Re', 'Im'].map((part) => this.context.store.array(`${part} ${name}`, this.block(box)))
    return new ComplexView(re, im)
  }

  /** 1 within a radius of the origin, falling as cos² to 0 over a width. */
  mask(radius: number, width: number, box: Box = this.nodes): Expr {
    const depth = radiusOn(this.context.engine, box, this.axes).minus(radius).over(width)
    return ifLess(depth, 0, 1, ifLess(depth, 1, cos(depth.times(Math.PI)).plus(1).times(0.5), 0))
  }

  /** Any expression on the nodes, worked out once. */
  tabulate(value: Expr): View {
    const table = this.context.engine.array(this.nodes)
    this.context.engine.program([kernel(this.nodes, [table.set(value)])]).run()
    return table
  }

  /** The whole number of steps in an interval: the nearest if it is given, and else no more than fit the default. */
  stepsIn(given: number | undefined, preferred: number): number {
    return Math.max(1, given === undefined ? Math.floor(preferred / this.step) : Math.round(given / this.step))
  }

  /** The speed in the field of an electron that is detected with an energy. */
  speed(energy: number): number {
    return (Math.sqrt(2 * this.motion.mass * energy) + this.laser.swing) / this.motion.mass
  }

  length(value: number): string {
    return this.context.units.format(Number(value.toPrecision(3)), 'length')
  }

  /**
   * Refuses a surface that, with so many cells beyond it, is outside the grid or inside an absorber. `distance` says how
   * far out a point lies, and `own` is the extractor's own absorber.
   */
  requireRoom(
    what: string,
    radius: number,
    { cells = 0, distance = ({ x, y, z }: Position): number => Math.hypot(x, y, z), own }: Room = {},
  ): void {
    const margin = cells * Math.max(...this.axes.map(({ spacing }) => spacing))
    const wall = Math.min(...this.axes.flatMap(({ min, max }) => [-min, max]))
    const others = this.motion.absorbers.filter((absorber) => absorber !== own)
    let [nearest, culprit] = [wall, 'the wall']
    forEachCell(this.nodes, (index) => {
      const position = this.matter.grid.position(index)
      if (others.length === 0 || distance(position) >= nearest) return
      const absorber = others.find((other) => !other.spares(position))
      if (absorber) [nearest, culprit] = [distance(position), absorber.summary]
    })
    if (radius + margin <= nearest * (1 + 1e-9)) return
    const needs = cells > 0 ? `, and needs ${cells} cells beyond that` : ''
    refuse(
      `${what} reaches ${this.length(radius)} from the origin${needs}, so it lies ${nearest < wall ? 'inside an absorber' : 'outside the grid'}: ${culprit} is at ${this.length(nearest)}.`,
      `Keep it within ${this.length(0.995 * (nearest - margin))}, or enlarge the grid.`,
    )
  }

  /** Refuses a surface that electrons cross and cross again as they quiver. */
  requireBeyondQuiver(radius: number): void {
    requireBeyondQuiver(
      { laser: this.laser, radius, units: this.context.units },
      'Raise "radius" beyond that, or use fullMask() or dualPropagation(), which let them return.',
    )
  }
}

interface Room {
  readonly cells?: number
  readonly distance?: (position: Position) => number
  readonly own?: WaveAbsorber
}
