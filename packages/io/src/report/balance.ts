import { type BalanceEntry, brief, type EnergyBalance, type SystemBalance, type UnitSystem, Units } from '@psilux/core'

/** The ledger of one simulation. */
export interface ReportedBalance {
  readonly units: UnitSystem
  readonly balance: EnergyBalance
}

/** What it is, its value and a note. */
export type Row = readonly [name: string, value: string, note: string]

const WORDS = { work: 'work by', exchange: 'received through', loss: 'lost to' } as const

const shown = (value: number | null): string => (value === null ? 'unknown' : brief(value, 6))

function noteOf({ isMeasured, value, uncertainty }: BalanceEntry): string {
  if (!isMeasured) return value === null ? '' : 'the remainder'
  return uncertainty ? `measured, from samples, ± ${brief(uncertainty, 1)}` : 'measured'
}

function rowsOf(system: SystemBalance): Row[] {
  const { name, entries } = system
  const holding = (what: string, now: number | null, initial: number | null): Row[] =>
    now === null ? [] : [[`${name}: ${what}`, shown(now), `at first ${shown(initial)}`]]
  const unexplained = (what: string, value: number | null): Row[] =>
    value === null ? [] : [[`${name}: ${what}`, shown(value), 'what no entry explains']]
  return [
    ...holding('energy', system.energy, system.initialEnergy),
    ...entries.map((entry): Row => [`${name}: ${WORDS[entry.kind]} ${entry.name}`, shown(entry.value), noteOf(entry)]),
    ...unexplained('residual', system.residual),
    ...holding('norm', system.norm, system.initialNorm),
    ...entries.flatMap((entry): Row[] =>
      entry.norm === undefined ? [] : [[`${name}: norm lost to ${entry.name}`, shown(entry.norm), 'measured']],
    ),
    ...unexplained('residual of the norm', system.normResidual),
  ]
}

/** The caption and the rows of a ledger's table. */
export function balanceTable({ units: system, balance }: ReportedBalance): { caption: string; rows: Row[] } {
  const units = new Units(system)
  const [from, to] = [balance.since, balance.time].map((time) => units.format(time, 'time'))
  const unit = units.symbol('energy')
  const { systems, selfEnergy } = balance
  const twice: Row = ['self-energy', shown(selfEnergy), "in the field's energy, but not felt by the matter"]
  return {
    caption: `From ${from} to ${to}.${unit && ` Energies are in ${unit}.`} Those of a field, and of the matter in it, are per length in 2D and per area in 1D.`,
    rows: [...systems.flatMap(rowsOf), ...(selfEnergy === 0 ? [] : [twice])],
  }
}
