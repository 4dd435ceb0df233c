/** The nine dispersion formulas of the refractiveindex.info database (Polyanskiy 2024). Wavelengths are in µm. */

/** n from the coefficients, which are padded with zeros. */
type Formula = (c: readonly number[], wavelength: number) => number

/** The most coefficients that a formula takes. */
export const MOST_COEFFICIENTS = 17

/** A term with a zero factor is absent, even where its denominator vanishes. */
const term = (factor: number, rest: number): number => (factor === 0 ? 0 : factor * rest)

function pairs(c: readonly number[], from: number, value: (second: number) => number): number {
  let sum = 0
  for (let at = from; at < MOST_COEFFICIENTS; at += 2) sum += term(c[at], value(c[at + 1]))
  return sum
}

/** Each formula by its number, with the most coefficients that it reads. */
export const FORMULAS: ReadonlyMap<number, readonly [most: number, index: Formula]> = new Map<
  number,
  [number, Formula]
>([
  [1, [17, (c, w) => Math.sqrt(1 + c[0] + pairs(c, 1, (b) => w ** 2 / (w ** 2 - b ** 2)))]],
  [2, [17, (c, w) => Math.sqrt(1 + c[0] + pairs(c, 1, (b) => w ** 2 / (w ** 2 - b)))]],
  [3, [17, (c, w) => Math.sqrt(c[0] + pairs(c, 1, (power) => w ** power))]],
  [
    4,
    [
      17,
      (c, w) => {
        const pole = (at: number): number => term(c[at], w ** c[at + 1] / (w ** 2 - c[at + 2] ** c[at + 3]))
        return Math.sqrt(c[0] + pole(1) + pole(5) + pairs(c, 9, (power) => w ** power))
      },
    ],
  ],
  [5, [11, (c, w) => c[0] + pairs(c, 1, (power) => w ** power)]],
  [6, [11, (c, w) => 1 + c[0] + pairs(c, 1, (b) => 1 / (b - w ** -2))]],
  [
    7,
    [
      6,
      (c, w) =>
        c[0] + c[1] / (w ** 2 - 0.028) + c[2] / (w ** 2 - 0.028) ** 2 + c[3] * w ** 2 + c[4] * w ** 4 + c[5] * w ** 6,
    ],
  ],
  [
    8,
    [
      4,
      (c, w) => {
        const refraction = c[0] + term(c[1], w ** 2 / (w ** 2 - c[2])) + c[3] * w ** 2
        return Math.sqrt((1 + 2 * refraction) / (1 - refraction))
      },
    ],
  ],
  [
    9,
    [
      6,
      (c, w) => Math.sqrt(c[0] + term(c[1], 1 / (w ** 2 - c[2])) + term(c[3], (w - c[4]) / ((w - c[4]) ** 2 + c[5]))),
    ],
  ],
])
