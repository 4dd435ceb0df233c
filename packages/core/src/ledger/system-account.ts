/**
 * The account of one system. What its entries leave unexplained,
 *
 *     gain = energy − opening energy − work − exchanges + measured losses,
 *
 * cannot be positive if the system is passive, whatever else it loses. A scheme's bounded error can make it so, but an
 * instability keeps growing. So a gain beyond the margin is at first only suspect, and is certain once it has grown further.
 * Sparse samples can miss work, so a gain is not held against them: it is written off, and every step is sampled from then on.
 */
import type { Account, Flow, Holdings, LedgerEntry, Suspicion } from '../contracts/ledger.ts'
import type { Meter } from '../plugins/measurable.ts'
import type { SystemClock } from '../scheduler/clock.ts'
import type { Store } from '../state/store.ts'
import type { BalanceEntry, SystemBalance } from './balance.ts'
import { type Integral, Quadrature, type Rate } from './quadrature.ts'

/** The margin on the energy, as a share of the most that was ever put in or taken out, and that on the norm. */
const [ENERGY_MARGIN, NORM_MARGIN] = [0.5, 0.05]
/** The margin of a slight gain, as shares of the work and of the uncertainty of exact flows. */
const [NOTICEABLE, OF_UNCERTAINTY] = [0.01, 0.005]
/** A gain is certain at this many times its size when it became suspect, a slight one sooner, or at this many full margins. */
const [GROWTH, SLIGHT_GROWTH, MARGINS] = [4, 2, 10]

/** The places in a record. `REMAINDER` is the work that was not measured, and `PEAK` the largest size of all work. */
const [ENERGY, NORM, REMAINDER, PEAK, CHECKED_AT, SUSPECT_ENERGY, SUSPECT_NORM] = [0, 1, 2, 3, 4, 5, 6]
const [SUSPECT_SLIGHT, RESERVE, WRITTEN_OFF, RECORD_LENGTH] = [7, 8, 9, 10]
/** Sampled flows may be off by this share of all that has flowed to and fro, and by this many of their estimated errors. */
const [OF_GROSS, ERRORS] = [0.02, 4]
/** Energy that lay outside the account when it opened late is allowed back this many times, for a layer's own memory. */
const RESERVES = 4
const DEFAULT_SAMPLING = { steps: () => 64, earlySamples: 16 }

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

/** What has flowed through a measured entry. */
interface Measured extends Flow {
  /** These two for one that is sampled. */
  readonly error?: number
  readonly norm?: number
}

interface Reading extends Holdings {
  readonly flows: readonly (Measured | undefined)[]
  /** Whether work that is not measured has been done since the last check. */
  readonly isDriven: boolean
  readonly remainder: number
  readonly work: number
  readonly residual: number
  /** The residual, with no credit for passive losses. */
  readonly gain: number
  /** What the passive losses have surely given, beyond what they took. */
  readonly given: number
}

const isMeasured = ({ measure, rate }: LedgerEntry): boolean => measure !== undefined || rate !== undefined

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
  /** Present if any entry is sampled. */
  readonly quadrature: Quadrature | undefined
  private readonly record: Float64Array
  /** By entry, the places of its power and of its rate of norm among the quadrature's. */
  private readonly places: readonly (readonly [power?: number, norm?: number])[]
  private readonly account: Account
  private readonly energy: (() => number) | undefined
  private readonly norm: (() => number) | undefined
  private readonly entries: readonly NamedEntry[]
  private readonly meanCount: number

  /** The accounts and the lists of entries are those of the system and of its copies. */
  constructor(
    readonly clock: SystemClock,
    accounts: readonly Account[],
    lists: readonly NamedEntry[][],
    store: Store,
  ) {
    const [entries] = lists
    this.record = store.numbers(clock.plugin, RECORD_LENGTH)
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
    const rates: Rate[] = []
    const sampled = lists.map((list) => list.filter(({ entry }) => entry.rate))
    this.places = entries.map((named) => {
      const [n, { until = Infinity }] = [sampled[0].indexOf(named), named.entry]
      const [power, norm] = (['rate', 'normRate'] as const).map((which) => {
        const meters = sampled.flatMap((list) => list[n]?.entry[which]?.() ?? [])
        const read = meters.length > 0 ? counted(meters, counts) : undefined
        return read && rates.push({ read, until }) - 1
      })
      return [power, norm]
    })
    // A rate that cannot be had atom by atom leaves its entry a remainder.
    this.entries = entries.map(({ name, entry }, n) =>
      entry.rate && this.places[n][0] === undefined ? { name, entry: { ...entry, rate: undefined } } : { name, entry },
    )
    const samplings = accounts.map(({ sampling = DEFAULT_SAMPLING }) => sampling)
    this.quadrature = rates.length > 0 ? new Quadrature(clock, samplings, rates, store) : undefined
  }

  open(): void {
    this.record[ENERGY] = this.energy?.() ?? 0
    this.record[NORM] = this.norm?.() ?? 0
    this.record[CHECKED_AT] = this.clock.time
    if (this.clock.time > 0) this.record[RESERVE] = RESERVES * Math.abs(this.account.reserve?.()() ?? 0)
    this.quadrature?.take()
  }

  /** Looks for gains. Only a check that `isScheduled` is remembered, so that others leave no trace. */
  check(isScheduled: boolean): { balance: SystemBalance; findings: Finding[] } {
    const { account, record } = this
    const reading = this.read()
    const opening = { energy: record[ENERGY], norm: record[NORM] }
    const peak = Math.max(record[PEAK], Math.abs(reading.work), record[WRITTEN_OFF])
    const own = record[RESERVE] + (account.margin?.(opening, reading) ?? ENERGY_MARGIN * Math.abs(opening.energy))
    const uncertainty = (ofExact: number): number =>
      reading.flows.reduce((sum, flow) => sum + (flow?.uncertainty ?? 0) * (flow?.isExact ? ofExact : 1), 0)
    const margin = own + ENERGY_MARGIN * peak + uncertainty(1)
    const slight = own + NOTICEABLE * peak + uncertainty(OF_UNCERTAINTY)
    // A slight gain counts where the scheme has no error, or where the passive losses are seen to give it.
    const certified = account.isExact ? reading.gain : Math.min(reading.gain, reading.given)
    const isWrittenOff = (reading.gain > margin || certified > slight) && this.mayHaveMissed()
    const judged = (quantity: keyof Holdings, gain: number, limit: number, place: number): Finding | undefined => {
      const finding = quantity === 'energy' && isWrittenOff ? undefined : this.judge(quantity, gain, limit, place)
      if (isScheduled) record[place] = finding ? record[place] || finding.gain : 0
      return finding
    }
    const ofNorm = judged(
      'norm',
      account.isFed ? 0 : reading.norm - opening.norm,
      NORM_MARGIN * opening.norm,
      SUSPECT_NORM,
    )
    const ofEnergy = judged('energy', reading.gain, margin, SUSPECT_ENERGY)
    const noticed = judged('energy', certified, slight, SUSPECT_SLIGHT)
    if (isScheduled) {
      record[REMAINDER] = reading.remainder
      record[PEAK] = peak
      record[CHECKED_AT] = this.clock.time
    }
    if (isScheduled && isWrittenOff) {
      record[WRITTEN_OFF] += reading.gain
      this.quadrature?.makeDense()
    }
    return { balance: this.balanceOf(reading), findings: [ofNorm, ofEnergy, noticed].flatMap((one) => one ?? []) }
  }

  /** Whether sparse samples since the last check can have missed something that excuses a gain. */
  private mayHaveMissed(): boolean {
    const since = this.record[CHECKED_AT]
    const excuses = ({ entry: { rate, isPassive, until = Infinity } }: NamedEntry): boolean =>
      rate !== undefined && !isPassive && until >= since
    return this.quadrature?.isSparse === true && this.entries.some(excuses)
  }

  private judge(quantity: keyof Holdings, gain: number, margin: number, place: number): Finding | undefined {
    if (!(gain > margin && margin > 0)) return undefined
    const isSlight = place === SUSPECT_SLIGHT
    const [suspect, growth] = [this.record[place], isSlight ? SLIGHT_GROWTH : GROWTH]
    const ofEntries = quantity === 'energy' ? this.entries.flatMap(({ entry }) => entry.suspicion ?? []) : []
    const unit = quantity === 'norm' ? this.meanCount : 1
    const { suspicion } = this.account
    return {
      system: this.clock.plugin,
      quantity,
      gain: gain / unit,
      margin: margin / unit,
      isCertain: (!isSlight && gain > MARGINS * margin) || (suspect > 0 && gain / unit > growth * suspect),
      suspicions: ofEntries.length > 0 || !suspicion ? ofEntries : [suspicion],
    }
  }

  private read(): Reading {
    const { entries, record } = this
    const [energy, norm] = [this.energy?.() ?? 0, this.norm?.() ?? 0]
    const integrals = this.quadrature?.integrals() ?? []
    const flows = entries.map(({ entry }, n) => this.flowOf(entry, n, integrals))
    const total = (isCounted: (entry: LedgerEntry) => boolean): number =>
      entries.reduce((sum, { entry }, n) => sum + (isCounted(entry) ? (flows[n]?.value ?? 0) : 0), 0)
    const got = total(({ kind }) => kind !== 'loss')
    const excess = this.energy ? energy - record[ENERGY] - got + total(({ kind }) => kind === 'loss') : 0
    const isDriven = entries.some(
      ({ entry }) => entry.kind !== 'loss' && !isMeasured(entry) && (entry.until ?? Infinity) >= record[CHECKED_AT],
    )
    const remainder = isDriven ? excess : record[REMAINDER]
    const residual = excess - remainder
    const taken = total(({ isPassive }) => isPassive === true)
    const doubt = ERRORS * entries.reduce((sum, { entry }, n) => sum + ((entry.isPassive && flows[n]?.error) || 0), 0)
    // A remainder has taken up the error of the losses.
    const gain = this.energy ? residual - record[WRITTEN_OFF] - taken - (remainder === 0 ? 0 : doubt) : 0
    return { energy, norm, flows, isDriven, remainder, work: got + remainder, residual, gain, given: -taken - doubt }
  }

  private flowOf(entry: LedgerEntry, n: number, integrals: readonly Integral[]): Measured | undefined {
    const [power, ofNorm] = this.places[n]
    if (power === undefined) return entry.measure?.(this.account.counts ?? [1])
    const { value, error, gross, largest } = integrals[power]
    const uncertainty = entry.isPassive ? 0 : OF_GROSS * gross + ERRORS * (error + largest)
    return { value, error, uncertainty, norm: ofNorm === undefined ? undefined : integrals[ofNorm].value }
  }

  private balanceOf({ energy, norm, flows, isDriven, remainder, residual }: Reading): SystemBalance {
    const { entries, record, meanCount } = this
    // A coupler enters each of its systems, and those make one entry of the field's.
    const measured = new Map<string, BalanceEntry>()
    for (const [n, { name, entry }] of entries.entries()) {
      const [key, flow] = [`${entry.kind} ${name}`, flows[n]]
      if (!flow) continue
      const earlier = measured.get(key)
      measured.set(key, {
        ...earlier,
        name,
        kind: entry.kind,
        value: (earlier?.value ?? 0) + flow.value,
        isMeasured: true,
        ...(flow.error !== undefined && { uncertainty: (earlier?.uncertainty ?? 0) + flow.error }),
        ...(flow.norm !== undefined && { norm: (earlier?.norm ?? 0) + flow.norm / meanCount }),
      })
    }
    const unmeasured = (isLoss: boolean): string =>
      [
        ...new Set(
          entries
            .filter(({ entry }) => !isMeasured(entry) && (entry.kind === 'loss') === isLoss)
            .map(({ name }) => name),
        ),
      ].join(', ')
    const [workers, losers] = [unmeasured(false), unmeasured(true)]
    const rest = (name: string, kind: BalanceEntry['kind'], value: number): BalanceEntry[] =>
      name ? [{ name, kind, value: this.energy ? value : null, isMeasured: false }] : []
    const taken = flows.reduce((sum, flow) => sum + (flow?.norm ?? 0), 0)
    return {
      name: this.clock.plugin,
      energy: this.energy ? energy : null,
      initialEnergy: this.energy ? record[ENERGY] : null,
      norm: this.norm ? norm / meanCount : null,
      initialNorm: this.norm ? record[NORM] / meanCount : null,
      entries: [
        ...measured.values(),
        ...rest(workers && losers ? `${workers}, less the losses meanwhile` : workers, 'work', remainder),
        ...rest(losers, 'loss', 0 - residual),
      ],
      residual: this.energy && !isDriven && !losers ? residual : null,
      normResidual:
        this.norm && !losers && !(this.account.isFed && workers) ? (norm - record[NORM] + taken) / meanCount : null,
    }
  }
}
