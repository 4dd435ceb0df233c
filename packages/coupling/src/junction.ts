import {
  type ChargedSystem,
  driveOf,
  type FieldSystem,
  type MatterPort,
  type PluginContext,
  type UniformDrive,
} from '@psilux/core'
import { type Kernel, kernel, type Operand, type View } from '@psilux/kernels'
import { isCrowd } from '@psilux/numerics'
import { latticeOf, weightsOf } from './arrangement.ts'
import { isOfOneAtom, portOfCopies } from './copies.ts'
import type { CoupledMatter } from './coupled-matter.ts'
import type { WorkKernels } from './exchanged-work.ts'
import { requireFit } from './fit.ts'
import { type CurrentElements, currentElementsOf, type Interaction } from './levels/level.ts'
import { minimal } from './levels/minimal.ts'
import { Multipole } from './levels/multipole.ts'
import { FilledSites } from './material/filled-sites.ts'
import { LaboratoryDrives } from './material/laboratory-drives.ts'
import type { Task } from './routine.ts'
import type { Correction } from './self-field/correction.ts'
import { pastCurrentsName } from './self-field/point-emitters.ts'
import { AtomSites } from './transfer/atom-sites.ts'
import { EmitterSites } from './transfer/emitter-sites.ts'

/** The plane waves that have been added to a field so far, by direction. */
const incidentOn = (field: FieldSystem): UniformDrive[] =>
  (field.contents?.().sources ?? [])
    .flatMap(({ incident }) => incident ?? [])
    .flatMap(({ direction, waveform }) =>
      direction.flatMap((share, d) => (share === 0 ? [] : driveOf(waveform, d, share))),
    )

/** The open ports of a field and of one quantum system in it. */
export class Junction {
  readonly port: MatterPort
  readonly elements: readonly CurrentElements[]
  readonly sites: AtomSites
  readonly interaction: Interaction
  /** From a particle's charge or dipole on a lattice point to the field's density there. */
  readonly toDensity: number
  /** Under the corrected policy, from `prepare` on. */
  correction: Correction | undefined
  /** Only if the atoms are turned. */
  readonly drives: LaboratoryDrives | undefined

  /** `label` tells its state from that of the coupler's other junctions. */
  constructor(
    readonly field: FieldSystem,
    readonly coupled: CoupledMatter,
    readonly label: string,
    context: PluginContext,
  ) {
    const { system, matter, geometry, level, selfField } = coupled
    const { engine, store, units } = context
    this.toDensity = geometry.multiplicity(field.grid, matter.grid) / field.grid.cellVolume
    const atoms = geometry.places.length
    const areAlike = Boolean(geometry.cells ?? geometry.shifts ?? geometry.frames)
    const open = (one: ChargedSystem): MatterPort => {
      // Each copy of the matter has copies of its drives, but the original's reach every atom.
      if (geometry.frames) one.laboratory = { addDrive: (drive) => one === system && this.drives?.addDrive(drive) }
      one.anticipate?.(incidentOn(field))
      const uniform =
        level === 'electric-dipole' &&
        one.openUniformPort?.(atoms > 1 ? { count: atoms, areAlike, box: latticeOf(geometry) } : undefined)
      return uniform || one.openPort(atoms > 1)
    }
    const port = open(system)
    this.port = atoms > 1 && isOfOneAtom(port) ? portOfCopies(system, port, atoms, open, label, context) : port
    requireFit(field, coupled, this.port, units)
    if (geometry.shifts) this.port.shiftLevels?.(geometry.shifts, geometry.shiftFrom ?? 1)
    const multiplicity = this.toDensity * field.grid.cellVolume
    context.ledger.account(matter.clock, { counts: weightsOf(geometry).map((weight) => weight * multiplicity) })
    this.elements = currentElementsOf(this.port)
    const isPoint =
      selfField === 'corrected' &&
      level !== 'minimal' &&
      geometry.width === undefined &&
      !geometry.cells &&
      !isCrowd(field, geometry.places)
    // A run that began without the point emitters' footprints has left their charge on others, and must end with those.
    const Sites = isPoint && !store.isMissing(pastCurrentsName(label)) ? EmitterSites : AtomSites
    this.sites = geometry.cells
      ? new FilledSites(field, geometry, selfField === 'corrected', units, engine)
      : new Sites(field, level === 'minimal' ? matter.grid : undefined, geometry, engine)
    this.interaction =
      level === 'minimal'
        ? minimal(this.sites, this.elements, this.toDensity)
        : new Multipole(this.sites, this.elements, this.toDensity, level, matter.grid)
    this.drives = geometry.frames && new LaboratoryDrives(this.interaction as Multipole, this.elements, label, context)
  }

  /** Whether something is taken from the field that the matter reads. */
  get isCorrected(): boolean {
    const { sites, interaction, coupled } = this
    if (!(sites instanceof FilledSites)) return coupled.selfField === 'corrected'
    return coupled.selfField !== 'none' && sites.hasOwnField(interaction.components)
  }

  /** For each set of elements, the E that the correction leaves out because the matter's Hamiltonian holds it; or none. */
  get heldCoulombField(): readonly View[] {
    return (this.port.holdsCoulomb && this.correction?.coulombField) || []
  }

  /** As {@link Correction.passes}. */
  get passes(): number {
    return this.correction?.passes ?? 1
  }

  /** Sets the field's current to that which carries the elements' responses within a duration. */
  deposit(duration: Operand): Task[] {
    if (this.coupled.selfField === 'none') return []
    return [...this.interaction.deposit(duration), ...(this.correction?.afterDeposit(duration) ?? [])]
  }

  /** Writes what the elements feel at the field's present time: at the end of a step, or before one of its kicks. */
  sample(targets: readonly View[], kick?: number): Task[] {
    return [
      ...this.interaction.sample('potential', targets, 1),
      ...(this.correction?.apply(targets, kick) ?? []),
      ...(this.drives?.addTo(targets, 0) ?? []),
    ]
  }

  /** The same before a kick whose deposit has been tried. */
  sampleAgain(targets: readonly View[], kick: number): Task[] {
    return [
      ...this.interaction.sample('potential', targets, 1),
      ...(this.correction?.applyAgain(targets, kick) ?? []),
      ...(this.drives?.addTo(targets, 0) ?? []),
    ]
  }

  /** Clears the sums from which {@link sampleMean} reads. */
  clearMean(): Kernel[] {
    return this.interaction.ports.map(({ potentialSum }) => kernel(potentialSum.box, [potentialSum.set(0)]))
  }

  /** Writes the mean of what the elements felt over the field's last steps, during which the current was steady. */
  sampleMean(targets: readonly View[], steps: number): Task[] {
    return [
      ...this.interaction.sample('potentialSum', targets, 1 / steps),
      ...(this.correction?.applyToMean(targets) ?? []),
      ...(this.drives?.addTo(targets, (steps * this.field.clock.step) / 2) ?? []),
    ]
  }

  /** Lets the correction and the drives drift for a duration. */
  drift(duration: Operand): Kernel[] {
    return [...(this.correction?.drift(duration) ?? []), ...(this.drives?.drift(duration) ?? [])]
  }

  /** Lets the correction take up the last deposit, once all junctions have made theirs. A step's kicks count from 0. */
  kick(kick: number = 0): Kernel[] {
    return this.correction?.kick(kick) ?? []
  }

  /** Brings what measurements see to the field's present time. */
  publish(work?: WorkKernels): Task[] {
    const targets = this.elements.map(({ now }) => now)
    return [
      ...this.interaction.sample('potential', targets, 1),
      ...(work?.uncorrected ?? []),
      ...(this.correction?.apply(targets) ?? []),
      ...(this.drives?.addTo(targets, 0) ?? []),
      ...(work?.felt ?? []),
      () => this.port.settle?.(false),
    ]
  }
}
