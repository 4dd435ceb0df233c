/** How materials that meet in a cell are told apart: by what a field feels of them, and not by their place in the list. */
import { DIRECTIONS } from '@psilux/core'
import { evaluate, expr } from '@psilux/kernels'
import type { MediumComparison } from '@psilux/numerics'
import type { Vector } from '../geometry/vectors.ts'
import type { Dynamics } from './dynamics.ts'
import { FEATURES, type Material, permittivity, type Side } from './medium.ts'

/** Smaller contrasts are round-off, as between one quantity in two units. */
const ROUND_OFF = 1e-24
/** The contrast of a perfect conductor with anything else. */
const PERFECT = 100
/** Values of a field or a variable in any system of units, at which nonlinear responses are compared. */
const STRENGTHS = Array.from({ length: 21 }, (_, n) => 0.7 * 1e3 ** (n - 10))

/** What a response does beyond its susceptibility, as numbers. */
function nonlinearTraits(dynamics: Dynamics): number[] {
  const { names, isLinear, thirdOrder } = dynamics
  const rates = (strength: number): number[] => {
    const state = names.map((_, n) => expr(strength * (1 + n / 7)))
    const changes = DIRECTIONS.flatMap((direction) =>
      dynamics.changes({ direction, share: expr(1), state, field: expr(strength) }, 1),
    )
    return changes.map(({ value }) => evaluate(expr(value)))
  }
  return [
    ...(thirdOrder === 0 ? [] : STRENGTHS.map((strength) => evaluate(dynamics.nonlinearity(expr(strength))))),
    ...(isLinear ? [] : STRENGTHS.flatMap(rates)),
  ]
}

/** The mean square of the relative differences between two lists, where `floor` adds to the size of their numbers. */
function difference(a: Vector, b: Vector, floor: number): number {
  if (a.length !== b.length) return 1
  const squares = a.map((one, n) => ((one - b[n]) / (floor + Math.abs(one) + Math.abs(b[n]))) ** 2 || 0)
  return squares.reduce((sum, square) => sum + square / a.length, 0)
}

/** The permittivity at a point. A graded one may be anything outside its body, so it is not checked here. */
const epsilonAt = ({ epsilon }: Material, point: Vector): number =>
  typeof epsilon === 'number' ? epsilon : epsilon({ x: point[0], y: point[1], z: point[2] })

/** All that responses do, as numbers. */
interface Traits {
  readonly susceptibilities: Vector
  readonly nonlinear: Vector
  /** The sizes of the susceptibilities together, or else of the nonlinearity. */
  readonly strength: number
}

export class MaterialComparison implements MediumComparison<Material> {
  private readonly traits = new Map<Material, Traits>()
  private readonly responseContrasts = new Map<Material, Map<Material, number>>()

  /** It heeds what one field feels, or both. `highest` is an angular frequency near the highest that the grid carries. */
  constructor(
    private readonly side: Side | 'both',
    private readonly highest: number,
  ) {}

  contrast(a: Material, b: Material, point: Vector): number {
    const magnetic = this.side === 'electric' ? 0 : Math.log(a.mu / b.mu) ** 2
    const sum = magnetic + (this.side === 'magnetic' ? 0 : this.electricContrast(a, b, point))
    return sum < ROUND_OFF ? 0 : sum
  }

  /** A perfect conductor goes first, then the stronger response, and then the denser medium. */
  prevails(a: Material, b: Material, point: Vector): boolean {
    if (this.side === 'magnetic') return a.mu > b.mu
    const lead =
      Number(a.isPerfect) - Number(b.isPerfect) ||
      Number(FEATURES.current(a)) - Number(FEATURES.current(b)) ||
      this.traitsOf(a).strength - this.traitsOf(b).strength ||
      epsilonAt(a, point) - epsilonAt(b, point) ||
      a.mu - b.mu
    return lead > 0
  }

  formsSheets({ isPerfect }: Material): boolean {
    return isPerfect
  }

  private electricContrast(a: Material, b: Material, point: Vector): number {
    if (a.isPerfect || b.isPerfect) return a.isPerfect === b.isPerfect ? 0 : PERFECT
    const constant = Math.log(epsilonAt(a, point) / epsilonAt(b, point)) ** 2
    const hasResponses = a.responses.length + b.responses.length > 0
    return (constant < Infinity ? constant : 1) + (hasResponses ? this.responseContrast(a, b) : 0)
  }

  private responseContrast(a: Material, b: Material): number {
    const known = this.responseContrasts.get(a) ?? new Map<Material, number>()
    let contrast = known.get(b)
    if (contrast === undefined) {
      const [first, second] = [this.traitsOf(a), this.traitsOf(b)]
      contrast =
        Number(a.isLayered !== b.isLayered) +
        difference(first.susceptibilities, second.susceptibilities, 1e-3) +
        difference(first.nonlinear, second.nonlinear, 0)
      this.responseContrasts.set(a, known.set(b, contrast))
    }
    return contrast
  }

  private traitsOf(material: Material): Traits {
    const known = this.traits.get(material)
    if (known) return known
    const frequencies = Array.from({ length: 25 }, (_, n) => this.highest * Math.exp(0.1 - n / 2))
    const susceptibilities = frequencies.flatMap((omega) =>
      DIRECTIONS.flatMap((d) => permittivity(material, 0, omega, d)),
    )
    const nonlinear = material.responses.flatMap(nonlinearTraits)
    const size = (values: Vector): number => values.reduce((sum, value) => sum + (Math.log1p(Math.abs(value)) || 0), 0)
    const traits = { susceptibilities, nonlinear, strength: size(susceptibilities) || 1e-9 * size(nonlinear) }
    this.traits.set(material, traits)
    return traits
  }
}
