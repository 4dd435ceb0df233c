/**
 * The account of one system. What its entries leave unexplained,
 *
 *     gain = energy − opening energy − work − exchanges + measured losses,
 *
 * cannot be positive if the system is passive, whatever else it loses. A scheme's bounded error can make it so, but an
 * instability keeps growing. So a gain beyond the margin is at first only suspect, and is certain once it has grown further.
 */
import type { Account, Flow, Holdings, LedgerEntry, Suspicion } from '../contracts/ledger.ts'
import type { Meter } from '../plugins/measurable.ts'
import type { SystemClock } from '../scheduler/clock.ts'
import type { BalanceEntry, SystemBalance } from './balance.ts'

/** The margin on the energy, as a share of the most that was ever put in or taken out, and that on the norm. */
const [ENERGY_MARGIN, NORM_MARGIN] = [0.5, 0.05]
/** Under an exact scheme, these shares of the work and of its uncertainty bring a warning. */
const [NOTICEABLE, OF_UNCERTAINTY] = [0.01, 0.005]
/** A gain is certain at this many times its size when it became suspect, or at this many margins. */
const [GROWTH, MARGINS] = [4, 10]

/** The places in a record. `REMAINDER` is the work that was not measured, and `PEAK` the largest size of all work. */
const [ENERGY, NORM, REMAINDER, PEAK, CHECKED_AT, SUSPECT_ENERGY, SUSPECT_NORM] = [0, 1, 2, 3, 4, 5, 6]
export const RECORD_LENGTH = 7

/** A gain beyond its margin. */
export interface Finding {
  readonly system: string
  readonly quantity: keyof Holdings
  readonly gain: number
  readonly margin: number
  readonly isCertain: boolean
  readonly suspicions: readonly Suspicion[]
}

/** An entry with its name filled in. */
export interface NamedEntry {
  readonly name: string
  readonly entry: LedgerEntry
}

interface Reading extends Holdings {
  readonly flows: readonly (Flow | undefined)[]
  /** Whether work that is not measured has been done since the last check. */
  readonly isDriven: boolean
  readonly remainder: number
  readonly work: number
  readonly gain: number
}

/** The sum over all atoms, each times its count. There is one meter, or one for each atom. */
function counted(meters: readonly Meter<number>[], counts: ArrayLike<number>): (() => number) | undefined {
  const isEven = Array.from(counts).every((count) => count === counts[0])
  if (isEven) return () => counts[0] * meters.reduce((sum, meter) => sum + meter(), 0)
  const each = meters.length > 1 ? () => meters.map((meter) => meter()) : meters[0].byAtom?.()
  if (!each) return undefined
  return () => {
    const values = each()
    let sum = 0
    for (let atom = 0; atom < counts.length; atom++) sum += counts[atom] * values[atom]
    return sum
  }
}

export class SystemAccount {
  private readonly account: Account
  private readonly energy: (() => number) | undefined
  private readonly norm: (() => number) | undefined
  private readonly entries: readonly NamedEntry[]
  private readonly meanCount: number

  /** `accounts` are those of the system and of its copies. `record` is declared state. */
  constructor(
    readonly clock: SystemClock,
    accounts: readonly Account[],
    entries: NamedEntry[],
    private readonly record: Float64Array,
  ) {
    const [account] = accounts
    const { counts = [1], isCoupled = clock.driver !== undefined } = account
    const meterOf = (quantity: keyof Holdings): (() => number) | undefined =>
      account[quantity] &&
      counted(
        accounts.flatMap((one) => one[quantity]?.() ?? []),
        counts,
      )
    this.account = account
    this.energy = meterOf('energy')
    this.norm = meterOf('norm')
    this.meanCount = Array.from(counts).reduce((a, b) => a + b) / counts.length
    const isEntered = entries.some(({ name }) => name === clock.driver?.plugin)
    if (isCoupled && !isEntered) entries.push({ name: clock.driver?.plugin ?? 'its port', entry: { kind: 'work' } })
    if (account.isDriven) entries.push({ name: 'terms that change in time', entry: { kind: 'work' } })
    this.entries = entries
  }

  open(): void {
    this.record[ENERGY] = this.energy?.() ?? 0
    this.record[NORM] = this.norm?.() ?? 0
    this.record[CHECKED_AT] = this.clock.time
  }

  /** Looks for gains. Only a check that `isScheduled` is remembered, so that others leave no trace. */
  check(isScheduled: boolean): { balance: SystemBalance; findings: Finding[] } {
    const { account, record } = this
    const reading = this.read()
    const opening = { energy: record[ENERGY], norm: record[NORM] }
    const peak = Math.max(record[PEAK], Math.abs(reading.work))
    const own = account.margin?.(opening, reading) ?? ENERGY_MARGIN * Math.abs(opening.energy)
    const uncertainty = (ofExact: number): number =>
      reading.flows.reduce((sum, flow) => sum + (flow?.uncertainty ?? 0) * (flow?.isExact ? ofExact : 1), 0)
    const margin = own + ENERGY_MARGIN * peak + uncertainty(1)
    const slight = account.isExact ? own + NOTICEABLE * peak + uncertainty(OF_UNCERTAINTY) : margin
    const ofNorm = account.isFed
      ? undefined
      : this.judge('norm', reading.norm - opening.norm, NORM_MARGIN * opening.norm, record[SUSPECT_NORM])
    const ofEnergy = this.judge('energy', reading.gain, margin, record[SUSPECT_ENERGY])
    if (isScheduled) {
      record[REMAINDER] = reading.remainder
      record[PEAK] = peak
      record[CHECKED_AT] = this.clock.time
      record[SUSPECT_NORM] = ofNorm ? record[SUSPECT_NORM] || ofNorm.gain : 0
      record[SUSPECT_ENERGY] = ofEnergy ? record[SUSPECT_ENERGY] || ofEnergy.gain : 0
    }
    const noticed = this.judge('energy', reading.gain, slight, 0)
    const findings = [ofNorm, ofEnergy ?? (noticed && { ...noticed, isCertain: false })].flatMap((one) => one ?? [])
    return { balance: this.balanceOf(reading), findings }
  }

  private judge(quantity: keyof Holdings, gain: number, margin: number, suspect: number): Finding | undefined {
    if (!(gain > margin && margin > 0)) return undefined
    const ofEntries = quantity === 'energy' ? this.entries.flatMap(({ entry }) => entry.suspicion ?? []) : []
    const unit = quantity === 'norm' ? this.meanCount : 1
    const { suspicion } = this.account
    return {
      system: this.clock.plugin,
      quantity,
      gain: gain / unit,
      margin: margin / unit,
      isCertain: gain > MARGINS * margin || (suspect > 0 && gain / unit > GROWTH * suspect),
      suspicions: ofEntries.length > 0 || !suspicion ? ofEntries : [suspicion],
    }
  }

  private read(): Reading {
    const { entries, record } = this
    const [energy, norm] = [this.energy?.() ?? 0, this.norm?.() ?? 0]
    const flows = entries.map(({ entry }) => entry.measure?.())
    const total = (isCounted: (entry: LedgerEntry) => boolean): number =>
      entries.reduce((sum, { entry }, n) => sum + (isCounted(entry) ? (flows[n]?.value ?? 0) : 0), 0)
    const got = total(({ kind }) => kind !== 'loss')
    const excess = this.energy ? energy - record[ENERGY] - got + total(({ kind }) => kind === 'loss') : 0
    const isDriven = entries.some(
      ({ entry: { kind, measure, until = Infinity } }) => kind !== 'loss' && !measure && until >= record[CHECKED_AT],
    )
    const remainder = isDriven ? excess : record[REMAINDER]
    return { energy, norm, flows, isDriven, remainder, work: got + remainder, gain: excess - remainder }
  }

  private balanceOf({ energy, norm, flows, isDriven, remainder, gain }: Reading): SystemBalance {
    const { entries, record, meanCount } = this
    // A coupler enters each of its systems, and those make one entry of the field's.
    const measured = new Map<string, BalanceEntry>()
    for (const [n, { name, entry }] of entries.entries()) {
      const key = `${entry.kind} ${name}`
      const value = (measured.get(key)?.value ?? 0) + (flows[n]?.value ?? 0)
      if (flows[n]) measured.set(key, { name, kind: entry.kind, value, isMeasured: true })
    }
    const unmeasured = (isLoss: boolean): string =>
      [
        ...new Set(
          entries.filter(({ entry }) => !entry.measure && (entry.kind === 'loss') === isLoss).map(({ name }) => name),
        ),
      ].join(', ')
    const [workers, losers] = [unmeasured(false), unmeasured(true)]
    const rest = (name: string, kind: BalanceEntry['kind'], value: number): BalanceEntry[] =>
      name ? [{ name, kind, value: this.energy ? value : null, isMeasured: false }] : []
    return {
      name: this.clock.plugin,
      energy: this.energy ? energy : null,
      initialEnergy: this.energy ? record[ENERGY] : null,
      norm: this.norm ? norm / meanCount : null,
      initialNorm: this.norm ? record[NORM] / meanCount : null,
      entries: [
        ...measured.values(),
        ...rest(workers && losers ? `${workers}, less the losses meanwhile` : workers, 'work', remainder),
        ...rest(losers, 'loss', 0 - gain),
      ],
      residual: this.energy && !isDriven && !losers ? gain : null,
    }
  }
}
