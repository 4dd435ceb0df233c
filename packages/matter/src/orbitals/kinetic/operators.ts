/**
 * Second derivatives on a uniform axis. The central stencil of order 2R has the weights
 *
 *     wᵣ = 2(−1)ʳ⁺¹(R!)² / (r²(R − r)!(R + r)!),   w₀ = −2Σwᵣ
 *
 * (Fornberg 1988), and the spectral one is its limit, with the symbol k² (Kosloff and Kosloff 1983).
 */
import { definePart, type KineticOperator, kineticContract, type Part } from '@psilux/core'

/** The options of {@link stencil}. */
export interface StencilOptions {
  /** The order in space. Default: 2. */
  readonly order?: 2 | 4 | 6 | 8
}

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1))

/** Central differences. They work with every absorber and with fields that vary in space. The default. */
export const stencil: (options?: StencilOptions) => Part<KineticOperator> = definePart({
  name: 'stencil',
  fills: kineticContract,
  options: ({ z }) => ({ order: z.literal([2, 4, 6, 8]).default(2) }),
  create({ order }): KineticOperator {
    const reach = order / 2
    const outer = Array.from({ length: reach }, (_, n) => {
      const r = n + 1
      return (2 * (-1) ** n * factorial(reach) ** 2) / (r * r * factorial(reach - r) * factorial(reach + r))
    })
    const sum = (term: (r: number) => number): number =>
      outer.reduce((total, weight, n) => total + weight * term(n + 1), 0)
    return {
      summary: `stencil of order ${order}`,
      weights: [sum(() => -2), ...outer],
      symbol: (phase) => sum((r) => 4 * Math.sin((r * phase) / 2) ** 2),
      slope: (phase) => sum((r) => 2 * r * Math.sin(r * phase)),
    }
  },
})

/** Exact derivatives, by sine transform between Dirichlet walls, cosine between Neumann walls, and else Fourier. */
export const spectral: () => Part<KineticOperator> = definePart({
  name: 'spectral',
  fills: kineticContract,
  options: () => ({}),
  create: (): KineticOperator => ({ summary: 'spectral', symbol: (phase) => phase ** 2, slope: (phase) => 2 * phase }),
})
