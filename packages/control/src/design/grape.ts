import { definePart, type Part, type Token, token } from '@psilux/core'
import { lbfgs, type Minimiser } from '@psilux/numerics'
import type { Landscape } from './landscape.ts'

/** A way to improve a pulse. */
export interface DesignMethod {
  /** Its name, for descriptions and stored states. */
  readonly summary: string
  /** @internal Whether it changes the variables in the order of time. */
  readonly isSequential?: boolean
  /** @internal */
  search(landscape: Landscape): Minimiser
}

/** The contract of a design method. */
export const methodContract: Token<DesignMethod> = token('design method', 'grape()')

/** The options of {@link grape}. */
export interface GrapeOptions {
  /** The number of past steps from which L-BFGS estimates the curvature. Default: 30. */
  readonly history?: number
}

/** GRAPE (Khaneja et al. 2005): moves all samples at once, by bounded L-BFGS on the exact gradient. The default. */
export const grape: (options?: GrapeOptions) => Part<DesignMethod> = definePart({
  name: 'grape',
  fills: methodContract,
  options: ({ z }) => ({ history: z.int().min(1).max(1000).default(30) }),
  create: ({ history }): DesignMethod => ({
    summary: 'GRAPE',
    search(landscape) {
      const slope = (point: readonly number[]): { cost: number; gradient: number[] } => {
        const { values, pullBack } = landscape.shaper.shape(point)
        const { cost, gradient } = landscape.slope(values)
        return { cost, gradient: pullBack(gradient) }
      }
      return lbfgs({ limit: landscape.shaper.limit, slope }, history)
    },
  }),
})
