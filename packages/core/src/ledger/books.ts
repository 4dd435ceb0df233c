import type { Account, Ledger, LedgerEntry } from '../contracts/ledger.ts'
import { attribute, brief, PsiluxError, refuse } from '../errors.ts'
import type { Clock, SystemClock } from '../scheduler/clock.ts'
import type { Store } from '../state/store.ts'
import type { Units } from '../units/units.ts'
import { balanceOf, type EnergyBalance } from './balance.ts'
import { type Finding, type NamedEntry, SystemAccount } from './system-account.ts'

/** What a passive system that gains energy or norm leads to. With `off`, no ledger is kept. */
export type LedgerPolicy = 'stop' | 'warn' | 'off'

/** Accounts are read after this many steps, or this many times while the count doubles. A reading costs about two steps. */
const [PERIOD, READINGS] = [256, 16]

const periodAt = (count: number): number => Math.max(PERIOD, 2 ** Math.floor(Math.log2(count)) / READINGS)

/** The places in the ledger's own record. */
const [IS_OPEN, SINCE] = [0, 1]

/** The ledger of one simulation. It reads at fixed counts of steps, so it does not depend on where runs pause. */
export class Books {
  readonly isKept: boolean
  /** The plugin that is being set up or prepared. */
  author = ''
  /** The balance at the end of a recent run. */
  latest: EnergyBalance | undefined
  /** Why the run must stop, once the guard has had its say. */
  fault: PsiluxError | undefined
  private readonly declared = new Map<Clock, Account>()
  private readonly entries = new Map<Clock, NamedEntry[]>()
  private readonly warned = new Set<string>()
  private accounts: readonly SystemAccount[] = []
  private record: Float64Array | undefined
  private reviewedAt = 0

  constructor(
    private readonly policy: LedgerPolicy,
    private readonly clocks: readonly SystemClock[],
    private readonly units: Units,
    private readonly notify: (message: string) => void,
  ) {
    this.isKept = policy !== 'off'
  }

  /** The ledger as one plugin sees it. */
  lend(store: Store): Ledger {
    return {
      isKept: this.isKept,
      store,
      account: (system, account) => this.account(system, account),
      enter: (system, entry) => this.enter(system, entry),
      finestInterval: (system) => (system as SystemClock).root.step,
    }
  }

  account(system: Clock, account: Account): void {
    this.declared.set(system, Object.assign(this.declared.get(system) ?? {}, account))
  }

  enter(system: Clock, entry: LedgerEntry): void {
    this.entriesOf(system).push({ name: entry.name ?? this.author, entry })
  }

  /** Builds the accounts, once every plugin is prepared. */
  seal(store: Store): void {
    if (!this.isKept) return
    const { declared, entries } = this
    this.accounts = this.clocks
      .filter((clock) => declared.has(clock) || entries.has(clock))
      .map((clock) => {
        const accounts = [clock, ...clock.copies].map((one) => declared.get(one) ?? {})
        const lists = [clock, ...clock.copies].map((one) => this.entriesOf(one))
        try {
          return new SystemAccount(clock, accounts, lists, store)
        } catch (error) {
          throw attribute(error, clock.plugin)
        }
      })
    this.record = store.numbers('opening', 2)
  }

  /** Notes what the systems hold, unless it has. */
  open(): void {
    const { record } = this
    if (!record || record[IS_OPEN]) return
    for (const account of this.accounts) account.open()
    record[IS_OPEN] = 1
    record[SINCE] = this.time
  }

  /** The next count of a root's steps at which {@link visit} must be called. */
  nextVisit(root: SystemClock): number {
    const { count } = root
    if (!this.isKept) return Infinity
    const period = this.periodOf(root)
    let next = (Math.floor(count / period) + 1) * period
    for (const { clock, quadrature } of this.accounts)
      if (quadrature && clock.root === root && quadrature.due > count) next = Math.min(next, quadrature.due)
    return next
  }

  visit(root: SystemClock): void {
    const { count } = root
    for (const { clock, quadrature } of this.accounts)
      if (clock.root === root && quadrature?.due === count) quadrature.take()
    if (count % this.periodOf(root) !== 0) return
    for (const account of this.accounts) if (account.clock.root === root) this.act(account.check(true).findings)
  }

  /** Reads the accounts when a run ends, at the count of the fastest root. Of many short runs it skips most. */
  review(root: SystemClock): void {
    const { reviewedAt } = this
    const steps = root.count
    if (!this.isKept || steps === 0 || steps < Math.min(2 * reviewedAt, reviewedAt + this.periodOf(root))) return
    this.reviewedAt = steps
    const { balance, findings } = this.read()
    this.latest = balance
    this.act(findings)
  }

  /** Keeps the present balance for the report. */
  note(): void {
    this.latest = this.read().balance
  }

  meter(): () => EnergyBalance {
    if (!this.isKept) refuse('This simulation keeps no ledger.', "Compose it with ledger: 'stop' or 'warn'.")
    return () => {
      this.open()
      return this.read().balance
    }
  }

  private get time(): number {
    return Math.max(...this.clocks.map(({ time }) => time))
  }

  /** Matter alone has both an energy and a norm to read, and its explicit steps are cheap, so it is read half as often. */
  private periodOf(root: SystemClock): number {
    const account = this.declared.get(root)
    return Math.max(periodAt(root.count), account?.period ?? (account?.norm ? 2 * PERIOD : 0))
  }

  private get since(): number {
    return this.record?.[SINCE] ?? 0
  }

  private read(): { balance: EnergyBalance; findings: Finding[] } {
    const checks = this.accounts.map((account) => account.check(false))
    const systems = checks.map(({ balance }) => balance)
    return { balance: balanceOf(systems, this.time, this.since), findings: checks.flatMap(({ findings }) => findings) }
  }

  private act(findings: readonly Finding[]): void {
    const certain = this.policy === 'stop' ? findings.find(({ isCertain }) => isCertain) : undefined
    if (certain) this.fault ??= this.errorOf(certain, " To run on regardless, compose with ledger: 'warn'.")
    const [first] = findings
    if (this.fault || !first || this.warned.has(first.system)) return
    this.warned.add(first.system)
    this.notify(this.errorOf(first, '').message)
  }

  private errorOf({ system, quantity, gain, margin, suspicions }: Finding, otherwise: string): PsiluxError {
    const { units } = this
    const time = units.format(this.clocks.find(({ plugin }) => plugin === system)?.time ?? 0, 'time')
    const causes = [...new Set(suspicions.map(({ cause }) => cause))].join(', or ')
    const remedies = [...new Set(suspicions.map(({ remedy }) => remedy))].join(' ')
    const gained =
      quantity === 'norm'
        ? `Its norm has risen by ${brief(gain, 3)}`
        : `It has gained energy that nothing gave it, ${brief(gain / margin, 3)} times what its scheme's error could explain,`
    return new PsiluxError({
      code: 'diverged',
      plugin: system,
      problem: `${gained} by t = ${time}.${causes && ` Most likely ${causes}.`}`,
      remedy: (remedies || 'Try a shorter step.') + otherwise,
      value: gain,
      limit: margin,
    })
  }

  private entriesOf(system: Clock): NamedEntry[] {
    if (!this.entries.has(system)) this.entries.set(system, [])
    return this.entries.get(system) as NamedEntry[]
  }
}
