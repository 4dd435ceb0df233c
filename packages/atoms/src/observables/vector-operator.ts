import type { ComplexView, Kernel } from '@psilux/kernels'
import { Complex, kernel } from '@psilux/kernels'
import { CHANNEL, rangeOf, type Space, type Use } from '../hamiltonian/space.ts'

/** Σ f(r) v·n over the electrons within the radius, for a uniform vector v. On a line, f takes the signed coordinate. */
export class VectorOperator {
  readonly vector: ReturnType<Space['vector']>

  constructor(
    private readonly space: Space,
    private readonly radial: (r: number) => number,
  ) {
    this.vector = space.vector()
  }

  apply(psi: ComplexView, use: Use): Kernel[] {
    const { space } = this
    const { basis, share } = space
    const nodes = [0, basis.size] as const
    const values = basis.positions.map(([r], node) => (basis.shares[node] > 0 ? this.radial(r) : 0))
    const couplings = space.runs.map((run) => {
      const factors = space.table(rangeOf(run), nodes, (a, node) => [run.values[a - run.first] * values[node], 0])
      const term = psi.shift(CHANNEL, run.offset).times(factors).times(this.vector.component(run.q))
      return kernel(space.part({ channels: rangeOf(run), first: nodes }), share.add(term))
    })
    return [kernel(space.part(), share.set(new Complex(0))), ...couplings, ...space.finish(use)]
  }
}
