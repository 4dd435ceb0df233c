/**
 * The modes within the span of some snapshots of a field, from the snapshots one step later (Schmid 2010). The algebra is
 * done on sketches, which add the field's values with random signs into a few bins (Clarkson and Woodruff 2013).
 */
import { addTo, type ComplexArray, dot } from '@psilux/numerics'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { randomNumbers } from './kicks.ts'

/** The most snapshots that are kept: two for each mode. */
export const CAPACITY = 500
const BINS = 1200
/** A snapshot that adds less than this share of itself to the span is dropped. */
const NEGLIGIBLE = 1e-8

/** A field that one step multiplies by exp(−i turn − decay). */
export interface Ritz {
  readonly turn: number
  readonly decay: number
  /** By how much it misses that, relative to its size. */
  residual(): number
  field(): ComplexArray
}

/** target += Σ weight × vector */
export function superpose(
  target: Float64Array,
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
): Float64Array {
  for (const [n, vector] of vectors.entries()) addTo(target, weights[n], vector)
  return target
}

function sketchOf(field: Float64Array): Float64Array {
  if (field.length <= BINS) return field.slice()
  const [sketch, random] = [new Float64Array(BINS), randomNumbers()]
  for (const value of field) {
    const draw = Math.floor(2 * BINS * random())
    sketch[draw >> 1] += draw & 1 ? value : -value
  }
  return sketch
}

export class Snapshots {
  private readonly fields: Float64Array[] = []
  /** Orthonormal sketches, what one step adds to each, and how each is made of the fields. */
  private readonly basis: Float64Array[] = []
  private readonly changes: Float64Array[] = []
  private readonly recipes: Float64Array[] = []

  get size(): number {
    return this.fields.length
  }

  /** Takes a field and the same one step later. Returns the share of it that lay outside the span. */
  add(field: Float64Array, next: Float64Array): number {
    const sketch = sketchOf(field)
    const change = superpose(sketchOf(next), [sketch], [-1])
    const recipe = new Float64Array(this.size + 1)
    recipe[this.size] = 1
    const whole = Math.sqrt(dot(sketch, sketch))
    for (let pass = 0; pass < 2; pass++) {
      const overlaps = this.basis.map((known) => -dot(known, sketch))
      superpose(sketch, this.basis, overlaps)
      superpose(change, this.changes, overlaps)
      superpose(recipe, this.recipes, overlaps)
    }
    const rest = Math.sqrt(dot(sketch, sketch))
    if (!(rest > NEGLIGIBLE * whole)) return 0
    this.fields.push(field)
    this.basis.push(sketch.map((value) => value / rest))
    this.changes.push(change.map((value) => value / rest))
    this.recipes.push(recipe.map((value) => value / rest))
    return rest / whole
  }

  /** The step's eigenvectors within the span, one of each conjugate pair. */
  modes(): Ritz[] {
    const { basis, changes, recipes, fields } = this
    if (fields.length === 0) return []
    const step = new Matrix(basis.map((row) => changes.map((column) => dot(row, column))))
    const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(step)
    const made = (of: readonly Float64Array[], weights: ArrayLike<number>): Float64Array =>
      superpose(new Float64Array(of[of.length - 1].length), of, weights)
    return realEigenvalues.flatMap((a, n) => {
      const b = imaginaryEigenvalues[n]
      if (!(b > 0)) return []
      // These make the eigenvector of a + ib; that of a − ib is its conjugate.
      const [re, im] = [eigenvectorMatrix.getColumn(n), eigenvectorMatrix.getColumn(n + 1).map((value) => -value)]
      const residual = (): number => {
        const [x, y] = [made(basis, re), made(basis, im)]
        const misses = [superpose(made(changes, re), [x, y], [-a, -b]), superpose(made(changes, im), [x, y], [b, -a])]
        return Math.sqrt((dot(misses[0], misses[0]) + dot(misses[1], misses[1])) / (dot(x, x) + dot(y, y)))
      }
      return {
        turn: Math.atan2(b, 1 + a),
        decay: -Math.log1p(2 * a + a * a + b * b) / 2,
        residual,
        field: () => ({ re: made(fields, made(recipes, re)), im: made(fields, made(recipes, im)) }),
      }
    })
  }
}
