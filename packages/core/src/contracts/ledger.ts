import type { Meter } from '../plugins/measurable.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { Store } from '../state/store.ts'

/** What may have made a system gain, and what to do about it. */
export interface Suspicion {
  /** A clause, such as "the step is too long". */
  readonly cause: string
  /** A sentence. */
  readonly remedy: string
}

/** What a system holds at one time. Either is 0 where it reports none. */
export interface Holdings {
  readonly energy: number
  readonly norm: number
}

/** How the rates of a system's entries are sampled. Intervals count its own steps. */
export interface Sampling {
  /** The mean interval at which samples take 1% or 2% of the time. It may depend on declared state, and on nothing else. */
  steps(): number
  /** The shortest interval. Default: 1. */
  readonly fewestSteps?: number
  /** The highest angular frequency in any rate. Where it is known and samples can resolve it, they are even and exact. */
  readonly fastest?: number
  /** For a small system, whose first samples cost little beside its set-up: intervals grow to `steps`, doubling after this many. */
  readonly earlySamples?: number
  /** When drives act. Irregular samples resolve each span, and catch a jump at either end. */
  readonly spans?: readonly { readonly start: number; readonly end: number }[]
  /** Runs before the rates are read, for what they share. */
  before?(): void
}

/** What a system tells the ledger of itself. Meters are built once every plugin is prepared, and must not change the dynamics. */
export interface Account {
  /** Builds the meter of its energy. Give it only if entries cover all that can raise it. */
  readonly energy?: () => Meter<number>
  /** Builds the meter of the energy that lies outside its account and may come back, as from absorbing layers. */
  readonly reserve?: () => Meter<number>
  /** Builds the meter of its norm, or of the trace of its density matrix. */
  readonly norm?: () => Meter<number>
  /** True if its norm may rise, as under a source. */
  readonly isFed?: boolean
  /** True if its own equations change in time, so that its energy cannot be checked. */
  readonly isDriven?: boolean
  /** True if a port is open. Its energy is then held to account only once a coupler has entered the work done there. */
  readonly isCoupled?: boolean
  /** The gain of energy that its scheme's bounded error can explain. Default: half the opening energy's size. */
  margin?(opening: Holdings, present: Holdings): number
  /** True if its scheme conserves that energy to round-off. A gain far below the margin then counts too. */
  readonly isExact?: boolean
  /** How many particles each of its atoms stands for. A coupler says so. Default: 1. */
  readonly counts?: ArrayLike<number>
  /** The steps between readings of a system that steps by itself, as a power of two. Default: 256, or 512 with a norm. */
  readonly period?: number
  /** For entries with a `rate`. Default: every 64 steps or so. */
  readonly sampling?: Sampling
  /** What to say if it gains, unless an entry has a suspicion of its own. */
  readonly suspicion?: Suspicion
}

/** The energy that has flowed since time 0. */
export interface Flow {
  readonly value: number
  /** How far off that may be. Default: 0. */
  readonly uncertainty?: number
  /** True if a system that `isExact` gets just this much, so that the uncertainty is only a scale. */
  readonly isExact?: boolean
}

/** `work` comes from outside the simulation, an `exchange` from another system in it, and a `loss` leaves it. */
export type EntryKind = 'work' | 'exchange' | 'loss'

/** One way in which a system's energy changes. Work and exchanges count what it gets, and losses what it gives. */
export interface LedgerEntry {
  readonly kind: EntryKind
  /** Default: the name of the plugin that is being set up or prepared. */
  readonly name?: string
  /**
   * Reads what a plugin has added up in its state, with each atom times its count. Without it or a `rate`, the entry is whatever
   * the others leave unexplained.
   */
  measure?(counts: ArrayLike<number>): Flow
  /** Builds the meter of its power, for what is too costly to add up at every step. The ledger samples it between steps. */
  readonly rate?: () => Meter<number>
  /** For a loss with a `rate`: builds the meter of the norm that it takes per time. */
  readonly normRate?: () => Meter<number>
  /** True for a loss that can only take energy. It then excuses no gain, and a negative value counts as one. */
  readonly isPassive?: boolean
  /** When it ends. While work that is not measured lasts, the system's energy cannot be checked. Default: never. */
  readonly until?: number
  /** What to say if the system gains energy. */
  readonly suspicion?: Suspicion
}

/** Where plugins account for energy and norm, during setup or `prepare`. A system is known by its clock. */
export interface Ledger {
  /** False if the user has turned it off, so that nothing need be added up. */
  readonly isKept: boolean
  /** For sums that only the ledger reads. A checkpoint may lack them, so a plugin's `stateVersion` need not rise. */
  readonly store: Store
  /** Opens a system's account, or replaces some of its members. A system without one is never stopped. */
  account(system: Clock, account: Account): void
  /** Adds an entry to it. */
  enter(system: Clock, entry: LedgerEntry): void
  /** From `prepare` on: the shortest time between samples of a system, which is when all systems coupled to it meet. */
  finestInterval(system: Clock): number
}
