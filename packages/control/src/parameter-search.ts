import { PsiluxError, parseOptions, Units } from '@psilux/core'
import { type Candidate, nelderMead } from '@psilux/numerics'
import type { Optimisation, OptimisationResult } from './optimisers/optimisation.ts'
import { Optimiser } from './optimisers/optimiser.ts'

/** The values that a search may give one parameter. */
export interface SearchRange {
  /** The least. */
  readonly min: number
  /** The greatest. */
  readonly max: number
  /** The first guess. Default: the middle. */
  readonly start?: number
}

/** The options of {@link parameterSearch}. */
export interface ParameterSearchOptions<Name extends string> {
  /** The range of each parameter. The search suits up to about ten. */
  readonly parameters: Readonly<Record<Name, SearchRange>>
  /** What to minimise. It may run any simulation or study. Infinity rules a point out. */
  readonly cost: (parameters: Record<Name, number>) => number | Promise<number>
  /** A cost that is good enough. Default: none, so the search goes on to a minimum. */
  readonly goal?: number
  /** How closely to find the minimum, as a share of each range. Default: 1e-4. */
  readonly tolerance?: number
  /** Default: 200 for each parameter. An iteration takes one or two evaluations, as a rule. */
  readonly maxIterations?: number
}

/** What {@link parameterSearch} finds. */
export interface ParameterSearchResult<Name extends string> extends OptimisationResult {
  /** The best values. */
  readonly parameters: Record<Name, number>
}

/** Minimises any function of a few parameters without its gradient, by a simplex search. It finds a local minimum. */
export function parameterSearch<Name extends string>(
  options: ParameterSearchOptions<Name>,
): Optimisation<ParameterSearchResult<Name>> {
  const { parameters, cost, goal, tolerance, maxIterations } = parseOptions(
    ({ z, object, callback }) => ({
      parameters: z
        .record(
          z.string(),
          object({ min: z.number(), max: z.number(), start: z.number().optional() }).refine(
            ({ min, max, start = min }) => min < max && min <= start && start <= max,
            'Give a "min" below "max", and a "start" between them',
          ),
        )
        .refine((given) => Object.keys(given).length > 0, 'Give at least one parameter to vary'),
      cost: callback<ParameterSearchOptions<Name>['cost']>(),
      goal: z.number().optional(),
      tolerance: z.number().min(1e-12).max(0.1).default(1e-4),
      maxIterations: z.int().min(0).optional(),
    }),
    options,
    new Units('SI'),
  )
  const ranges = Object.entries(parameters)
  // Each value is the sine of a free variable, so the simplex never meets a wall to flatten against.
  const valuesAt = (point: readonly number[]): Record<Name, number> =>
    Object.fromEntries(
      ranges.map(([name, { min, max }], n) => [
        name,
        Math.min(max, min + ((max - min) * (1 + Math.sin(point[n]))) / 2),
      ]),
    ) as Record<Name, number>
  let evaluations = 0
  const evaluate = async (point: readonly number[]): Promise<number> => {
    const value = await cost(valuesAt(point))
    evaluations++
    if (typeof value === 'number' && value > Number.NEGATIVE_INFINITY) return Math.min(value, Number.MAX_VALUE)
    throw new PsiluxError({
      code: 'diverged',
      problem: `The cost is ${value} at ${JSON.stringify(valuesAt(point))}.`,
      remedy: 'Return a number, or Infinity to rule a point out.',
    })
  }
  const inspect = (state: Candidate): undefined => {
    if (state.corners?.some((corner) => corner.cost !== state.cost) || state.cost <= (goal ?? Number.NaN)) return
    throw new PsiluxError({
      code: 'not-converged',
      problem: 'The cost does not change round the first guess, so the search has no way to go.',
      remedy: 'Check that it depends on the parameters, or start elsewhere.',
    })
  }
  return new Optimiser({
    identity: { method: 'simplex', parameters, tolerance },
    search: nelderMead(evaluate, 2 * tolerance),
    inspect,
    goal,
    maxIterations: maxIterations ?? 200 * ranges.length,
    advice: 'Widen the ranges, or start elsewhere.',
    guess: () =>
      ranges.map(([, { min, max, start }]) =>
        start === undefined ? 0 : Math.asin((2 * (start - min)) / (max - min) - 1),
      ),
    spent() {
      const count = evaluations
      evaluations = 0
      return count
    },
    result: ({ point }, common) => ({ ...common, parameters: valuesAt(point) }),
  })
}
