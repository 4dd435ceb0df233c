/**
 * The field that matter makes for itself, as a linear filter. The potential on the matter's edges is a sum of a few
 * shapes aₘ. Each is a pure gauge, so it acts as a kick exp(iθₘQₘ) with Qₘ = q∫aₘ·dl, and by the continuity equation
 * the current along it is the change of Pₘ = ⟨Qₘ⟩. In linear media, then, at exchange n
 *
 *     θₙ = Σⱼ Hⱼ (Pₙ₊₁₋ⱼ − P₀),
 *
 * where −ħHⱼ is the second difference of the mean potentials that follow a unit change of P. The field solver itself
 * measures them, once: first for all shapes together over the whole pulse, which shows how long the field remembers,
 * and then for each shape over that time.
 */
import { AXIS_NAMES, type BackAction, refuse, type Snapshot } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { addTo, dot, maxNorm } from '@psilux/numerics'
import type { ControlledSystem } from './controlled-system.ts'
import { irregular } from './vectors.ts'

/** The share of the response, at the frequencies that a step resolves, that may be left out. */
const FORGOTTEN = 1e-6
/** In exchanges: the width of the Gaussian that hides the lattice's own ringing from that test. */
const BLUR = 6

/** A field's response. */
export interface FieldResponse {
  /** Each Qₘ, at the points of a state. */
  readonly moments: readonly Float64Array[]
  /** Hⱼ, by lag over the exchanges that the field remembers, by the shape that is felt and by the shape that is driven. */
  readonly lags: readonly (readonly Float64Array[])[]
  /** About the size of a moment. */
  readonly scale: number
}

/** A shape on the edges along one direction. */
interface Shape {
  readonly links: BackAction['links'][number]
  readonly values: Float64Array
}

/** Orthonormal shapes that span the field's. */
function shapesOf(backAction: BackAction, system: ControlledSystem): Shape[] {
  const isLine = system.matter.grid.axes.length === 1
  return backAction.links.flatMap((links) => {
    const basis: Float64Array[] = []
    for (const given of backAction.shapes(links.direction)) {
      if (!isLine && given.some((value) => Math.abs(value - given[0]) > 1e-12))
        refuse(
          'The field varies across matter of several dimensions, and a pulse cannot be designed through that.',
          'Use tube(), point() or a sheet() whose matter lies in its plane, or use localControl() or parameterSearch().',
          'unsupported',
        )
      const rest = given.slice()
      for (const known of [...basis, ...basis]) addTo(rest, -dot(rest, known), known)
      const length = Math.sqrt(dot(rest, rest))
      if (length > 1e-9) basis.push(rest.map((value) => value / length))
    }
    return basis.map((values) => ({ links, values }))
  })
}

function momentOf({ links: { direction, box }, values }: Shape, system: ControlledSystem): Float64Array {
  const { grid, charge } = system.matter
  const { spacing, min, max } = grid.axis(direction) ?? { spacing: 0, min: 0, max: 0 }
  // At the level of the electric dipole, one link stands for all edges.
  if (values.length === 1)
    return system.sample((at) => charge * values[0] * (at[AXIS_NAMES[direction]] - (min + max) / 2))
  const sums = [0]
  for (const value of values.subarray(0, box.hi[direction] - box.lo[direction]))
    sums.push(sums[sums.length - 1] + charge * spacing * value)
  return system.sample((_, index) => sums[index[direction] - box.lo[direction]] - sums[sums.length - 1] / 2)
}

/** The shortest memory whose first half holds all but a negligible part of a response. */
function memoryOf(response: readonly Float64Array[]): number {
  const weights = Array.from({ length: 16 * BLUR + 1 }, (_, n) => Math.exp(-(((n - 8 * BLUR) / BLUR) ** 2) / 2))
  const sizes = response.map((row, lag) =>
    maxNorm(
      row.map((_, m) => weights.reduce((sum, weight, back) => sum + weight * (response[lag - back]?.[m] ?? 0), 0)),
    ),
  )
  let allowance = FORGOTTEN * sizes.reduce((sum, size) => sum + size, 0)
  const last = sizes.findLastIndex((size) => {
    allowance -= size
    return allowance < 0
  })
  return Math.min(response.length, 2 * (last + 1) || 1)
}

/** Falls from 1 to 0 over the second half of the memory, with every derivative continuous. */
function taper(share: number): number {
  const x = 2 * share - 1
  return x <= 0 ? 1 : 1 / (1 + Math.exp(1 / (1 - x) - 1 / x))
}

/** Measures the response for a pulse of so many exchanges. It reports after each, and leaves the field as it found it. */
export function* measureResponse(
  backAction: BackAction,
  system: ControlledSystem,
  snapshot: Snapshot,
  exchanges: number,
): Generator<string, FieldResponse> {
  const shapes = shapesOf(backAction, system)
  const moments = shapes.map((shape) => momentOf(shape, system))
  const scale = Math.max(...moments.map(maxNorm))
  function* probe(amounts: ArrayLike<number>, length: number, what: string): Generator<string, Float64Array[]> {
    const means = [0, 1].map(() => new Float64Array(shapes.length))
    try {
      for (let n = 0; n < length; n++) {
        for (const { dipoleChange } of backAction.links) dipoleChange.data.fill(0)
        for (const [m, { links, values }] of n === 0 ? shapes.entries() : []) {
          let edge = 0
          forEachCell(links.box, (index) => {
            links.dipoleChange.data[links.dipoleChange.positionOf(index)] += scale * amounts[m] * values[edge++]
          })
        }
        backAction.respond()
        const felt = new Map(backAction.links.map((links) => [links, links.stepPotential.read(links.box)]))
        means.push(Float64Array.from(shapes, ({ links, values }) => dot(values, felt.get(links) as Float64Array)))
        yield `measuring the field's ${what}: ${Math.floor((100 * n) / length)}%`
      }
    } finally {
      snapshot.restore()
    }
    const factor = -1 / (scale * system.context.units.hbar)
    return means.slice(2).map((row, n) => row.map((value, m) => factor * (value - 2 * means[n + 1][m] + means[n][m])))
  }

  snapshot.save()
  const amounts = irregular(shapes.length).map((value) => value - 2)
  const together = yield* probe(amounts, exchanges, 'memory')
  const [length, count] = [memoryOf(together), shapes.length]
  const size = together.reduce((most, row) => Math.max(most, maxNorm(row)), 0)
  const lags = Array.from({ length }, () => shapes.map(() => new Float64Array(count)))
  for (const driven of shapes.keys()) {
    const alone = yield* probe(
      amounts.map((_, m) => Number(m === driven)),
      length,
      `response ${driven + 1} of ${count}`,
    )
    for (const [lag, row] of alone.entries()) {
      for (const [felt, value] of row.entries()) {
        lags[lag][felt][driven] = value * (length < exchanges ? taper(lag / length) : 1)
        together[lag][felt] -= amounts[driven] * value
      }
    }
  }
  // The bound leaves room for a field in single precision.
  if (together.slice(0, length).every((row) => maxNorm(row) <= 1e-3 * size)) return { moments, lags, scale }
  return refuse(
    "The field at the matter is not a linear response to the matter's current.",
    'Leave sources and nonlinear media out of the field, or design with parameterSearch().',
    'unsupported',
  )
}
