/** What `selfField: 'corrected'` takes from the potential that one system feels. */
import type { FieldSystem, MatterPort, PluginContext } from '@psilux/core'
import { type Expr, type Kernel, kernel, type Operand, type View } from '@psilux/kernels'
import type { CoupledMatter } from '../coupled-matter.ts'
import type { CurrentElements, Interaction } from '../levels/level.ts'
import type { Task } from '../routine.ts'
import { coulombPotential, hostStateName } from './coulomb-potential.ts'
import { hostsOfExtended, requireIsotropic } from './host.ts'
import { linesOf } from './lines.ts'
import type { Timing } from './timing.ts'

/**
 * It is linear in the deposits, which are numbered within a period. Only `drift` and `kick` write state, so a deposit can
 * be tried any number of times before it is taken up. All systems deposit before any is corrected.
 */
export interface Correction {
  /**
   * Above 1, what is felt depends on the deposit that it causes, even where the field's part does not. A scheme that does
   * not measure its convergence then tries each deposit so many times.
   */
  readonly passes: number
  /** The Coulomb field that it removes on each set of elements, where that is at hand. */
  readonly coulombField: readonly View[]
  /** To follow each deposit. */
  afterDeposit(duration: Operand): Task[]
  /** Corrects what is felt just before a deposit, or at the end of a period. */
  apply(targets: readonly View[], deposit?: number): Kernel[]
  /** The same, once that deposit has been tried. */
  applyAgain(targets: readonly View[], deposit: number): Kernel[]
  /** Corrects the mean over a period. */
  applyToMean(targets: readonly View[]): Kernel[]
  /** Lets time pass without a deposit. */
  drift(duration: Operand): Kernel[]
  /** Takes up the latest deposit. */
  kick(deposit: number): Kernel[]
}

/** A system in a field, as a correction needs to know it. */
export interface Corrected {
  readonly field: FieldSystem
  readonly coupled: CoupledMatter
  readonly port: MatterPort
  readonly elements: readonly CurrentElements[]
  readonly interaction: Interaction
  readonly label: string
}

/** The kernels that take values from what each set of elements feels. */
export function subtracting(
  elements: readonly CurrentElements[],
  targets: readonly View[],
  values: readonly Expr[],
): Kernel[] {
  return elements.map(({ box }, n) => kernel(box, [targets[n].add(values[n].negate())]))
}

/** For matter that has a size: each atom is relieved of the Coulomb field of its own charge. */
export function coulombCorrection(system: Corrected, timing: Timing, context: PluginContext): Correction {
  const { field, coupled, port, elements, interaction, label } = system
  const found = hostsOfExtended(field, coupled, port, false)
  const isUnknownToCheckpoint =
    found.some(({ responses }) => responses.length > 0) && context.store.isMissing(hostStateName(label, elements[0], 0))
  const hosts = isUnknownToCheckpoint ? hostsOfExtended(field, coupled, port, true) : found
  requireIsotropic(hosts, interaction.components, field)
  const changes = elements.map(({ box }) => context.engine.array(box))
  const potential = coulombPotential({ field, elements, changes, hosts, timing, label }, context)
  const settings = {
    permittivity: context.units.epsilon0,
    periodic: coupled.level === 'minimal' ? (port.periodic ?? []).filter((d) => field.grid.axis(d)) : [],
    line: () => linesOf(coupled, port, true, context).at(0),
  }
  const apply: Correction['apply'] = (targets, deposit) => subtracting(elements, targets, potential.at(deposit))
  return {
    passes: 1,
    coulombField: potential.field,
    afterDeposit: (duration) => interaction.ownField(changes, duration, settings),
    apply,
    applyAgain: apply,
    applyToMean: (targets) => subtracting(elements, targets, potential.mean()),
    drift: potential.drift,
    kick: potential.kick,
  }
}
