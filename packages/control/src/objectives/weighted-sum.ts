import { type Aim, definePart, type Objective, objectiveContract, type Part } from '@psilux/core'
import { addTo } from '@psilux/numerics'
import type { Vector } from '../dynamics/vectors.ts'
import type { DetailedVerdict } from './verdict.ts'

/** The options of {@link weightedSum}. */
export interface WeightedSumOptions {
  /** The objectives, the main one first, each with a positive factor on its cost. Default weight: 1. */
  readonly terms: readonly { readonly objective: Part<Objective>; readonly weight?: number }[]
}

/** The sum of some aims. An initial state that several have is propagated once. */
function sumOf(aims: readonly Aim[], weights: readonly number[]): Aim {
  const initial: Vector[] = []
  const targets: (Vector | undefined)[] = []
  const places = aims.map((aim) =>
    aim.initial.map((state, k) => {
      const known = initial.findIndex((other) => other.every((part, n) => Math.abs(part - state[n]) < 1e-14))
      const place = known < 0 ? initial.push(state) - 1 : known
      targets[place] ??= aim.targets?.[k]
      return place
    }),
  )
  return {
    initial,
    targets: targets.some(Boolean) ? initial.map((state, n) => targets[n] ?? state) : undefined,
    scale: aims.reduce((sum, { scale }, n) => sum + weights[n] * scale, 0),
    judge(final): DetailedVerdict {
      const verdicts: DetailedVerdict[] = aims.map((aim, n) => aim.judge(places[n].map((place) => final[place])))
      const costates = final.map(({ length }) => new Float64Array(length))
      for (const [n, verdict] of verdicts.entries())
        for (const [k, place] of places[n].entries()) addTo(costates[place], weights[n], verdict.costates[k])
      return {
        cost: verdicts.reduce((sum, { cost }, n) => sum + weights[n] * cost, 0),
        value: verdicts[0].value,
        costates,
        details: { ...verdicts[0].details, terms: verdicts.map(({ value }) => value) },
      }
    },
  }
}

/**
 * The objective whose cost is a weighted sum of others'. Its value is the first one's, and the result's `details` has the
 * value of each as `terms`. If they all have a goal, its own is the weighted sum of those.
 */
export const weightedSum: (options: WeightedSumOptions) => Part<Objective> = definePart({
  name: 'weightedSum',
  fills: objectiveContract,
  options: ({ z, object, part }) => ({
    terms: z
      .array(object({ objective: part(objectiveContract), weight: z.number().positive().default(1) }))
      .min(1)
      .readonly(),
  }),
  create({ terms }): Objective {
    const goal = terms.reduce((sum, { objective, weight }) => sum + weight * (objective.goal ?? Number.NaN), 0)
    return {
      summary: terms.map(({ objective, weight }) => `${weight} × (${objective.summary})`).join(' + '),
      goal: Number.isNaN(goal) ? undefined : goal,
      bind: (...setting) =>
        sumOf(
          terms.map(({ objective }) => objective.bind(...setting)),
          terms.map(({ weight }) => weight),
        ),
    }
  },
})
