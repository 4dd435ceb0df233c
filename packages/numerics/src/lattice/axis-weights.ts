/**
 * How matter is shared out along one axis of a field. Charge goes to the nodes by hat functions, and the current on an
 * edge is what carries the charge from one end's share to the other's (Esirkepov 2001). A wide difference is the narrow
 * one times an average, so charge gets that average too. The solver's own continuity equation then holds exactly.
 */
import { type Axis, type FieldSystem, SNAP, type Weights } from '@psilux/core'

/** A Gaussian is cut off this many widths from its middle. */
const GAUSSIAN_REACH = 5
/** A smaller share is round-off. */
const NEGLIGIBLE = 1e-13

/** In squared cells. */
const NEGLIGIBLE_VARIANCE = 1e-3

const UNIT: Weights = { first: 0, weights: [1] }

/** Values at the points `first`, `first + 1`, … up to `last`, without the zeros at either end and scaled to add up to 1. */
function normalised(first: number, last: number, value: (point: number) => number): Weights {
  const all = Array.from({ length: Math.round(last - first) + 1 }, (_, n) => value(first + n))
  const counts = (weight: number): boolean => Math.abs(weight) > NEGLIGIBLE
  const kept = all.slice(all.findIndex(counts), all.findLastIndex(counts) + 1)
  const sum = kept.reduce((a, b) => a + b)
  return { first: first + all.findIndex(counts), weights: kept.map((weight) => weight / sum) }
}

/** The weights of one spreading after another. */
export function convolved(a: Weights, b: Weights): Weights {
  const weights = new Array<number>(a.weights.length + b.weights.length - 1).fill(0)
  for (const [m, left] of a.weights.entries())
    for (const [n, right] of b.weights.entries()) weights[m + n] += left * right
  return { first: a.first + b.first, weights }
}

const underHat = (u: number): number => (u <= -1 ? 0 : u >= 1 ? 1 : u < 0 ? (1 + u) ** 2 / 2 : 1 - (1 - u) ** 2 / 2)

/** The linear shares of a point, or of an interval `breadth` cells long. */
function hats(middle: number, stagger: number, breadth: number): Weights {
  const [from, to] = [middle - breadth / 2, middle + breadth / 2]
  return normalised(Math.floor(from - stagger) + stagger, Math.ceil(to - stagger) + stagger, (point) =>
    breadth === 0 ? 1 - Math.abs(point - middle) : underHat(to - point) - underHat(from - point),
  )
}

function gaussian(middle: number, stagger: number, width: number, widths = GAUSSIAN_REACH): Weights {
  const reach = widths * width + SNAP
  return normalised(
    Math.ceil(middle - reach - stagger) + stagger,
    Math.floor(middle + reach - stagger) + stagger,
    (point) => Math.exp(-(((point - middle) / width) ** 2) / 2),
  )
}

/** A Gaussian without second and fourth moments. */
function flatGaussian(middle: number, stagger: number, width: number): Weights {
  const { first, weights } = gaussian(middle, stagger, width, GAUSSIAN_REACH + 0.5)
  return normalised(first, first + weights.length - 1, (point) => {
    const square = ((point - middle) / width) ** 2
    return (15 - 10 * square + square ** 2) * weights[Math.round(point - first)]
  })
}

/** The weights with which one component of a point meets the lattice. */
export interface Footprint {
  /** 0, 1 or 2 for x, y or z. */
  readonly component: number
  /** Along x, y and z, by their distance in cells from node 0. */
  readonly along: readonly Weights[]
}

/** Weights lie at positions counted in cells from node 0, so `first` is not whole on a staggered lattice. */
export class AxisWeights {
  /** Where currents along this axis lie, and where the derivative of values on nodes lands: ½, or 0. */
  readonly stagger: number
  /** The solver's first derivative. */
  readonly derivative: Weights
  private readonly average: Weights
  /** Both in cells. */
  private readonly width: number
  private readonly breadth: number

  /** `matter` is the matter's own axis, if the field resolves it. If not, `width` is that of its Gaussian profile. */
  constructor(
    private readonly field: FieldSystem,
    private readonly axis: Axis,
    private readonly matter: Axis | undefined,
    width = 0,
  ) {
    const { stencil, spread } = field
    this.stagger = field.electricStagger(axis.direction)[axis.direction]
    const reach = stencil.length - this.stagger
    const from = (distance: number): readonly number[] => stencil.slice(Math.max(0, distance + this.stagger - 1))
    this.derivative = {
      first: -reach,
      weights: Array.from(
        { length: 2 * reach + 1 },
        (_, n) => (Math.sign(n - reach) * from(Math.abs(n - reach))[0]) / axis.spacing,
      ),
    }
    this.average = normalised(0.5 - reach, reach - 0.5, (point) => from(Math.abs(point) + 0.5).reduce((a, b) => a + b))
    this.width = matter ? spread : Math.max(spread, width / axis.spacing)
    // Points alone would leave ripples in a uniform density, unless a whole number of them falls in each cell.
    const perCell = matter ? axis.spacing / matter.spacing : 1
    this.breadth = Math.abs(perCell - Math.round(perCell)) < SNAP && perCell > 0.5 ? 0 : 1 / perCell
  }

  /** The weights that read a lattice at a coordinate. */
  value(coordinate: number, stagger: number): Weights {
    const middle = this.axis.indexAt(coordinate)
    if (this.width > 0 && !this.matter) return gaussian(middle, stagger, this.width)
    return convolved(hats(middle, stagger, this.breadth), this.blur(0))
  }

  /**
   * The weights of a point dipole. A lattice has dk/dK times as many waves as the continuum, so their transform is
   * √(dK/dk), up to fourth order in the spacing. The dipole then radiates as it would in the continuum, wherever it lies.
   */
  point(coordinate: number, stagger: number): Weights {
    const { stencil, spread } = this.field
    const middle = this.axis.indexAt(coordinate)
    const rough = spread > 0 ? flatGaussian(middle, stagger, spread) : hats(middle, stagger, 0)
    const wanted = stencil.reduce((sum, weight, m) => sum + weight * (m + 1 - this.stagger) ** 3, 0)
    const variance = rough.weights.reduce((sum, weight, n) => sum + weight * (rough.first + n - middle) ** 2, 0)
    const side = (wanted - variance) / 2
    return Math.abs(side) < NEGLIGIBLE_VARIANCE
      ? rough
      : convolved(rough, { first: -1, weights: [side, 1 - 2 * side, side] })
  }

  /** The weights that read the derivative of a lattice. */
  slope(coordinate: number, stagger: number): Weights {
    return convolved(this.value(coordinate, (stagger + this.stagger) % 1), this.derivative)
  }

  /** The shares of a charge. Currents along the other axes take the same. */
  charge(coordinate: number): Weights {
    const shift = 0.5 - this.stagger
    if (!this.matter)
      return shift === 0 ? this.value(coordinate, 0) : convolved(this.value(coordinate, shift), this.average)
    return [this.blur(shift), this.average].reduce(convolved, hats(this.axis.indexAt(coordinate), 0, this.breadth))
  }

  /** The shares of the current on an edge between two coordinates. */
  current(from: number, to: number): Weights {
    const [start, end] = [from, to].map((coordinate) => hats(this.axis.indexAt(coordinate), 0, this.breadth))
    const upTo = ({ first, weights }: Weights, point: number): number =>
      weights.reduce((sum, weight, n) => sum + (first + n < point ? weight : 0), 0)
    const last = end.first + end.weights.length - 0.5
    const carried = normalised(start.first + 0.5, last, (point) => upTo(start, point) - upTo(end, point))
    return convolved(carried, this.blur(0.5 - this.stagger))
  }

  private blur(shift: number): Weights {
    return this.field.spread > 0 ? gaussian(0, shift, this.width) : shift > 0 ? hats(0, shift, 0) : UNIT
  }
}
