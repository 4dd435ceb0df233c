import { gaussLegendre } from './quadrature.ts'

const RULE = gaussLegendre(24)
/** erf is 1 to round-off beyond this. */
const ERF_SATURATES = 6

/** erf x, to about 10⁻¹⁵, by Gauss's rule. */
export function erf(x: number): number {
  if (Math.abs(x) >= ERF_SATURATES) return Math.sign(x)
  let sum = 0
  for (const { node, weight } of RULE) sum += weight * Math.exp(-((x * node) ** 2))
  return (2 * x * sum) / Math.sqrt(Math.PI)
}
