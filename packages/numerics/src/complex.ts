import type { ComplexNumber } from '@psilux/core'

/** Many complex numbers, as the list of their real parts and that of their imaginary parts. */
export interface ComplexArray {
  /** The real parts. */
  readonly re: Float64Array
  /** The imaginary parts. */
  readonly im: Float64Array
}

/** Arithmetic on {@link ComplexNumber}s, for set-up and analysis. Kernels have `Complex`. */
export interface ComplexArithmetic {
  /** A real or complex number, as a complex one. */
  of(value: number | ComplexNumber): ComplexNumber
  /** modulus × exp(i·angle) */
  polar(modulus: number, angle: number): ComplexNumber
  /** a + b */
  plus(a: ComplexNumber, b: ComplexNumber): ComplexNumber
  /** a − b */
  minus(a: ComplexNumber, b: ComplexNumber): ComplexNumber
  /** ab */
  times(a: ComplexNumber, b: ComplexNumber): ComplexNumber
  /** a/b */
  over(a: ComplexNumber, b: ComplexNumber): ComplexNumber
  /** a times a real factor. */
  scaled(a: ComplexNumber, factor: number): ComplexNumber
  /** 1/a */
  inverse(a: ComplexNumber): ComplexNumber
  /** The complex conjugate. */
  conjugate(a: ComplexNumber): ComplexNumber
  /** |a| */
  modulus(a: ComplexNumber): number
  /** The root whose real part is not negative. */
  sqrt(a: ComplexNumber): ComplexNumber
}

/** Arithmetic on pairs `[re, im]`, as in `complex.times([0, 1], z)`. */
export const complex: ComplexArithmetic = {
  of: (value) => (Array.isArray(value) ? (value as ComplexNumber) : [value as number, 0]),
  polar: (modulus, angle) => [modulus * Math.cos(angle), modulus * Math.sin(angle)],
  plus: (a, b) => [a[0] + b[0], a[1] + b[1]],
  minus: (a, b) => [a[0] - b[0], a[1] - b[1]],
  times: (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]],
  over: (a, b) => complex.times(a, complex.inverse(b)),
  scaled: (a, factor) => [a[0] * factor, a[1] * factor],
  inverse: ([re, im]) => [re / (re * re + im * im), -im / (re * re + im * im)],
  conjugate: (a) => [a[0], -a[1]],
  modulus: (a) => Math.hypot(a[0], a[1]),
  sqrt([re, im]) {
    const large = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2)
    if (large === 0) return [0, 0]
    return re >= 0 ? [large, im / (2 * large)] : [Math.abs(im) / (2 * large), im < 0 ? -large : large]
  },
}
