import { brief, type EnergyBalance, type SystemBalance, type UnitSystem, Units } from '@psilux/core'

/** The ledger of one simulation. */
export interface ReportedBalance {
  readonly units: UnitSystem
  readonly balance: EnergyBalance
}

/** What it is, its value and a note. */
export type Row = readonly [name: string, value: string, note: string]

const WORDS = { work: 'work by', exchange: 'received through', loss: 'lost to' } as const

const shown = (value: number | null): string => (value === null ? 'unknown' : brief(value, 6))

function rowsOf({ name, energy, initialEnergy, norm, initialNorm, entries, residual }: SystemBalance): Row[] {
  const holding = (what: string, now: number | null, initial: number | null): Row[] =>
    now === null ? [] : [[`${name}: ${what}`, shown(now), `at first ${shown(initial)}`]]
  return [
    ...holding('energy', energy, initialEnergy),
    ...holding('norm', norm, initialNorm),
    ...entries.map(
      (entry): Row => [
        `${name}: ${WORDS[entry.kind]} ${entry.name}`,
        shown(entry.value),
        entry.isMeasured ? 'measured' : entry.value === null ? '' : 'the remainder',
      ],
    ),
    ...(residual === null ? [] : [[`${name}: residual`, shown(residual), 'what no entry explains'] as const]),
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
