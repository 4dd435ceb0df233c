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
  let [peak, square] = [0, 0]
  let last = [0, 0]
  for (const piece of pieces) {
    const [real, imaginary] = valuesIn(piece)
    for (const [n, value] of real.entries()) {
      const size = Math.hypot(value, imaginary[n])
      peak = Math.max(peak, size)
      square += size * size
      if (size > 0.01 * peak) last = [value, imaginary[n]]
    }
  }
  const [c, s] = last.map((part) => part / (Math.sqrt(weight * square) * Math.hypot(last[0], last[1])))
  for (const piece of pieces) {
    const [real, imaginary] = valuesIn(piece)
    re.write(
      real.map((a, n) => a * c + imaginary[n] * s),
      piece,
    )
    im?.write(
      real.map((a, n) => imaginary[n] * c - a * s),
      piece,
    )
  }
  return new ComplexView(re, im ?? engine.scalar().arrange(box.lo.map(() => null)))
}
