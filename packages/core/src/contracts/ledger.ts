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

/** What a system tells the ledger of itself. Meters are built once every plugin is prepared, and must not change the dynamics. */
export interface Account {
  /** Builds the meter of its energy. Give it only if entries cover all that can raise it. */
  readonly energy?: () => Meter<number>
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
  /** True if its scheme conserves that energy to round-off. A gain far below the margin then brings a warning. */
  readonly isExact?: boolean
  /** How many particles each of its atoms stands for. A coupler says so. Default: 1. */
  readonly counts?: ArrayLike<number>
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
  /** Reads what a plugin has added up in its state. Without it, the entry is whatever the others leave unexplained. */
  measure?(): Flow
  /** When work that is not measured ends. Until then the system's energy cannot be checked. Default: never. */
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
  /**
   * From `prepare` on: has `take` called between steps up to a time, at an even interval of at most `longest`, for work
   * that is too costly to add up at every step. Returns the interval, or undefined if the systems never meet that often.
   */
  sample(system: Clock, longest: number, until: number, take: () => void): number | undefined
}
