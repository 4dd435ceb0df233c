/** The bound singlets of two electrons, by restarted Lanczos iterations within each symmetry. Atomic units. */

import { brief, PsiluxError } from '@psilux/core'
import { type Box, type ComplexView, kernel, type Program, sizeOf } from '@psilux/kernels'
import { addTo, dot, irregular, lanczos, plainVectors } from '@psilux/numerics'
import { isSameSector } from '../angular/channels.ts'
import type { AtomicHamiltonian } from '../hamiltonian/atomic-hamiltonian.ts'
import type { Space } from '../hamiltonian/space.ts'
import { isOutlying, requireFit } from './orbitals.ts'

/** A real state on a part of the space, packed as that part is read. */
export interface BoundState {
  readonly energy: number
  readonly box: Box
  readonly values: ArrayLike<number>
}

interface Singlet extends BoundState {
  readonly values: Float64Array
}

const PRODUCTS = 150
const MOST_RESTARTS = 200
/** ‖Hψ − Eψ‖ over the width of the spectrum. */
const RESIDUAL = 1e-12

export class Singlets {
  private readonly sectors: { readonly box: Box; readonly found: Singlet[]; taken: number }[]
  private readonly levels: Singlet[] = []
  private readonly vector: ComplexView
  private readonly multiply: Program
  private readonly clear: Program

  /** Takes the space of one atom, its bare Hamiltonian, and the energy of the ion's ground state. */
  constructor(
    private readonly space: Space,
    private readonly hamiltonian: AtomicHamiltonian,
    private readonly threshold: number,
  ) {
    const { channels, basis, engine, model } = space
    const starts = channels.flatMap((channel, n) => (n > 0 && isSameSector(channel, channels[n - 1]) ? [] : [n]))
    this.sectors = starts
      .map((from, n) => [from, starts[n + 1] ?? channels.length] as const)
      .sort(([a], [b]) => channels[a].L - channels[b].L)
      .map((range) => ({
        box: space.part({ channels: range, first: basis.inner, second: basis.inner }),
        found: [],
        taken: 0,
      }))
    this.vector = engine.complexArray(space.part(), space.layout)
    this.multiply = engine.program(
      hamiltonian.apply(this.vector, (h) => space.share.set(h.times(1 / model.scales.energy))),
    )
    this.clear = engine.program([kernel(space.part(), [this.vector.re.set(0)])])
  }

  find(level: number): BoundState {
    while (this.levels.length <= level) {
      // The ground state has no node, and so no angular momentum.
      const open = this.levels.length === 0 ? this.sectors.slice(0, 1) : this.sectors
      for (const { box, found, taken } of open) if (found.length === taken) found.push(this.lowest(box, found))
      const next = open.reduce((a, b) => (b.found[b.taken].energy < a.found[a.taken].energy - 1e-9 ? b : a))
      const state = next.found[next.taken]
      requireFit(String(this.levels.length), state.energy < this.threshold, this.outlying(state))
      next.taken++
      this.levels.push(state)
    }
    return this.levels[level]
  }

  private outlying({ values }: Singlet): number {
    const { basis } = this.space
    const nodes = basis.inner[1] - basis.inner[0]
    return 2 * values.reduce((sum, value, n) => sum + (isOutlying(basis, n % nodes) ? value ** 2 : 0), 0)
  }

  private lowest(box: Box, lower: readonly Singlet[]): Singlet {
    const { hamiltonian, space } = this
    const width = (hamiltonian.spectrum.upper - hamiltonian.spectrum.lower) / space.model.scales.energy
    this.clear.run()
    const bare = (vector: Float64Array): Float64Array => {
      this.vector.re.write(vector, box)
      this.multiply.run()
      return space.share.re.read(box)
    }
    // Measured from the top of the spectrum, so that what is projected out, or is not symmetric, lies there at zero.
    const product = (vector: Float64Array, image: Float64Array): void => {
      image.set(bare(vector))
      addTo(image, -width, vector)
      for (const { values } of lower) addTo(image, -dot(values, image), values)
    }
    // Every image is symmetric under exchange to the bit, and so is all that is built from one.
    const state = bare(irregular(sizeOf(box)))
    const improve = lanczos(plainVectors(state.length), product, PRODUCTS)
    for (let restart = 0; ; restart++) {
      const { residual, ...found } = improve(state)
      if (residual <= RESIDUAL * width) return { energy: found.lower + width, box, values: state }
      if (restart < MOST_RESTARTS) continue
      throw new PsiluxError({
        code: 'not-converged',
        problem: `A level of the two electrons still has a residual of ${brief(residual, 2)} hartree.`,
        remedy: 'Ask for fewer levels, or use a smaller radius or larger elements.',
      })
    }
  }
}
