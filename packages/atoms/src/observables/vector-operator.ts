import type { ComplexView, Kernel } from '@psilux/kernels'
import { Complex, kernel } from '@psilux/kernels'
import { CHANNEL, rangeOf, type Space, type UniformVector, type Use } from '../hamiltonian/space.ts'

/** Σ f(r) v·n for a uniform vector v. On a line, f takes the signed coordinate. Beyond the radius it keeps its value there. */
export class VectorOperator {
  readonly vector: UniformVector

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
    const values = basis.positions.map(([r]) => this.radial(Math.max(-basis.radius, Math.min(r, basis.radius))))
    const couplings = space.runs.map((run) => {
      const factors = space.table(rangeOf(run), nodes, (a, node) => [run.values[a - run.first] * values[node], 0])
      const term = psi.shift(CHANNEL, run.offset).times(factors).times(this.vector.component(run.q))
      return kernel(space.part({ channels: rangeOf(run), first: nodes }), share.add(term))
    })
    return [kernel(space.part(), share.set(new Complex(0))), ...couplings, ...space.finish(use)]
  }
}

/** The same along an axis. */
export function alongAxis(space: Space, direction: number, radial: (r: number) => number): VectorOperator {
  const operator = new VectorOperator(space, radial)
  operator.vector.set((other) => Number(other === direction))
  return operator
}
