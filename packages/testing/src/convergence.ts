import { brief } from '@psilux/core'
import { type Verdict, verdict } from './findings.ts'

/** An observed order may fall short by this much, or by a tenth, since the next term of the error still counts. */
const SLACK = 0.3

/**
 * Whether an error falls with the step to a power. The step is halved, by `errorAt` taking 1, 2, 4, … times as many,
 * and the last halving counts that ends above round-off.
 */
export async function converges(
  { order, tolerance, halvings }: { order: number; tolerance: number; halvings: number },
  errorAt: (refinement: number) => Promise<number>,
): Promise<Verdict> {
  const errors: number[] = []
  while (errors.length <= halvings && !(errors[errors.length - 1] < tolerance))
    errors.push(await errorAt(2 ** errors.length))
  const history = `As the step is halved, the error goes ${errors.map((error) => brief(error, 2)).join(', ')}`
  const above = errors.filter((error) => !(error < tolerance))
  if (above.length < 2) return verdict(true, `${history}: round-off.`)
  const observed = Math.log2(above[above.length - 2] / above[above.length - 1])
  const holds = observed >= order - Math.max(SLACK, order / 10)
  return verdict(holds, `${history}: order ${observed.toFixed(2)}, where ${order} is due.`)
}
