import {
  type Axis,
  blockOf,
  DIRECTIONS,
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
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import { Laser, SpectrumAudit } from '@psilux/photoelectrons'
import { edgeOf, lineOf, productOf, radiusOn } from './lines.ts'

/** A quantum system as an extractor sees it, from `prepare` on. */
export class Emitter {
  readonly motion: FreeMotion
  readonly laser: Laser
  readonly audit: SpectrumAudit
  /** What must see every step of a field that is not known in advance. */
  readonly followers: ((time: number) => void)[] = []
  readonly axes: readonly Axis[]
  /** The block of orbitals, with the axes orbital, spin, x, y and z. */
  readonly psi: ComplexView
  /** Its live points along x, y and z. */
  readonly nodes: Box
  /** The occupation of each orbital, on a block's first axis. */
  readonly occupation: View
  /** exp(iqAx/ħ) by direction and atom, as of the last {@link setTime}. */
  readonly turns: ReadonlyMap<number, ComplexView>
  /** The factor that takes ψ to the velocity gauge, likewise. */
  readonly frame: Complex
  private readonly wavenumbers: readonly PerAtom[]
  private readonly turning: Program

  constructor(
    readonly matter: MatterSystem,
    readonly context: PluginContext,
  ) {
    const { engine } = context
    const motion = matter.freeMotion?.(0)
    if (!motion)
      refuse(
        'The system has no grid on which electrons could leave.',
        'Use schrodinger() or kohnSham(), or the option "photoelectrons" of an atom.',
        'unsupported',
      )
    if (motion.obstacle)
      refuse(
        `Electrons that leave the system do not move freely in a uniform field, since ${motion.obstacle}.`,
        "Use a uniform grid, a scalar potential, and drive() or a coupler with level: 'electric-dipole'.",
        'unsupported',
      )
    this.motion = motion
    // Only an ensemble has an obstacle until an atom is named.
    const atoms = matter.freeMotion?.().obstacle ? motion.occupations.length : 1
    const drives = Array.from({ length: atoms }, (_, atom) => matter.freeMotion?.(atom).drives ?? [])
    this.laser = new Laser({ drives, mass: motion.mass, charge: matter.charge, clock: matter.clock }, context)
    this.audit = new SpectrumAudit(this.laser, context)
    this.followers.push((time) => this.laser.follow(time))
    this.axes = matter.grid.axes
    this.psi = matter.state()
    this.nodes = { lo: matter.bare.box.lo.slice(1), hi: matter.bare.box.hi.slice(1) }
    this.occupation = engine
      .array(boxOf(motion.occupations.length))
      .write(motion.occupations)
      .arrange([0, null, null, null, null])
    this.wavenumbers = this.axes.map(() => this.perAtom())
    const lines = this.axes.map((axis, n) => {
      const x = lineOf(engine, this.nodes, axis.direction, (index) => axis.coordinate(index))
      return { ...this.phases(this.nodes, axis.direction, x.times(this.wavenumbers[n].value)), axis }
    })
    const turns = new Map(lines.map(({ axis, value }) => [axis.direction, value]))
    this.turns = turns
    this.turning = engine.program(lines.flatMap(({ axis, update }) => (this.laser.acts(axis.direction) ? update : [])))
    this.frame = productOf(motion.gauge === 'length' ? [...turns.values()] : [])
  }

  get step(): number {
    return this.matter.clock.step
  }

  setTime(time: number): void {
    const { axes, laser, wavenumbers, context } = this
    for (let n = 0; n < axes.length; n++)
      for (let atom = 0; atom < laser.atoms; atom++)
        wavenumbers[n].array.data[atom] = laser.momentum(axes[n].direction, time, atom) / context.units.hbar
    this.turning.run()
  }

  /** A number for each atom that feels a field of its own. */
  perAtom(): PerAtom {
    const array = this.context.engine.array(boxOf(this.laser.atoms))
    return { array, value: this.shared(array).arrange([0, null, null, null, null]) }
  }

  /** exp(i·angle) for each such atom, along one direction of a box. It is 1 until its kernel has run. */
  phases(box: Box, direction: number, angle: Expr): { readonly value: ComplexView; readonly update: Kernel } {
    const { atoms } = this.laser
    const lines = this.context.engine.complexArray({ lo: [0, box.lo[direction]], hi: [atoms, box.hi[direction]] })
    lines.re.fill(() => 1)
    const axes = [0, null, ...DIRECTIONS.map((d) => (d === direction ? 1 : null))]
    const value = lines.map((part) => this.shared(part).arrange(axes))
    return {
      value,
      update: kernel(blockOf(blockOf(edgeOf(box, direction), 1), atoms), value.set(Complex.phase(angle))),
    }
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
    return this.audit.rough(value, 'length')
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
    const remedy = 'Raise "radius" beyond that, or use fullMask() or dualPropagation(), which let them return.'
    this.audit.requireBeyondQuiver(radius, remedy)
  }

  /** Refuses steps that are over twice as long as the `longest` interval at which a method should sample ψ. */
  requireSampling(longest: () => number): void {
    const format = (time: number): string => this.context.units.format(time, 'time')
    this.audit.forbid(() =>
      this.step > 2 * longest()
        ? [
            `Steps of ${format(this.step)} cannot tell the energies of the spectrum apart.`,
            `Keep the step under ${format(2 * longest())}, or lower "maxEnergy".`,
          ]
        : undefined,
    )
  }

  /** Outside an ensemble, all orbitals see the values of the one atom. */
  private shared(byAtom: View): View {
    return this.laser.atoms > 1 ? byAtom : byAtom.pin(0, 0)
  }
}

/** One number for each atom: the array to write, and how kernels over a block see it. */
export interface PerAtom {
  readonly array: View
  readonly value: View
}

interface Room {
  readonly cells?: number
  readonly distance?: (position: Position) => number
  readonly own?: WaveAbsorber
}
