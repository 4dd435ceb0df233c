/** The local part of the Kohn–Sham potential (Kohn and Sham 1965), as the sum of its terms. */
import { DIRECTIONS, type Interval } from '@psilux/core'
import { boxOf, kernel, type Program, total, type View } from '@psilux/kernels'
import type { IonVectors } from './ions/vectors.ts'
import { ewald } from './terms/ewald.ts'
import { exchangeCorrelation } from './terms/exchange-correlation.ts'
import { hartree } from './terms/hartree.ts'
import { jellium } from './terms/jellium.ts'
import { localIons } from './terms/local-ions.ts'
import type { Cluster, Fields, LocalTerm, LocalTermOf } from './terms/term.ts'

const TERMS: readonly LocalTermOf[] = [exchangeCorrelation, hartree, jellium, localIons, ewald]

export class MeanField implements Fields {
  readonly densities: readonly View[]
  readonly positiveCharge: View
  readonly electrostatic: View
  readonly potential: View
  /** The b of b·σ, for spinors. */
  readonly spinField: readonly View[] | undefined
  private readonly terms: readonly LocalTerm[]
  private readonly programs: Readonly<Record<'draw' | 'electrostatics' | 'potentials', Program>>

  constructor(private readonly cluster: Cluster) {
    const { space, hasSpin } = cluster
    const { engine } = space.context
    this.densities = Array.from({ length: hasSpin ? 4 : 1 }, () => space.array())
    this.positiveCharge = space.array()
    this.electrostatic = space.array()
    this.potential = space.array()
    this.spinField = hasSpin ? DIRECTIONS.map(() => space.array()) : undefined
    const terms = TERMS.map((termOf) => termOf(cluster, this))
    const updates = (isElectrostatic: boolean) =>
      terms.flatMap(({ part, update = [] }) => ((part === 'electrostatic') === isElectrostatic ? update : []))
    const sums = [
      this.potential.set(total(terms.flatMap(({ potential }) => potential ?? []))),
      ...(this.spinField ?? []).map((sum, d) => sum.set(total(terms.flatMap(({ spinField }) => spinField?.[d] ?? [])))),
    ]
    this.terms = terms
    this.programs = {
      draw: engine.program([
        kernel(space.nodes, [this.positiveCharge.set(0)]),
        ...terms.flatMap(({ draw = [] }) => draw),
      ]),
      electrostatics: engine.program(updates(true)),
      potentials: engine.program([...updates(false), kernel(space.nodes, sums)]),
    }
    this.programs.draw.run()
  }

  moveIons(positions: IonVectors): void {
    let hasMoved = false
    for (const term of this.terms) hasMoved = term.moveIons?.(positions) || hasMoved
    if (hasMoved) this.programs.draw.run()
  }

  /** Makes the electrostatic energy follow the densities, which is all that forces need. */
  updateElectrostatics(): void {
    this.programs.electrostatics.run()
  }

  /** Makes the potentials follow the densities. */
  update(): void {
    this.programs.electrostatics.run()
    this.programs.potentials.run()
  }

  /** The range of the potential as it stands. For set-up. */
  range(): Interval {
    const [potential, ...field] = [this.potential, ...(this.spinField ?? [])].map((part) =>
      part.read(this.cluster.space.nodes),
    )
    let [lower, upper] = [Infinity, -Infinity]
    for (let node = 0; node < potential.length; node++) {
      const splitting = field.length > 0 ? Math.hypot(field[0][node], field[1][node], field[2][node]) : 0
      lower = Math.min(lower, potential[node] - splitting)
      upper = Math.max(upper, potential[node] + splitting)
    }
    return { lower, upper }
  }

  /** Builds the function that measures the parts of the energy, as of the last update. */
  energies(): () => Record<LocalTerm['part'], number> {
    const { terms } = this
    const { nodes, grid, context } = this.cluster.space
    const sums = context.engine.array(boxOf(terms.length))
    const integrals = terms.flatMap(({ energyDensity }, n) =>
      energyDensity ? sums.slice(0, n).sum(energyDensity) : [],
    )
    const program = context.engine.program([kernel(nodes, integrals)])
    return () => {
      program.run()
      const parts = { electrostatic: 0, exchangeCorrelation: 0, external: 0 }
      for (const [n, term] of terms.entries())
        parts[term.part] += sums.data[n] * grid.cellVolume + (term.energy?.() ?? 0)
      return parts
    }
  }

  /** The energy of the electrons in the potential, as the sum of their levels counts it. For set-up. */
  expectation(): number {
    const { nodes, grid, context } = this.cluster.space
    const sum = context.engine.scalar()
    const products = [this.potential, ...(this.spinField ?? [])].map((part, n) => part.times(this.densities[n]))
    context.engine.program([kernel(nodes, [sum.sum(total(products))])]).run()
    return sum.data[0] * grid.cellVolume
  }

  /** Builds the functions that add each term's forces. */
  forces(): ((forces: IonVectors) => void)[] {
    return this.terms.flatMap((term) => term.forces?.() ?? [])
  }
}
