/** Complex numbers in JavaScript, for set-up. */
import type { ComplexNumber } from '@psilux/core'

export const plus = ([a, b]: ComplexNumber, [c, d]: ComplexNumber): ComplexNumber => [a + c, b + d]
export const minus = ([a, b]: ComplexNumber, [c, d]: ComplexNumber): ComplexNumber => [a - c, b - d]
export const times = ([a, b]: ComplexNumber, [c, d]: ComplexNumber): ComplexNumber => [a * c - b * d, a * d + b * c]
export const scaled = ([a, b]: ComplexNumber, factor: number): ComplexNumber => [a * factor, b * factor]
export const conjugate = ([a, b]: ComplexNumber): ComplexNumber => [a, -b]
export const modulus = ([a, b]: ComplexNumber): number => Math.hypot(a, b)
export const inverse = ([a, b]: ComplexNumber): ComplexNumber => [a / (a * a + b * b), -b / (a * a + b * b)]
export const complexOf = (value: number | ComplexNumber): ComplexNumber =>
  Array.isArray(value) ? (value as ComplexNumber) : [value as number, 0]
