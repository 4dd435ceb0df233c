/** The local part of the Kohn–Sham potential (Kohn and Sham 1965): electrostatics, cores, exchange and correlation. */
import { blockOf, type Interval, orbitalsOf, PsiluxError } from '@psilux/core'
import {
  boxOf,
  type Complex,
  type ComplexView,
  type Expr,
  ifLess,
  type Kernel,
  kernel,
  type Program,
  sqrt,
  total,
  type View,
} from '@psilux/kernels'
import { pauli, Range, SPINOR_LACKS, type Space, spinDensity, spinorBox, type Term } from '@psilux/matter'
import type { Poisson } from '@psilux/numerics'
import { ExchangeCorrelation } from './exchange-correlation.ts'
import type { Functional } from './functionals.ts'
import { Cores } from './ions/cores.ts'
import type { Ion } from './ions/ion.ts'

/** All that electrons are in, and how they interact. */
export interface Cluster {
  readonly space: Space
  readonly poisson: Poisson
  readonly functional: Functional
  readonly jellium: View
  readonly ions: readonly Ion[]
  readonly hasSpin: boolean
}

/** The energies that belong to a mean field. */
export interface FieldEnergies {
  /** Of all charges, ions and jellium included. */
  readonly electrostatic: number
  readonly exchangeCorrelation: number
  /** Of the electrons in the short-range local potential of the ions. */
  readonly cores: number
  /** Of the electrons in the whole mean field, as the Hamiltonian counts it. */
  readonly counted: number
}

/** The kernels that sum some orbitals into the density, and spinors into the magnetisation too if it has arrays. */
export function gather(
  space: Space,
  psi: Complex,
  count: number,
  weight: Expr,
  [density, ...moments]: readonly View[],
): Kernel[] {
  const all = kernel(blockOf(space.box, count), [density.sum(psi.abs2().times(weight))])
  if (moments.length === 0) return [all]
  const spin = spinDensity(psi as ComplexView)
  return [
    all,
    kernel(
      spinorBox(space, count),
      moments.map((moment, d) => moment.sum(spin[d].times(weight))),
    ),
  ]
}

export class MeanField {
  readonly cores: Cores
  /** The density, and for spinors the three components of ψ†σψ. */
  readonly densities: readonly View[]
  /** An electron's energy in the field of all charges. */
  readonly electrostatic: View
  /** v, and for spinors the b of b·σ. */
  readonly potentials: readonly View[]
  /** From the densities to {@link electrostatic}, and from both to the potentials. */
  readonly programs: Readonly<Record<'electrostatics' | 'potentials', Program>>
  private readonly exchange: ExchangeCorrelation

  constructor(private readonly cluster: Cluster) {
    const { space, poisson, functional, jellium, ions, hasSpin } = cluster
    const { engine, units } = space.context
    const arrays = (): View[] => Array.from({ length: hasSpin ? 4 : 1 }, () => space.array())
    this.cores = new Cores(space, ions, jellium)
    this.densities = arrays()
    this.potentials = arrays()
    this.electrostatic = space.array()
    const [density, ...magnetisation] = this.densities
    const [scalar, ...vector] = this.potentials
    const strength = units.elementaryCharge ** 2 / units.epsilon0
    this.exchange = new ExchangeCorrelation(space, functional, density, magnetisation)
    this.programs = {
      electrostatics: engine.program(
        poisson.solve(density.minus(this.cores.charge), (solution) => [
          this.electrostatic.set(solution.times(strength)),
        ]),
      ),
      potentials: engine.program(
        this.exchange.potential(({ potential, field }) => [
          scalar.set(potential.plus(this.electrostatic).plus(this.cores.potential)),
          ...vector.map((part, d) => part.set(field[d])),
        ]),
      ),
    }
  }

  /** Makes the potentials follow the densities. */
  update(): void {
    this.programs.electrostatics.run()
    this.programs.potentials.run()
  }

  /** The range of the potential as it is now. For set-up. */
  range(): Interval {
    const [scalar, ...vector] = this.potentials.map((part) => part.read(this.cluster.space.nodes))
    const range = new Range()
    for (let n = 0; n < scalar.length; n++)
      range.include(scalar[n], vector.length > 0 ? Math.hypot(vector[0][n], vector[1][n], vector[2][n]) : 0)
    return range
  }

  /** The potentials as a term that never changes them. */
  frozen(space: Space, spectrum: Interval): Term {
    const [potential, ...vector] = this.potentials
    if (vector.length === 0) return { potential, spectrum, lacks: {} }
    return {
      potential,
      spectrum,
      lacks: SPINOR_LACKS,
      apply: (psi) => ({ before: [], value: pauli(space, vector, psi) }),
    }
  }

  /** The same as a term that follows the orbitals of a space. If checked, it stops the run on leaving its bounds. */
  following(space: Space, spectrum: Interval, isChecked: boolean): Term {
    const { engine, units } = space.context
    const frozen = this.frozen(space, spectrum)
    const [scalar, ...vector] = this.potentials
    const split = vector.length > 0 ? sqrt(total(vector.map((part) => part.times(part)))) : 0
    const outside = engine.scalar()
    const beyond = ifLess(spectrum.upper, scalar.plus(split), 1, ifLess(scalar.minus(split), spectrum.lower, 1, 0))
    const check = engine.program(isChecked ? [kernel(space.nodes, [outside.sum(beyond)])] : [])
    return {
      ...frozen,
      lacks: { ...frozen.lacks, linear: 'its electrons interact' },
      refresher: (psi) => {
        const program = engine.program(gather(space, psi, orbitalsOf(psi), space.occupation, this.densities))
        return () => {
          program.run()
          this.update()
          check.run()
          if (outside.data[0] === 0) return
          throw new PsiluxError({
            code: 'diverged',
            problem: `The Kohn–Sham potential has left the range from ${units.format(spectrum.lower, 'energy')} to ${units.format(spectrum.upper, 'energy')}, for which the time step was chosen.`,
            remedy: 'Take a shorter step; if the electrons are driven that hard, refine the grid.',
          })
        }
      },
    }
  }

  /** Builds the function that measures the energies, as of the last update. */
  energies(): () => FieldEnergies {
    const { space } = this.cluster
    const { cores, densities, potentials } = this
    const sums = space.context.engine.array(boxOf(4))
    const values = [
      densities[0].minus(cores.charge).times(this.electrostatic).times(0.5),
      this.exchange.energy,
      densities[0].times(cores.potential),
      total(densities.map((density, n) => density.times(potentials[n]))),
    ]
    const program = space.context.engine.program([
      kernel(
        space.nodes,
        values.map((value, n) => sums.slice(0, n).sum(value)),
      ),
    ])
    return () => {
      program.run()
      const [spread, exchangeCorrelation, local, counted] = sums.data.map((sum) => sum * space.grid.cellVolume)
      return { electrostatic: spread + cores.repulsion(), exchangeCorrelation, cores: local, counted }
    }
  }
}
