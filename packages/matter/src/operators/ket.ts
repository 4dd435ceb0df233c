import { type ComplexNumber, refuse } from '@psilux/core'
import { type ComplexArray, complex, dot } from '@psilux/numerics'
import { checkedDimensions, requireIndex, sharedDimensions } from './dimensions.ts'
import { checksumOf } from './sparse.ts'

/** A real number or a pair `[re, im]` as a pair. Anything else is refused. */
export function finiteComplex(given: unknown, what: string): ComplexNumber {
  const pair = typeof given === 'number' ? [given, 0] : given
  if (Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite)) return [pair[0], pair[1]]
  return refuse(`${what} is not a finite number.`, 'Give a real number, or a pair [re, im].', 'invalid-option', {
    value: given,
  })
}

/** A state vector |ψ⟩. It never changes: each method returns a new one. */
export class Ket {
  /** The number of states of each factor of its space. The last factor's index runs fastest. */
  readonly dimensions: readonly number[]
  /** The real parts of its components. Never write to them. */
  readonly re: Float64Array
  /** The imaginary parts. */
  readonly im: Float64Array

  /** From its components, each real or `[re, im]`, or from the two lists of their parts. It is not normalised for you. */
  constructor(components: ArrayLike<number | ComplexNumber> | ComplexArray, dimensions?: readonly number[]) {
    if (typeof components !== 'object' || components === null)
      refuse('A ket is made from a list of components.', 'For example, new Ket([1, [0, 1]]).')
    if ('re' in components) {
      this.re = Float64Array.from(components.re)
      this.im = Float64Array.from(components.im)
      if (this.re.length !== this.im.length || !this.re.every(Number.isFinite) || !this.im.every(Number.isFinite))
        refuse('The components of a ket are not all finite.', 'Give a real and an imaginary part for each state.')
    } else {
      const pairs = Array.from(components, (component, n) => finiteComplex(component, `Component ${n} of a ket`))
      this.re = Float64Array.from(pairs, ([re]) => re)
      this.im = Float64Array.from(pairs, ([, im]) => im)
    }
    this.dimensions = checkedDimensions(dimensions ?? this.re.length, this.re.length)
    Object.freeze(this)
  }

  /** The number of states of its space. */
  get size(): number {
    return this.re.length
  }

  /** What a checkpoint knows it by. */
  get fingerprint(): string {
    return `a ket of ${this.size} states with the checksum ${checksumOf(this.re, this.im)}`
  }

  /** The component ⟨index|ψ⟩. */
  at(index: number): ComplexNumber {
    requireIndex(index, this.size, 'component')
    return [this.re[index], this.im[index]]
  }

  /** The sum, which is not normalised. */
  plus(other: Ket): Ket {
    const dimensions = this.dimensionsWith(other, 'A sum of kets')
    return new Ket(
      { re: this.re.map((part, n) => part + other.re[n]), im: this.im.map((part, n) => part + other.im[n]) },
      dimensions,
    )
  }

  /** The difference. */
  minus(other: Ket): Ket {
    this.dimensionsWith(other, 'A difference of kets')
    return this.plus(other.times(-1))
  }

  /** Its product with a real number or a pair `[re, im]`. */
  times(factor: number | ComplexNumber): Ket {
    const [x, y] = finiteComplex(factor, 'The factor of a ket')
    const { re, im } = this
    return new Ket(
      { re: re.map((part, n) => x * part - y * im[n]), im: im.map((part, n) => x * part + y * re[n]) },
      this.dimensions,
    )
  }

  /** ⟨this|other⟩ */
  overlap(other: Ket): ComplexNumber {
    this.dimensionsWith(other, 'An overlap')
    return [dot(this.re, other.re) + dot(this.im, other.im), dot(this.re, other.im) - dot(this.im, other.re)]
  }

  /** √⟨ψ|ψ⟩ */
  norm(): number {
    return Math.sqrt(complex.modulus(this.overlap(this)))
  }

  /** The same state with the norm 1. */
  normalised(): Ket {
    const norm = this.norm()
    if (norm === 0) refuse('The ket is zero, which is no state.', 'Give it a component that is not zero.')
    return this.times(1 / norm)
  }

  /** The same components, on a space with these factors. */
  withDimensions(dimensions: readonly number[]): Ket {
    return new Ket(this, dimensions)
  }

  /** Its components as pairs `[re, im]`. */
  toArray(): ComplexNumber[] {
    return Array.from(this.re, (re, n) => [re, this.im[n]])
  }

  private dimensionsWith(other: Ket, what: string): readonly number[] {
    if (!(other instanceof Ket)) refuse(`${what} needs two kets.`, 'Make one with "states", or with new Ket([…]).')
    return sharedDimensions(this.dimensions, other.dimensions, what)
  }
}
