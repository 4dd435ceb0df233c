import { boxOf, type Engine, type View } from '@psilux/kernels'

/** A vector for each ion, as its components along x, y and z. */
export type IonVectors = readonly Float64Array[]

/** The vectors in a flat array, as views of it. */
export const vectorsIn = (flat: Float64Array): IonVectors =>
  Array.from({ length: flat.length / 3 }, (_, ion) => flat.subarray(3 * ion, 3 * (ion + 1)))

export const zeroVectors = (ions: number): IonVectors => vectorsIn(new Float64Array(3 * ions))

/** A vector for each ion that kernels read or write. */
export class KernelVectors {
  readonly array: View
  readonly vectors: IonVectors

  constructor(engine: Engine, ions: number) {
    this.array = engine.array(boxOf(3 * ions))
    this.vectors = vectorsIn(this.array.data as Float64Array)
  }

  component(ion: number, direction: number): View {
    return this.array.slice(0, 3 * ion + direction)
  }
}
