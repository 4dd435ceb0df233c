/**
 * The scattered wave anywhere outside a closed surface, by Green's theorem (Chen):
 *
 *     ψ(r) = ∮ (ψ ∂ₙG − G ∂ₙψ) dS,   f(r̂) = −C ∮ exp(−ik r̂·r′)(∂ₙψ + ik r̂·n ψ) dS,
 *
 * where ψ → f exp(ikr)/r^((d − 1)/2) in d dimensions. Waves that come from outside, such as an absorber's echo, add nothing.
 */
import { type ComplexNumber, DIRECTIONS } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { type ComplexArray, complex, gaussLegendre } from '@psilux/numerics'
import { farFactor, GREEN } from './green.ts'
import { endsAlong, type Face } from './surface.ts'

/** A face with ψ and its outward derivative on its nodes, with z fastest. */
export interface FaceWave {
  readonly face: Face
  readonly value: ComplexArray
  readonly slope: ComplexArray
}

type Vector = readonly number[]

export class OutgoingWave {
  /** The axes that the grid has. */
  private readonly axes: readonly number[]

  constructor(
    private readonly faces: readonly FaceWave[],
    private readonly k: number,
  ) {
    this.axes = [...new Set(faces.map(({ face }) => face.normal))]
  }

  /** ψ at a point outside the surface. */
  at(point: Vector): ComplexNumber {
    const green = GREEN[this.axes.length - 1]
    let sum: ComplexNumber = [0, 0]
    for (const { face, value, slope } of this.faces) {
      const { box, coordinates, weights, normal, side } = face
      let n = 0
      forEachCell(box, (index) => {
        const offset = DIRECTIONS.map((d) => coordinates[d][index[d] - box.lo[d]] - point[d])
        const area = DIRECTIONS.reduce((product, d) => product * weights[d][index[d] - box.lo[d]], 1)
        const distance = Math.hypot(...offset)
        const [g, radial] = green(this.k, distance)
        const dipole = complex.scaled(
          complex.times(radial, [value.re[n], value.im[n]]),
          (side * offset[normal]) / distance,
        )
        sum = complex.plus(
          sum,
          complex.scaled(complex.minus(dipole, complex.times(g, [slope.re[n], slope.im[n]])), area),
        )
        n++
      })
    }
    return sum
  }

  /** f along a unit vector. */
  amplitude(direction: Vector): ComplexNumber {
    const { k } = this
    let sum: ComplexNumber = [0, 0]
    for (const { face, value, slope } of this.faces) {
      const [xs, ys, zs] = face.coordinates.map((line, d) =>
        line.map((coordinate, n) => complex.polar(face.weights[d][n], -k * direction[d] * coordinate)),
      )
      const outward = k * face.side * direction[face.normal]
      // One of the three lines has a single node, so the other two are the rows and the columns.
      const [single, rows, columns] = [
        [xs, ys, zs],
        [ys, xs, zs],
        [zs, xs, ys],
      ][face.normal]
      for (const [row, factor] of rows.entries()) {
        let [re, im] = [0, 0]
        for (let column = 0, n = row * columns.length; column < columns.length; column++, n++) {
          const real = slope.re[n] - outward * value.im[n]
          const imaginary = slope.im[n] + outward * value.re[n]
          re += real * columns[column][0] - imaginary * columns[column][1]
          im += real * columns[column][1] + imaginary * columns[column][0]
        }
        sum = complex.minus(sum, complex.times(complex.times(single[0], factor), [re, im]))
      }
    }
    return complex.times(farFactor(k, this.axes.length), sum)
  }

  /** ∮|f|² over all directions, by a rule that is exact for all that a source of the surface's size can send out. */
  get total(): number {
    return this.directions().reduce(
      (sum, { direction, weight }) => sum + weight * complex.modulus(this.amplitude(direction)) ** 2,
      0,
    )
  }

  /** What a plane wave along a unit vector loses, by the optical theorem. */
  extinction(direction: Vector): number {
    return complex.over(this.amplitude(direction), farFactor(this.k, this.axes.length))[1] / this.k
  }

  private directions(): { direction: Vector; weight: number }[] {
    const { axes, faces } = this
    const vector = (...parts: number[]): Vector => DIRECTIONS.map((d) => parts[axes.indexOf(d)] ?? 0)
    if (axes.length === 1) return [-1, 1].map((side) => ({ direction: vector(side), weight: 1 }))
    const across = axes.map((axis) => {
      const [low, high] = endsAlong(
        faces.map(({ face }) => face),
        axis,
      )
      return high - low
    })
    const degree = Math.ceil((this.k * Math.hypot(...across)) / 2) + 4
    const rings = axes.length === 2 ? [{ node: 0.5, weight: 0.5 }] : gaussLegendre(degree)
    return rings.flatMap(({ node, weight }) => {
      const [z, radius] = [2 * node - 1, 2 * Math.sqrt(node * (1 - node))]
      return Array.from({ length: 2 * degree }, (_, n) => ({
        direction: vector(...complex.polar(radius, (Math.PI * n) / degree), z),
        weight: (2 * Math.PI * weight) / degree,
      }))
    })
  }
}
