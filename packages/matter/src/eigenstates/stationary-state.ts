import { type Hamiltonian, piecesOf } from '@psilux/core'
import { type Box, ComplexView, type Engine, sizeOf, type View } from '@psilux/kernels'

/** Reproducible noise between −½ and ½ (Park and Miller 1988). */
export function noise(seed: number): () => number {
  let state = seed
  return () => {
    state = (state * 48271) % 2147483647
    return state / 2147483647 - 0.5
  }
}

/** Scales a vector in place to a state of norm 1 that is real and positive in its last lobe. A real one has no `im`. */
export function stationaryState(
  [re, im]: readonly View[],
  { box, weight }: Pick<Hamiltonian, 'box' | 'weight'>,
  engine: Engine,
): ComplexView {
  const pieces = piecesOf(box)
  const valuesIn = (piece: Box): Float64Array[] => [re.read(piece), im?.read(piece) ?? new Float64Array(sizeOf(piece))]
  // Squared moduli: the largest, their sum, and the last value that is not small beside the largest.
  let [peak, sum, lastRe, lastIm] = [0, 0, 0, 0]
  for (const piece of pieces) {
    const [real, imaginary] = valuesIn(piece)
    for (let n = 0; n < real.length; n++) {
      const square = real[n] * real[n] + imaginary[n] * imaginary[n]
      sum += square
      if (square > peak) peak = square
      if (square <= 1e-4 * peak) continue
      lastRe = real[n]
      lastIm = imaginary[n]
    }
  }
  const [c, s] = [lastRe, lastIm].map((part) => part / (Math.sqrt(weight * sum) * Math.hypot(lastRe, lastIm)))
  for (const piece of pieces) {
    const [real, imaginary] = valuesIn(piece)
    for (let n = 0; n < real.length; n++) {
      const before = real[n]
      real[n] = before * c + imaginary[n] * s
      imaginary[n] = imaginary[n] * c - before * s
    }
    re.write(real, piece)
    im?.write(imaginary, piece)
  }
  return new ComplexView(re, im ?? engine.scalar().arrange(box.lo.map(() => null)))
}
