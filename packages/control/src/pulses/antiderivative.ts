/**
 * The integral of a function as a function of its upper limit, from Chebyshev series on panels (Clenshaw and Curtis
 * 1960). A panel is halved until its series has converged to round-off, so kinks and jumps cost only more panels.
 */

import { PsiluxError } from '@psilux/core'
import { dot } from '@psilux/numerics'

const ORDER = 24
const MOST_PANELS = 1 << 20
const MOST_HALVINGS = 44
const ANGLES = Array.from({ length: ORDER + 1 }, (_, j) => (Math.PI * j) / ORDER)
const COSINES = ANGLES.map((_, k) => ANGLES.map((angle, j) => Math.cos(k * angle) / (j % ORDER === 0 ? 2 : 1)))
/** Samples stay just inside their panel, so that a jump at a panel's edge belongs to neither side. */
const INSIDE = 1 - 4 * Number.EPSILON

/** The index of the interval of increasing `edges` that holds a time; the first or last one for a time outside. */
export function intervalAt(edges: ArrayLike<number>, time: number): number {
  let lo = 0
  for (let hi = edges.length - 1; hi - lo > 1; ) {
    const middle = (lo + hi) >> 1
    if (edges[middle] <= time) lo = middle
    else hi = middle
  }
  return lo
}

function clenshaw(series: Float64Array, x: number): number {
  let next = 0
  let afterNext = 0
  for (let k = series.length - 1; k > 0; k--) {
    const term = series[k] + 2 * x * next - afterNext
    afterNext = next
    next = term
  }
  return series[0] + x * next - afterNext
}

/** The integral of `value` from the first of `breaks`, constant beyond the last. No panel is longer than `longest`. */
export function antiderivative(
  value: (time: number) => number,
  breaks: readonly number[],
  longest: number,
): (time: number) => number {
  const tooRough = (): PsiluxError =>
    new PsiluxError({
      code: 'invalid-option',
      problem: 'The pulse has too many cycles, or is too rough, to integrate.',
      remedy: 'Check the units of its times and frequency. Give noise as a sampledPulse.',
    })
  if ((breaks[breaks.length - 1] - breaks[0]) / longest > MOST_PANELS) throw tooRough()
  const sample = (from: number, to: number): number[] =>
    ANGLES.map((angle) => value((from + to) / 2 + (INSIDE * Math.cos(angle) * (to - from)) / 2))
  const panels = breaks.slice(1).flatMap((to, n) => {
    const count = Math.ceil((to - breaks[n]) / longest)
    const edge = (k: number): number => (k === count ? to : breaks[n] + ((to - breaks[n]) * k) / count)
    return Array.from({ length: count }, (_, k) => [edge(k), edge(k + 1)])
  })
  let peak = panels.reduce((most, [from, to]) => Math.max(most, ...sample(from, to).map(Math.abs)), 0)
  const edges = [breaks[0]]
  const integrals: Float64Array[] = []
  let area = 0
  const add = (from: number, to: number, halvings: number): void => {
    const samples = sample(from, to)
    peak = Math.max(peak, ...samples.map(Math.abs))
    const series = COSINES.map((row) => (2 / ORDER) * dot(row, samples))
    // Times far from zero are themselves rounded, which sets a floor under the series' tail.
    const floor = peak * Math.max(1e-13, (64 * Number.EPSILON * Math.abs(to)) / (to - from))
    if (halvings < MOST_HALVINGS && Math.hypot(series[ORDER - 2], series[ORDER - 1], series[ORDER]) > floor) {
      add(from, (from + to) / 2, halvings + 1)
      add((from + to) / 2, to, halvings + 1)
      return
    }
    if (integrals.length >= MOST_PANELS) throw tooRough()
    const integral = Float64Array.from({ length: ORDER }, (_, k) =>
      k === 0 ? 0 : ((to - from) * (series[k - 1] - series[k + 1])) / (4 * k),
    )
    integral[0] = area - clenshaw(integral, -1)
    area = clenshaw(integral, 1)
    integrals.push(integral)
    edges.push(to)
  }
  for (const [from, to] of panels) add(from, to, 0)
  return (time) => {
    if (time <= edges[0]) return 0
    if (time >= edges[edges.length - 1]) return area
    const n = intervalAt(edges, time)
    return clenshaw(integrals[n], (2 * (time - edges[n])) / (edges[n + 1] - edges[n]) - 1)
  }
}
