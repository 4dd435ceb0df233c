import type { EntryKind } from '../contracts/ledger.ts'
import { type Measurable, type Plugin, RECIPE } from '../plugins/plugin.ts'

/** One way in which a system's energy has changed. */
export interface BalanceEntry {
  /** The plugin or the process. Several that cannot be told apart share one entry. */
  readonly name: string
  readonly kind: EntryKind
  /** What the system got by work or exchange, or what it gave as a loss. Null if nothing is known of it. */
  readonly value: number | null
  /** False for a remainder, which is what the measured entries leave unexplained. */
  readonly isMeasured: boolean
  /** For a value from samples: an estimate of the error that sampling has made. */
  readonly uncertainty?: number
  /** For a loss of matter: the norm that it has taken. */
  readonly norm?: number
}

/** The account of one field or one kind of matter. What it does not report is null. */
export interface SystemBalance {
  /** Its plugin. */
  readonly name: string
  readonly energy: number | null
  readonly initialEnergy: number | null
  readonly norm: number | null
  readonly initialNorm: number | null
  readonly entries: readonly BalanceEntry[]
  /** The change of its energy that no entry explains. Null where a remainder takes that up, so that it would test nothing. */
  readonly residual: number | null
  /** The change of its norm that no loss explains. Null if it has no norm, or something unmeasured changes that. */
  readonly normResidual: number | null
}

/** Where a simulation's energy has come from and gone: `change = work − loss + residual`. */
export interface EnergyBalance {
  readonly time: number
  /** When the ledger was opened: at 0, unless the run resumed from a checkpoint that had none. */
  readonly since: number
  /** Coupled matter is counted as the field's energy is: all its particles, per length in 2D and per area in 1D. */
  readonly systems: readonly SystemBalance[]
  /** The energy that a field holds of the matter's own near field, where a correction keeps the matter from feeling it. */
  readonly selfEnergy: number
  /** The change of all systems' energies, less `selfEnergy`. Matter that reports none counts with what it has taken up. */
  readonly change: number
  /** All work from outside, remainders included. */
  readonly work: number
  /** All losses, likewise. */
  readonly loss: number
  /** The sum of the systems' residuals. Null if none has one. */
  readonly residual: number | null
}

/** The name under which the ledger keeps its state. */
export const LEDGER = 'the ledger'

/** Every simulation has it, without being given it. */
export const ledgerPlugin: Plugin = {
  name: LEDGER,
  [RECIPE]: {
    provides: [],
    requires: {},
    defers: [],
    stateVersion: 2,
    given: () => ({}),
    options: () => ({}),
    setup: () => ({}),
  },
}

/** The balance of energy and norm, which can be measured of any simulation. */
export const energyBalance: Measurable<EnergyBalance> = {
  name: 'energy balance',
  plugin: ledgerPlugin,
  definition: {
    name: 'energy balance',
    dimension: 'energy',
    bind: (ledger: { meter(): () => EnergyBalance }) => ledger.meter(),
  },
}

const sum = (values: readonly (number | null)[]): number => values.reduce<number>((all, one) => all + (one ?? 0), 0)

const totalOf = (systems: readonly SystemBalance[], kind: EntryKind): number =>
  sum(systems.flatMap(({ entries }) => entries.filter((entry) => entry.kind === kind).map(({ value }) => value)))

const changeOf = (system: SystemBalance): number =>
  system.energy === null
    ? totalOf([system], 'work') + totalOf([system], 'exchange') - totalOf([system], 'loss')
    : system.energy - (system.initialEnergy ?? 0)

/** Adds up the systems. What one side of a coupling gets and the other does not give is the self-energy. */
export function balanceOf(systems: readonly SystemBalance[], time: number, since: number): EnergyBalance {
  const selfEnergy = totalOf(systems, 'exchange')
  const residuals = systems.map(({ residual }) => residual)
  return {
    time,
    since,
    systems,
    selfEnergy,
    change: sum(systems.map(changeOf)) - selfEnergy,
    work: totalOf(systems, 'work'),
    loss: totalOf(systems, 'loss'),
    residual: residuals.some((residual) => residual !== null) ? sum(residuals) : null,
  }
}
