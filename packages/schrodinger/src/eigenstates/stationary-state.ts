import type { Hamiltonian } from '@psilux/core'
import { ComplexView, type Engine, forEachCell, type View } from '@psilux/kernels'

/** Reproducible noise between −½ and ½ (Park and Miller 1988). */
export function noise(seed: number): () => number {
  let state = seed
  return () => {
    state = (state * 48271) % 2147483647
    return state / 2147483647 - 0.5
  }
}

/** Scales a vector in place to a state of norm 1 that is real and positive in its last lobe. A real one has no `im`. */
export function stationaryState([re, im]: readonly View[], { box, weight }: Hamiltonian, engine: Engine): ComplexView {
  const [real, imaginary] = [re.read(box), im?.read(box)]
  const sizes = real.map((value, n) => Math.hypot(value, imaginary?.[n] ?? 0))
  const peak = sizes.reduce((most, size) => Math.max(most, size), 0)
  const last = sizes.findLastIndex((size) => size > 0.01 * peak)
  const length = Math.sqrt(weight * sizes.reduce((sum, size) => sum + size * size, 0)) * sizes[last]
  const [c, s] = [real[last] / length, (imaginary?.[last] ?? 0) / length]
  let n = 0
  forEachCell(box, (index) => {
    const [a, b] = [real[n], imaginary?.[n] ?? 0]
    re.data[re.positionOf(index)] = a * c + b * s
    if (im) im.data[im.positionOf(index)] = b * c - a * s
    n++
  })
  return new ComplexView(re, im ?? engine.scalar().arrange(box.lo.map(() => null)))
}
