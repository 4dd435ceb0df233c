import type { ChargedSystem, FieldSystem, MatterPort, PluginContext } from '@psilux/core'
import { type Expr, expr, type Kernel, kernel, type Operand, type View } from '@psilux/kernels'
import { isOfOneAtom, portOfCopies } from './copies.ts'
import type { CoupledMatter } from './coupled-matter.ts'
import { nodesRound, requireFit } from './fit.ts'
import { type CurrentElements, currentElementsOf, type Interaction } from './levels/level.ts'
import { minimal } from './levels/minimal.ts'
import { Multipole } from './levels/multipole.ts'
import { FilledSites } from './material/filled-sites.ts'
import type { Task } from './routine.ts'
import { AtomSites } from './transfer/atom-sites.ts'
import type { Reading } from './transfer/transfer.ts'

/** What one element would feel of its atom's own Coulomb field, E∥ and −∫E∥ dt, and the latest deposit's change of E∥. */
interface OwnField {
  readonly field: View
  readonly potential: View
  readonly change: View
}

/** The open ports of a field and of one quantum system in it. */
export class Junction {
  readonly port: MatterPort
  readonly elements: readonly CurrentElements[]
  readonly sites: AtomSites
  readonly interaction: Interaction
  /** From a particle's charge or dipole on a lattice point to the field's density there. */
  readonly toDensity: number
  /** One for each element under the corrected policy, and otherwise none. */
  private readonly own: readonly OwnField[]

  /** `label` tells its state from that of the coupler's other junctions. */
  constructor(
    readonly field: FieldSystem,
    readonly coupled: CoupledMatter,
    readonly label: string,
    private readonly context: PluginContext,
  ) {
    const { system, matter, geometry, level, selfField } = coupled
    const { engine, store, units } = context
    this.toDensity = geometry.multiplicity(field.grid, matter.grid) / field.grid.cellVolume
    const atoms = geometry.places.length
    const areAlike = Boolean(geometry.cells ?? geometry.shifts ?? geometry.frames)
    const open = (one: ChargedSystem): MatterPort =>
      (level === 'electric-dipole' && one.openUniformPort?.(atoms > 1 ? { count: atoms, areAlike } : undefined)) ||
      one.openPort(atoms > 1)
    const port = open(system)
    this.port = atoms > 1 && isOfOneAtom(port) ? portOfCopies(system, port, atoms, open, label, context) : port
    requireFit(field, coupled, this.port, units)
    if (geometry.shifts) this.port.shiftLevels?.(geometry.shifts, geometry.shiftFrom ?? 1)
    this.elements = currentElementsOf(this.port)
    this.sites = geometry.cells
      ? new FilledSites(field, geometry, units, engine)
      : new AtomSites(field, level === 'minimal' ? matter.grid : undefined, geometry, engine)
    this.interaction =
      level === 'minimal'
        ? minimal(this.sites, this.elements, this.toDensity)
        : new Multipole(this.sites, this.elements, this.toDensity, level, matter.grid)
    this.own = (selfField === 'corrected' ? this.elements : []).map(({ kind, direction, box }) => ({
      field: store.array(`${label}own field ${kind}${direction}`, box),
      potential: store.array(`${label}own potential ${kind}${direction}`, box),
      change: engine.array(box),
    }))
  }

  /** For each set of elements, the E that the correction leaves out because the matter's Hamiltonian holds it; or none. */
  get heldCoulombField(): View[] {
    return this.port.holdsCoulomb ? this.own.map(({ field }) => field) : []
  }

  /** Sets the field's current to that which carries the elements' responses within a duration. */
  deposit(duration: Operand): Task[] {
    const { interaction, own, coupled, port, field } = this
    if (coupled.selfField === 'none') return []
    if (own.length === 0) return interaction.deposit(duration)
    // What the matter holds is the field in vacuum; the medium's screening must then still reach it.
    const medium = port.holdsCoulomb ? undefined : field.plainMedium(nodesRound(field, coupled, port))
    const settings = {
      permittivity: this.context.units.epsilon0 * (medium?.epsilon ?? 1),
      periodic: coupled.level === 'minimal' ? (port.periodic ?? []).filter((d) => field.grid.axis(d)) : [],
    }
    return [
      ...interaction.deposit(duration),
      ...interaction.ownField(
        own.map(({ change }) => change),
        duration,
        settings,
      ),
    ]
  }

  /** Writes what the elements feel at the field's present time. */
  sample(targets: readonly View[]): Task[] {
    return this.corrected('potential', targets, 1, ({ potential }) => potential)
  }

  /** Clears the sums from which {@link sampleMean} reads. */
  clearMean(): Kernel[] {
    return this.interaction.ports.map(({ potentialSum }) => kernel(potentialSum.box, [potentialSum.set(0)]))
  }

  /** Writes the mean of what the elements felt over the field's last steps, during which the current was steady. */
  sampleMean(targets: readonly View[], steps: number): Task[] {
    const duration = steps * this.field.clock.step
    // A leapfrog's potential at mid-step has not yet seen that step's current.
    const isLeapfrog = this.field.placement('Hx').timeOffset !== 0
    const share = (1 - (isLeapfrog ? steps ** -2 : 0)) / 6
    return this.corrected('potentialSum', targets, 1 / steps, ({ potential, field, change }) =>
      potential.minus(field.times(duration / 2)).minus(change.times(share * duration)),
    )
  }

  /** Lets the own potential drift for a duration. */
  drift(duration: Operand): Kernel[] {
    return this.own.map(({ potential, field }) =>
      kernel(field.box, [potential.add(field.times(expr(duration).negate()))]),
    )
  }

  /** Adds the last deposit to the own field. */
  kick(): Kernel[] {
    return this.own.map(({ field, change }) => kernel(field.box, [field.add(change)]))
  }

  /** Brings what measurements see to the field's present time. */
  publish(): Task[] {
    return [...this.sample(this.elements.map(({ now }) => now)), () => this.port.settle?.(false)]
  }

  private corrected(reading: Reading, targets: readonly View[], factor: number, own: (of: OwnField) => Expr): Task[] {
    return [
      ...this.interaction.sample(reading, targets, factor),
      ...this.own.map((of, n) => kernel(of.field.box, [targets[n].add(own(of).negate())])),
    ]
  }
}
