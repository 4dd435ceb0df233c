/**
 * A finite-element discrete variable representation (Rescigno and McCurdy 2000) with infinite-range exterior complex
 * scaling (Scrinzi 2010): beyond R the coordinate is R + e^{iθ}ρ, and one element of polynomials times e^{−γρ} reaches
 * to infinity. A function u is held as √wᵢ u(rᵢ), so potentials are diagonal and the matrices complex symmetric.
 * Energies converge as the element size to the power 2(n − 1), for n nodes in each. Atomic units.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { lobatto, type Rule, radauLaguerre } from './quadrature.ts'

/** How the half line r ≥ 0 is divided. */
export interface Mesh {
  /** From 0 to R. */
  readonly edges: readonly number[]
  /** The nodes of each element, both ends included. */
  readonly nodes: readonly number[]
  readonly absorber: { readonly nodes: number; readonly angle: number; readonly decay: number }
}

type Square = readonly (readonly ComplexNumber[])[]

/** One element's share of the matrices, on the nodes from `first` on. */
export interface Block {
  readonly first: number
  /** −½ ∂² */
  readonly kinetic: Square
  /** ∂ */
  readonly derivative: Square
}

/** Where the scaling starts, at `side` × R. */
export interface Surface {
  readonly side: 1 | -1
  readonly node: number
  /** u there is this times the node's coefficient. */
  readonly value: ComplexNumber
  /** The outward derivative of u there is the sum of these factors times the coefficients. */
  readonly slope: ReadonlyMap<number, ComplexNumber>
}

/** A rule laid out from a start, where a unit of its coordinate has a length and is turned into the complex plane. */
interface Element {
  readonly rule: Rule
  readonly start: number
  readonly length: number
  readonly turn: ComplexNumber
  readonly side: 1 | -1
  /** The index of its node 0. Those of the others follow in the direction of `side`. */
  readonly origin: number
}

const weightOf = ({ rule, length, turn }: Element, j: number): ComplexNumber =>
  complex.scaled(turn, rule.weights[j] * length)

/** ½∫χⱼ′χₖ′ */
const stiffness = ({ rule: { weights, slopes }, length, turn }: Element, j: number, k: number): ComplexNumber =>
  complex.scaled(
    complex.inverse(turn),
    weights.reduce((sum, weight, q) => sum + weight * slopes[q][j] * slopes[q][k], 0) / (2 * length),
  )

/** The basis on r > 0, where functions vanish at 0, or on the whole line. */
export class ElementBasis {
  readonly radius: number
  readonly size: number
  /** The nodes strictly within the radius. */
  readonly inner: readonly [from: number, to: number]
  readonly positions: readonly ComplexNumber[]
  readonly weights: readonly ComplexNumber[]
  /** The share of each node's probability that lies within the radius. */
  readonly shares: readonly number[]
  readonly blocks: readonly Block[]
  readonly surfaces: readonly Surface[]
  /** 1/√w */
  private readonly scales: readonly ComplexNumber[]

  constructor(
    readonly mesh: Mesh,
    readonly isLine: boolean,
  ) {
    const { edges, nodes, absorber } = mesh
    this.radius = edges[edges.length - 1]
    const half: Omit<Element, 'side'>[] = []
    let reach = 0
    for (const [e, count] of nodes.entries()) {
      half.push({ rule: lobatto(count), start: edges[e], length: edges[e + 1] - edges[e], turn: [1, 0], origin: reach })
      reach += count - 1
    }
    const turn = [Math.cos(absorber.angle), Math.sin(absorber.angle)] as const
    const length = 1 / (2 * absorber.decay)
    half.push({ rule: radauLaguerre(absorber.nodes), start: this.radius, length, turn, origin: reach })
    const centre = isLine ? reach + absorber.nodes - 1 : -1
    const sides = (isLine ? ([1, -1] as const) : ([1] as const)).map((side) =>
      half.map((element): Element => ({ ...element, side, origin: centre + side * element.origin })),
    )
    this.size = centre + reach + absorber.nodes
    this.inner = [isLine ? centre - reach + 1 : 0, centre + reach]
    const positions = new Array<ComplexNumber>(this.size)
    const weights = new Array<ComplexNumber>(this.size).fill([0, 0])
    const within = new Array<number>(this.size).fill(0)
    for (const element of sides.flat()) {
      for (const [j, i] of indicesOf(element)) {
        const outwards = complex.scaled(element.turn, element.length * element.rule.nodes[j])
        positions[i] = complex.scaled(complex.plus([element.start, 0], outwards), element.side)
        weights[i] = complex.plus(weights[i], weightOf(element, j))
        if (element.start < this.radius) within[i] += weightOf(element, j)[0]
      }
    }
    this.positions = positions
    this.weights = weights
    this.shares = within.map((weight, i) => weight / complex.modulus(weights[i]))
    this.scales = weights.map(([re, im]) => {
      const angle = -Math.atan2(im, re) / 2
      return complex.scaled([Math.cos(angle), Math.sin(angle)], Math.hypot(re, im) ** -0.5)
    })
    this.blocks = sides.flat().map((element) => this.blockOf(element))
    this.surfaces = sides.map((elements) => this.surfaceOf(elements[half.length - 2], elements[half.length - 1]))
  }

  /** The real or the imaginary part of the whole kinetic matrix. */
  kinetic(part: 0 | 1): number[][] {
    const matrix = this.positions.map(() => new Array<number>(this.size).fill(0))
    for (const { first, kinetic } of this.blocks)
      for (const [j, row] of kinetic.entries())
        for (const [k, entry] of row.entries()) matrix[first + j][first + k] += entry[part]
    return matrix
  }

  private blockOf(element: Element): Block {
    const { weights, slopes } = element.rule
    const indices = indicesOf(element).sort(([, a], [, b]) => a - b)
    const matrix = (entry: (j: number, k: number) => ComplexNumber): Square =>
      indices.map(([j, a]) =>
        indices.map(([k, b]) => complex.times(entry(j, k), complex.times(this.scales[a], this.scales[b]))),
      )
    return {
      first: indices[0][1],
      kinetic: matrix((j, k) => stiffness(element, j, k)),
      // The symmetric part holds the terms at the two ends, which cancel against those of the neighbours.
      derivative: matrix((j, k) => [(element.side * (weights[j] * slopes[j][k] - weights[k] * slopes[k][j])) / 2, 0]),
    }
  }

  /** The slope is the flux that the two elements trade in the weak form, which converges as fast as the energies. */
  private surfaceOf(inside: Element, outside: Element): Surface {
    const { side, origin: node } = outside
    const last = inside.rule.nodes.length - 1
    const share = complex.times(weightOf(inside, last), complex.inverse(this.weights[node]))
    const slope = new Map<number, ComplexNumber>()
    for (const [element, row, factor] of [
      [inside, last, complex.minus([1, 0], share)],
      [outside, 0, complex.scaled(share, -1)],
    ] as const) {
      for (const [k, i] of indicesOf(element)) {
        const term = complex.times(complex.scaled(factor, 2), complex.times(stiffness(element, row, k), this.scales[i]))
        slope.set(i, complex.plus(slope.get(i) ?? [0, 0], term))
      }
    }
    return { side, node, value: this.scales[node], slope }
  }
}

/** Each node's index within its element and in the basis. The one at r = 0 of a half line has none. */
function indicesOf({ rule, origin, side }: Element): [local: number, global: number][] {
  return rule.nodes.map((_, j): [number, number] => [j, origin + side * j]).filter(([, i]) => i >= 0)
}
