/** The Coulomb energy of all charges, ½∫(n − n₊)v with −∇²v = (e²/ε₀)(n − n₊) (Hartree 1928). */
import type { LocalTermOf } from './term.ts'

export const hartree: LocalTermOf = ({ space, poisson }, { densities: [density], positiveCharge, electrostatic }) => {
  const { elementaryCharge, epsilon0 } = space.context.units
  const excess = density.minus(positiveCharge)
  return {
    part: 'electrostatic',
    update: poisson.solve(excess, (solution) => [electrostatic.set(solution.times(elementaryCharge ** 2 / epsilon0))]),
    potential: electrostatic,
    energyDensity: excess.times(electrostatic).times(0.5),
  }
}
