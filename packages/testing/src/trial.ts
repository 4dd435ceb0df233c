import {
  composeOnTape,
  type Measurable,
  type OptionKit,
  type Output,
  type Plugin,
  parseOptions,
  type Shape,
  type Simulation,
  type Tape,
  type Time,
  type UnitSystem,
  Units,
} from '@psilux/core'
import type { BackendName } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'

/** What every check takes. */
export interface CheckOptions {
  /** The back ends to compare. All other checks use the first. Default: `wasm`, `js`, and `native` where it works. */
  readonly backends?: readonly BackendName[]
  /** The relative difference that counts as round-off. Raise it for single precision or an iteration. Default: 1e-10. */
  readonly tolerance?: number
}

export interface Settings extends CheckOptions {
  readonly tolerance: number
  /** Default: 1. */
  readonly threads?: number
}

/** A short simulation, and what is compared of it. */
export interface Trial {
  readonly units: UnitSystem
  readonly plugins: readonly Plugin[]
  readonly measure: readonly Measurable<unknown>[]
  readonly until: Time
}

/** Checks the options that all checks share, and those of one. */
export function checkedOptions<Options extends Shape>(
  own: (kit: OptionKit) => Options,
  given: unknown,
): Output<Options> & Settings {
  const shape = (kit: OptionKit): Shape => ({
    ...own(kit),
    backends: kit.z
      .array(kit.z.enum(['native', 'wasm', 'js']))
      .min(1)
      .optional(),
    tolerance: kit.z.number().positive().max(0.01).default(1e-10),
  })
  return parseOptions(shape, given, new Units('SI')) as Output<Options> & Settings
}

/** Composes a trial on the first back end. */
export function open({ units, plugins }: Trial, { backends, threads = 1 }: Settings, tape?: Tape): Promise<Simulation> {
  return composeOnTape(
    { units, plugins, backend: backends?.[0] ?? 'wasm', threads, ledger: 'warn', warn: () => undefined },
    tape,
  )
}

/** All numbers in a measured value, however they are nested. A grid's coordinates are not part of the value. */
function numbersIn(value: unknown): number[] {
  if (typeof value === 'number') return [value]
  if (typeof value !== 'object' || value === null) return []
  return 'axes' in value && 'values' in value ? numbersIn(value.values) : Object.values(value).flatMap(numbersIn)
}

/** The numbers of each measurable. */
export type Readings = readonly (readonly number[])[]

/** A measurement as a checkpoint would store it. */
export function packed(sim: Simulation, measurable: Measurable<unknown>): unknown {
  const [value, { packing }] = [sim.measure(measurable), measurable.definition]
  return packing ? packing.pack(value) : value
}

export const readingsOf = (sim: Simulation, { measure }: Trial): Readings =>
  measure.map((measurable) => numbersIn(packed(sim, measurable)))

/** Runs a trial, and measures at its end. */
export async function outcomeOf(trial: Trial, settings: Settings): Promise<Readings> {
  await using sim = await open(trial, settings)
  await sim.run({ until: trial.until })
  return readingsOf(sim, trial)
}

/** The largest difference between two readings, each relative to its largest number. */
export function differenceOf(some: Readings, others: Readings): number {
  return maxNorm(
    some.map((values, n) => {
      if (values.length !== others[n].length) return Infinity
      const gap = maxNorm(values.map((value, index) => value - others[n][index]))
      return gap === 0 ? 0 : gap / Math.max(maxNorm(values), maxNorm(others[n]))
    }),
  )
}
