/**
 * The Fourier modes of the Green's function of −∇² on a lattice, for any mix of open and periodic axes.
 *
 * 1/k² = ∫ exp(−tk²) dt, and the integrand is a product of one heat kernel per axis. The trapezoid rule in ln t gives
 * the integral to 10⁻¹² (Beylkin and Monzón 2005). Along an open axis the heat kernel is that of the endless lattice, cut
 * off at half the padded period, so that no image is felt (Hockney and Eastwood 1981).
 */
import { gaussLegendre } from '../functions/quadrature.ts'

/** One axis, as the transforms see it. */
export interface CoulombAxis {
  readonly spacing: number
  /** The number of points in a period, padding included. */
  readonly period: number
  readonly isOpen: boolean
}

const LOG_STEP = 0.35
/** exp(−x) is round-off beyond this. */
const NEGLIGIBLE = 40

/** Gives modes 0 to period/2 of an axis's heat kernel at a time. */
function heatKernel(axis: CoulombAxis, symbol: (phase: number) => number): (time: number) => Float64Array {
  const { spacing, period, isOpen } = axis
  const modes = { length: Math.floor(period / 2) + 1 }
  const decay = (time: number, phase: number): number => Math.exp((-time * symbol(phase)) / spacing ** 2)
  if (!isOpen) return (time) => Float64Array.from(modes, (_, m) => decay(time, (2 * Math.PI * m) / period))
  const rule = gaussLegendre(Math.ceil(period / 2) + 32)
  const cosines = Float64Array.from({ length: period }, (_, n) => Math.cos((2 * Math.PI * n) / period))
  return (time) => {
    // No difference formula falls below the three-point one, and that not below (2θ/π)².
    const widest = Math.PI * Math.min(1, (spacing / 2) * Math.sqrt(NEGLIGIBLE / time))
    // The kernel at 0, and its fall from there, which must not be lost to round-off when it is nearly flat.
    let peak = 0
    const fall = new Float64Array(modes.length)
    for (const { node, weight } of rule) {
      const share = ((weight * widest) / Math.PI) * decay(time, node * widest)
      const [turnCos, turnSin] = [Math.cos((node * widest) / 2), Math.sin((node * widest) / 2)]
      peak += share
      for (let n = 0, cos = 1, sin = 0; n < fall.length; n++) {
        fall[n] += 2 * share * sin * sin
        const next = cos * turnCos - sin * turnSin
        sin = sin * turnCos + cos * turnSin
        cos = next
      }
    }
    return Float64Array.from(modes, (_, m) => {
      let sum = m === 0 ? period * peak : 0
      for (let n = 1; n < fall.length; n++) sum -= (2 * n === period ? 1 : 2) * fall[n] * cosines[(m * n) % period]
      return sum
    })
  }
}

/** Gives the Green's function's mode with three indices. `symbol` is minus the second derivative at unit spacing. */
export function coulombSymbol(
  axes: readonly CoulombAxis[],
  symbol: (phase: number) => number,
): (index: readonly number[]) => number {
  const counts = axes.map(({ period }) => Math.floor(period / 2) + 1)
  const values = new Float64Array(counts[0] * counts[1] * counts[2])
  const kernels = axes.map((axis) => heatKernel(axis, symbol))
  const present = axes.filter(({ period }) => period > 1)
  const open = axes.filter(({ isOpen }) => isOpen).length
  const earliest = 1e-14 * Math.min(...present.map(({ spacing }) => spacing)) ** 2
  const latest = (open > 0 ? 1e26 : NEGLIGIBLE) * Math.max(...present.map((a) => a.spacing * a.period)) ** 2
  const times: number[] = []
  for (let time = earliest; time < latest || times.length % 4 > 0; time *= Math.exp(LOG_STEP)) times.push(time)
  // Four times to a pass over the modes.
  for (let first = 0; first < times.length; first += 4) {
    const some = times.slice(first, first + 4)
    const [x, y, [p, q, r, s]] = kernels.map((at) => some.map(at))
    for (let row = 0; row < counts[0] * counts[1]; row++) {
      const [i, j] = [Math.floor(row / counts[1]), row % counts[1]]
      const factor = (n: number): number => LOG_STEP * some[n] * x[n][i] * y[n][j]
      const [a, b, c, d] = [factor(0), factor(1), factor(2), factor(3)]
      for (let k = 0, at = row * counts[2]; k < counts[2]; k++)
        values[at + k] += a * p[k] + b * q[k] + (c * r[k] + d * s[k])
    }
  }
  const folded = (index: readonly number[], a: number): number => Math.min(index[a], axes[a].period - index[a])
  const place = (index: readonly number[]): number =>
    (folded(index, 0) * counts[1] + folded(index, 1)) * counts[2] + folded(index, 2)
  // With fewer than three open axes a constant is free: it is the mean if none is open, and else the value at the charge.
  if (open < 3) {
    values[0] = 0
    let others = 0
    for (let i = 0; open > 0 && i < axes[0].period; i++)
      for (let j = 0; j < axes[1].period; j++)
        for (let k = 0; k < axes[2].period; k++) others += values[place([i, j, k])]
    values[0] = -others
  }
  return (index) => values[place(index)]
}
