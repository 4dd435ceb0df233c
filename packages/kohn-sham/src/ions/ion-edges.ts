/**
 * Moving ions on the edges of a vector potential that varies in space. Each is its spread charge, with the weights on
 * the edges that carry exactly that charge from node to node (Esirkepov 2001). The same weights sample A and its curl.
 */
import { DIRECTIONS, type MatterLinks } from '@psilux/core'
import { type Expr, kernel, type Program } from '@psilux/kernels'
import type { EdgePotential, OrbitalSpace } from '@psilux/matter'
import { Footprint } from './footprint.ts'
import type { Ion } from './ion.ts'
import type { Profile } from './profile.ts'
import type { Shape } from './species.ts'
import { type IonVectors, KernelVectors } from './vectors.ts'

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
  readonly potential: IonVectors
  readonly magneticField: IonVectors
  private readonly footprints: readonly Footprint[]
  /** By ion and direction: weights that add up to 1. */
  private readonly shapes: readonly (readonly Shape[])[]
  private readonly measure: Program | undefined

  /** Uniform drives in the field count only if its time is set, which this never does. */
  constructor(
    private readonly space: OrbitalSpace,
    ions: readonly Ion[],
    private readonly field: EdgePotential,
  ) {
    const { grid, context } = space
    const [potential, curl] = [0, 1].map(() => new KernelVectors(context.engine, ions.length))
    this.potential = potential.vectors
    this.magneticField = curl.vectors
    this.shapes = ions.map(({ species: { charge, valence } }) =>
      grid.axes.map(({ direction, spacing }) =>
        charge.map(({ factor, profiles }) => ({
          factor: (factor * grid.cellVolume) / valence,
          profiles: profiles.with(direction, onEdges(profiles[direction], spacing)),
        })),
      ),
    )
    this.footprints = ions.map((ion, index) => new Footprint(space, ion, this.shapes[index]))
    const sums = this.footprints.flatMap((footprint, ion) =>
      grid.axes.map((axis) => {
        const d = axis.direction
        const [next, last] = [(d + 1) % 3, (d + 2) % 3]
        const weighted = (along?: number): Expr =>
          footprint.of(this.shapes[ion][d], 'slope', along).re.times(field.along(axis))
        return kernel(field.edges(axis), [
          potential.component(ion, d).sum(weighted()),
          curl.component(ion, next).add(weighted(last).negate()),
          curl.component(ion, last).add(weighted(next)),
        ])
      }),
    )
    if (field.varies || field.links.length > 0)
      this.measure = context.engine.program([kernel(curl.array.box, [curl.array.set(0)]), ...sums])
  }

  sample(positions: IonVectors): void {
    if (!this.measure) return
    for (let ion = 0; ion < this.footprints.length; ion++) this.footprints[ion].moveTo(positions[ion])
    this.measure.run()
    for (const potential of this.potential) for (const d of DIRECTIONS) potential[d] += this.field.gaugedAway(d)
  }

  /** The program that adds each ion's change of dipole to a port, where the ions were last sampled. */
  depositor(changes: KernelVectors, links: readonly MatterLinks[]): Program {
    return this.space.context.engine.program(
      this.footprints.flatMap((footprint, ion) =>
        links.map(({ direction: d, box, dipoleChange }) =>
          kernel(box, [dipoleChange.add(footprint.of(this.shapes[ion][d]).re.times(changes.component(ion, d)))]),
        ),
      ),
    )
  }
}
