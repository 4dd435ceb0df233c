/**
 * The repulsion 1/r₁₂ = Σ r<^λ/r>^(λ+1) P_λ(cos θ₁₂). The radial kernels have a kink, so they are not sampled but found
 * from Poisson's equation in the basis, which keeps them diagonal (McCurdy, Baertschy and Rescigno 2004):
 *
 *     V^λ_ij = (2λ + 1)(T_λ⁻¹)_ij/(rᵢrⱼ√(wᵢwⱼ)) + (rᵢrⱼ)^λ/R^(2λ+1),   T_λ = −∂² + λ(λ + 1)/r².
 *
 * On a line the given function of the distance is sampled. Either is tapered along both coordinates. Atomic units.
 */
import { kernel } from '@psilux/kernels'
import { inverse, Matrix } from 'ml-matrix'
import { exchangeOf, isSameSector, multipoles, span } from '../angular/channels.ts'
import type { ElementBasis } from '../radial/element-basis.ts'
import { CHANNEL, type Space, type Term } from './space.ts'

type Table = (i: number, j: number) => number

function radialKernel(basis: ElementBasis, lambda: number): Table {
  const { positions, weights, radius, inner } = basis
  const operator = new Matrix(basis.kinetic(0)).subMatrix(0, inner[1] - 1, 0, inner[1] - 1).mul(2)
  for (let i = 0; i < inner[1]; i++)
    operator.set(i, i, operator.get(i, i) + (lambda * (lambda + 1)) / positions[i][0] ** 2)
  const green = inverse(operator)
  return (i, j) => {
    const product = positions[i][0] * positions[j][0]
    const near = ((2 * lambda + 1) * green.get(i, j)) / (product * Math.sqrt(weights[i][0] * weights[j][0]))
    return near + (product / radius ** 2) ** lambda / radius
  }
}

/** The first electron's share of the repulsion, and a bound on the whole of it. */
export interface Repulsion {
  readonly largest: number
  readonly apply: Term
}

export function repulsionOf(space: Space): Repulsion {
  const { basis, channels, engine, model } = space
  const { repulsion, taper } = model
  if (!repulsion) return { largest: 0, apply: () => [] }
  const { inner, positions } = basis
  const square = { lo: [inner[0], inner[0]], hi: [inner[1], inner[1]] }
  const kernels: Table[] =
    repulsion === true
      ? span(0, 2 * model.maxL).map((lambda) => radialKernel(basis, lambda))
      : [(i, j) => repulsion(Math.abs(positions[i][0] - positions[j][0]))]
  const tapers = positions.map(([r]) => taper(r))
  let largest = 0
  // Of two channels that are each other's mirror image, one takes all the repulsion, and hands it on.
  const rows = exchangeOf(channels).flatMap(({ partner }, to) => {
    if (partner < to) return []
    const weight = partner === to ? 1 / 2 : 1
    const terms = channels.flatMap((channel, from) => {
      const parts = isSameSector(channel, channels[to]) ? multipoles(channels[to], channel) : []
      const value: Table = (i, j) =>
        weight *
        tapers[i] *
        tapers[j] *
        parts.reduce((sum, [lambda, factor]) => sum + factor * kernels[lambda](i, j), 0)
      return parts.length > 0 ? [{ from, values: engine.array(square).fill(([i, j]) => value(i, j)) }] : []
    })
    const peaks = terms.map(({ values }) => values.read().reduce((most, value) => Math.max(most, Math.abs(value)), 0))
    largest = Math.max(largest, peaks.reduce((sum, peak) => sum + peak) / weight)
    return [{ to, terms }]
  })
  return {
    largest,
    apply: (psi, on) =>
      rows.flatMap(({ to, terms }) =>
        terms.map(({ from, values }) =>
          kernel(
            on.part({ channels: [to, to + 1], first: inner, second: inner }),
            on.share.add(psi.map((part) => part.pin(CHANNEL, from)).times(values)),
          ),
        ),
      ),
  }
}
