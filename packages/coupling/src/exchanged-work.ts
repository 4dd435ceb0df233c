/**
 * The work that a field and one quantum system do on each other. Over an exchange of duration T in which the elements
 * respond by Δd, the field gets Σ Δd ΔA/T. The matter gives the same, but with the A that it feels. The two differ under a
 * correction, by the energy of the matter's own near field. For a leapfrog under a steady current the field's side is
 * exact. Otherwise both are of second order.
 */
import type { FieldSystem, Flow, LedgerEntry, PluginContext, Suspicion } from '@psilux/core'
import { abs, boxOf, type Expr, expr, type Kernel, kernel, type View } from '@psilux/kernels'
import { weightsOf } from './arrangement.ts'
import type { CoupledMatter } from './coupled-matter.ts'
import type { CurrentElements } from './levels/level.ts'

/** The share of all that has flowed to and fro by which the work may be off. */
export const WORK_ERROR = 0.02

export const LONG_EXCHANGE: Suspicion = {
  cause: "the steps do not resolve the matter's plasma frequency or its transitions",
  remedy: 'Leave "step" out of both field and matter, or shorten both.',
}

/** The system, as its work needs to know it. */
export interface Worked {
  readonly field: FieldSystem
  readonly toDensity: number
  readonly coupled: CoupledMatter
  readonly elements: readonly CurrentElements[]
  readonly label: string
  /** Any drives that the matter feels along with the field. */
  readonly drives?: { readonly isEmpty: boolean }
}

/** The kernels that follow the sampling of the potential at the end of an exchange, before and after its correction. */
export interface WorkKernels {
  readonly uncorrected: readonly Kernel[]
  readonly felt: readonly Kernel[]
}

/**
 * Enters the work in the ledger, during `prepare`. `starts` hold what each set of elements felt when the exchange began,
 * and `responses` their responses over all of it.
 */
export function exchangedWork(
  { field, coupled, elements, label, toDensity, drives }: Worked,
  duration: number,
  { starts, responses }: Readonly<Record<'starts' | 'responses', readonly View[]>>,
  { engine, ledger }: PluginContext,
): WorkKernels {
  if (!ledger.isKept) return { uncorrected: [], felt: [] }
  const { matter, geometry, selfField } = coupled
  const { store } = ledger
  const multiplicity = toDensity * field.grid.cellVolume
  const weights = weightsOf(geometry)
  const weight = weights.every((one) => one === weights[0])
    ? expr(weights[0])
    : engine.array(boxOf(weights.length)).write(weights).arrange([0, null, null, null])

  const tally = (name: string, changeOf: (n: number) => Expr): { kernels: Kernel[]; flow(sign: number): Flow } => {
    const sums = store.array(label + name, boxOf(2))
    const [net, gross] = [sums.slice(0, 0), sums.slice(0, 1)]
    const factor = multiplicity / duration
    return {
      kernels: elements.map(({ box }, n) => {
        const work = responses[n].times(changeOf(n)).times(weight)
        return kernel(box, [net.add(work), gross.add(abs(work))])
      }),
      flow: (sign) => ({
        value: 0 + sign * factor * sums.data[0],
        uncertainty: WORK_ERROR * factor * sums.data[1],
        isExact: true,
      }),
    }
  }
  const felt = tally('work by the matter', (n) => elements[n].now.minus(starts[n]))
  const entry = (kind: LedgerEntry['kind'], measure: () => Flow): LedgerEntry => ({ kind, measure })
  const kind = selfField === 'none' ? 'work' : 'exchange'
  const isDriven = selfField !== 'none' && drives?.isEmpty === false
  ledger.enter(matter.clock, { ...entry(kind, () => (isDriven ? onField : felt).flow(-1)), suspicion: LONG_EXCHANGE })
  if (selfField !== 'corrected' && !isDriven) {
    ledger.enter(
      field.clock,
      entry('exchange', () => (selfField === 'none' ? { value: 0 } : felt.flow(1))),
    )
    return { uncorrected: [], felt: felt.kernels }
  }

  const before = elements.map(({ kind, direction, box }) => store.array(`${label}uncorrected ${kind}${direction}`, box))
  // A checkpoint without a ledger does not say what the potential was before its first exchange.
  const isKnown = store.array(`${label}knows the uncorrected potential`, boxOf(1))
  isKnown.data[0] = Number(!store.isMissing(`${label}work on the field`))
  const onField = tally('work on the field', (n) => elements[n].now.minus(before[n]).times(isKnown.slice(0, 0)))
  ledger.enter(
    field.clock,
    entry('exchange', () => onField.flow(1)),
  )
  const byDrives = (): Flow => ({ ...felt.flow(-1), value: felt.flow(-1).value + onField.flow(1).value })
  if (isDriven) ledger.enter(matter.clock, { ...entry('work', byDrives), name: 'drive' })
  const keep = elements.map(({ box, now }, n) => kernel(box, [before[n].set(now)]))
  return { uncorrected: [...onField.kernels, ...keep, kernel(isKnown.box, [isKnown.set(1)])], felt: felt.kernels }
}
