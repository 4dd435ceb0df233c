/**
 * The exact response of a layer on the lattice to a field exp(iky − iωt). For each polarisation the tangential fields obey
 * the equations of a transmission line,
 *
 *     ∂E/∂x = −ZH,   ∂H/∂x = −YE,   Z = Y = −iωs,
 *
 * where eliminating the normal field adds k²s/(η − iω) to Z (if E is normal, TM) or to Y (TE). The matrix Y + ∂ᵀZ⁻¹∂ gives
 * the current that a field E needs. Eliminating the layer's nodes from it leaves the admittance of the whole layer, whose
 * real part is the power that it takes. Lengths are in cells, and c = 1.
 */
import type { ComplexNumber, Stretch } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { type Grading, relaxation } from './grading.ts'

/** A line of the lattice that runs through a layer to the wall behind it. */
export interface Line {
  /** The layer's thickness. */
  readonly cells: number
  /** The refractive index along the line. */
  readonly index: number
  /** The weights of the solver's first derivative. */
  readonly stencil: readonly number[]
  /** Whether H lies between the nodes. */
  readonly isStaggered: boolean
  readonly wall: 'electric' | 'magnetic'
  /** The step of a leapfrog, or 0 for a scheme that follows the layer's memory closely. */
  readonly step: number
}

/** A plane wave, or an evanescent field if k exceeds the index times ω. */
export interface Wave {
  readonly omega: number
  /** The wave number along the layer. */
  readonly k: number
  readonly polarisation: 'TE' | 'TM'
}

interface Term {
  readonly node: number
  readonly weight: number
}

/** Wide stencils carry further fields that die within a cell or two, so gain is judged this many cells from the face. */
const CLEARANCE = 2
/** A gain below this share of the admittance is round-off. */
const NEGLIGIBLE = 1e-10

function stretchAt(stretch: Stretch, omega: number, step: number): ComplexNumber {
  const { sigma, kappa, alpha } = stretch
  if (step === 0) return complex.plus([kappa, 0], complex.over([sigma, 0], [alpha, -omega]))
  const { settled, exponent } = relaxation(stretch, step)
  const kept = complex.polar(Math.exp(-exponent), 2 * Math.asin(Math.min(1, (omega * step) / 2)))
  const memory = complex.over([-settled * Math.expm1(-exponent), 0], complex.minus([1, 0], kept))
  return complex.inverse(complex.plus([1 / kappa, 0], memory))
}

/** A complex symmetric band matrix, of which the lower half is kept. */
class BandMatrix {
  private readonly re: Float64Array
  private readonly im: Float64Array

  constructor(
    private readonly size: number,
    private readonly reach: number,
  ) {
    this.re = new Float64Array(size * (reach + 1))
    this.im = new Float64Array(size * (reach + 1))
  }

  at(row: number, column: number): ComplexNumber {
    return [this.re[this.place(row, column)], this.im[this.place(row, column)]]
  }

  add(row: number, column: number, value: ComplexNumber, factor: number): void {
    this.re[this.place(row, column)] += factor * value[0]
    this.im[this.place(row, column)] += factor * value[1]
  }

  /** Gaussian elimination of all unknowns but the first few. */
  reduceTo(kept: number): void {
    const { re, im } = this
    for (let last = this.size - 1; last >= kept; last--) {
      const [first, pivot] = [Math.max(0, last - this.reach), complex.inverse(this.at(last, last))]
      for (let row = first; row < last; row++) {
        const ratio = complex.times(this.at(last, row), pivot)
        for (let column = first; column <= row; column++) {
          const from = this.place(last, column)
          const to = this.place(row, column)
          re[to] -= ratio[0] * re[from] - ratio[1] * im[from]
          im[to] -= ratio[0] * im[from] + ratio[1] * re[from]
        }
      }
    }
  }

  private place(row: number, column: number): number {
    return row * (this.reach + 1) + row - column
  }
}

/** The derivative of E at each point of H, as weights on the nodes. Nodes beyond the wall are images. */
function derivatives(line: Line, wall: number, size: number): { position: number; terms: Term[] }[] {
  const offset = line.isStaggered ? 0.5 : 0
  const parity = line.wall === 'electric' ? -1 : 1
  return Array.from({ length: line.isStaggered ? wall : wall + 1 }, (_, n) => {
    const position = n + offset
    const terms = line.stencil
      .flatMap((weight, m) =>
        [1, -1].map((side) => ({ node: position + side * (m + 1 - offset), weight: side * weight })),
      )
      .map(({ node, weight }) => (node > wall ? { node: 2 * wall - node, weight: parity * weight } : { node, weight }))
    return { position, terms: terms.filter(({ node }) => node >= 0 && node < size) }
  })
}

/** Gives the admittance matrix of the first `kept` nodes of a line whose layer begins at node `face`. */
function admittance(line: Line, face: number, kept: number): (grading: Grading, wave: Wave) => BandMatrix {
  const { cells, index, stencil, isStaggered, step } = line
  const wall = face + cells
  const size = line.wall === 'electric' ? wall : wall + 1
  const rows = derivatives(line, wall, size)
  const shareAt = (position: number): number => (position === wall ? 0.5 : 1)
  return (grading, { omega, k, polarisation }) => {
    const matrix = new BandMatrix(size, 2 * stencil.length - Number(isStaggered))
    const perCell = (position: number, hasNormalField: boolean): ComplexNumber => {
      const depth = Math.max(0, position - face) / cells
      const normal = hasNormalField ? complex.over([(k * k) / index, 0], [grading.damping(depth), -omega]) : [0, 0]
      return complex.times([normal[0], normal[1] - index * omega], stretchAt(grading.stretch(depth), omega, step))
    }
    for (let node = 0; node < size; node++) matrix.add(node, node, perCell(node, polarisation === 'TE'), shareAt(node))
    for (const { position, terms } of rows) {
      const inverse = complex.scaled(complex.inverse(perCell(position, polarisation === 'TM')), shareAt(position))
      for (const row of terms)
        for (const column of terms)
          if (column.node <= row.node) matrix.add(row.node, column.node, inverse, row.weight * column.weight)
    }
    matrix.reduceTo(kept)
    return matrix
  }
}

/** Tells whether a layer gives energy to an evanescent field. Where E and H share the nodes, its checkerboard twin counts too. */
export function gainTest(line: Line): (grading: Grading, wave: Wave) => boolean {
  const kept = line.isStaggered ? 1 : 2
  const admittanceOf = admittance(line, kept - 1 + CLEARANCE, kept)
  return (grading, wave) => {
    const matrix = admittanceOf(grading, wave)
    const [first, last] = [matrix.at(0, 0), matrix.at(kept - 1, kept - 1)]
    const between = line.isStaggered ? 0 : matrix.at(1, 0)[0]
    const leastPower = (first[0] + last[0]) / 2 - Math.hypot((first[0] - last[0]) / 2, between)
    return leastPower < -NEGLIGIBLE * complex.modulus(first)
  }
}

/** The share of a travelling wave's amplitude that a layer reflects, on the second-order Yee lattice. */
export function reflection(line: Line, grading: Grading, wave: Wave): number {
  const total = admittance({ ...line, stencil: [1], isStaggered: true }, 0, 1)(grading, wave).at(0, 0)
  const whole = line.index * wave.omega
  const across = Math.sqrt(whole ** 2 - wave.k ** 2)
  const shunt = wave.polarisation === 'TE' ? across ** 2 / whole : whole
  // The node on the face belongs half to the layer.
  const layer = complex.plus(total, [0, shunt / 2])
  const matched: ComplexNumber = [(shunt / across) * Math.sqrt(1 - across ** 2 / 4), 0]
  return complex.modulus(complex.over(complex.minus(matched, layer), complex.plus(matched, layer)))
}
