/**
 * Centred differences on the nodes, of order 2n:
 *
 *     f′ᵢ = Σ aₘ (fᵢ₊ₘ − fᵢ₋ₘ)/Δ,   aₘ = (−1)ᵐ⁺¹ (n!)²/(m (n − m)! (n + m)!),   m = 1 … n.
 *
 * Their symbol also vanishes at two cells per wavelength, so the lattice carries a spurious checkerboard wave.
 */
import type { Axis, Grid } from '@psilux/core'
import { type Expr, expr, total, type View } from '@psilux/kernels'

const SAMPLES = 2 ** 14

export class Stencil {
  readonly weights: readonly number[]

  constructor(
    private readonly grid: Grid,
    readonly halfWidth: number,
  ) {
    let ratio = -1
    this.weights = Array.from({ length: halfWidth }, (_, n) => {
      ratio *= -(halfWidth - n) / (halfWidth + n + 1)
      return ratio / (n + 1)
    })
  }

  /** The largest wave number that the differences can give. */
  get highestWaveNumber(): number {
    let peak = 0
    for (let n = 0; n < SAMPLES; n++) peak = Math.max(peak, this.symbol((Math.PI * n) / SAMPLES))
    return peak * Math.hypot(...this.grid.axes.map(({ spacing }) => 1 / spacing))
  }

  /** What the differences make of kΔ. */
  symbol(phasePerCell: number): number {
    return 2 * this.weights.reduce((sum, weight, n) => sum + weight * Math.sin((n + 1) * phasePerCell), 0)
  }

  /** The derivative along a direction; 0 along an axis that the grid lacks. */
  derivative(of: View, direction: number): Expr {
    const axis: Axis | undefined = this.grid.axis(direction)
    if (!axis) return expr(0)
    return total(
      this.weights.map((weight, n) =>
        of
          .shift(direction, n + 1)
          .minus(of.shift(direction, -n - 1))
          .times(weight / axis.spacing),
      ),
    )
  }

  curl(vector: readonly View[], direction: number): Expr {
    const [next, last] = [(direction + 1) % 3, (direction + 2) % 3]
    return this.derivative(vector[last], next).minus(this.derivative(vector[next], last))
  }

  divergence(vector: readonly View[]): Expr {
    return total(vector.map((component, direction) => this.derivative(component, direction)))
  }
}
