/**
 * Moving ions on the edges of a vector potential that varies in space. Each is its spread charge, with the weights on
 * the edges that carry exactly that charge from node to node (Esirkepov 2001). The same weights sample A and its curl.
 */
import type { MatterLinks } from '@psilux/core'
import { boxOf, type Expr, kernel, type Program, type View } from '@psilux/kernels'
import { edgesOf, type Space, type VectorPotential } from '@psilux/matter'
import { Footprint } from './footprint.ts'
import type { Ion } from './ion.ts'
import type { Profile } from './profile.ts'
import type { Shape } from './species.ts'

/** The share of a displacement that the edge after a node carries. Its slope is approximate: no curl needs it. */
function onEdges({ reach, slope }: Profile, spacing: number): Profile {
  const value = (distance: number): number => {
    let sum = 0
    for (let behind = distance; behind > -reach; behind -= spacing) sum += spacing * slope(behind)
    return sum
  }
  return { reach: reach + spacing, value, slope: (distance) => slope(distance + spacing / 2) }
}

export class IonEdges {
  /** A and B at each ion, as of the last {@link sample}. */
  readonly potential: Float64Array
  readonly magneticField: Float64Array
  private readonly footprints: readonly Footprint[]
  /** By ion and direction: weights that add up to 1. */
  private readonly shapes: readonly (readonly Shape[])[]
  private readonly measure: Program | undefined

  /** Uniform drives in the field count only if its time is set, which this never does. */
  constructor(
    private readonly space: Space,
    ions: readonly Ion[],
    field: VectorPotential,
  ) {
    const { grid, context } = space
    const [potential, curl] = [0, 1].map(() => context.engine.array(boxOf(3 * ions.length)))
    this.potential = potential.data as Float64Array
    this.magneticField = curl.data as Float64Array
    this.shapes = ions.map(({ species: { charge, valence } }) =>
      grid.axes.map(({ direction, spacing }) =>
        charge.map(({ factor, profiles }) => ({
          factor: (factor * grid.cellVolume) / valence,
          profiles: profiles.with(direction, onEdges(profiles[direction], spacing)),
        })),
      ),
    )
    this.footprints = ions.map((ion, n) => new Footprint(space, ion, this.shapes[n]))
    const sums = this.footprints.flatMap((footprint, n) =>
      grid.axes.map((axis) => {
        const d = axis.direction
        const [next, last] = [(d + 1) % 3, (d + 2) % 3]
        const weighted = (along?: number): Expr =>
          footprint.of(this.shapes[n][d], 'slope', along).re.times(field.along(axis))
        return kernel(edgesOf(space, axis), [
          potential.slice(0, 3 * n + d).sum(weighted()),
          curl.slice(0, 3 * n + next).add(weighted(last).negate()),
          curl.slice(0, 3 * n + last).add(weighted(next)),
        ])
      }),
    )
    if (field.varies) this.measure = context.engine.program([kernel(curl.box, [curl.set(0)]), ...sums])
  }

  sample(positions: ArrayLike<number>): void {
    if (!this.measure) return
    for (let n = 0; n < this.footprints.length; n++) this.footprints[n].moveTo(positions, 3 * n)
    this.measure.run()
  }

  /** The program that adds three dipole changes for each ion to a port, where the ions were last sampled. */
  depositor(changes: View, links: readonly MatterLinks[]): Program {
    return this.space.context.engine.program(
      this.footprints.flatMap((footprint, n) =>
        links.map(({ direction: d, box, dipoleChange }) =>
          kernel(box, [dipoleChange.add(footprint.of(this.shapes[n][d]).re.times(changes.slice(0, 3 * n + d)))]),
        ),
      ),
    )
  }
}
