/** How fast a state on a grid beats, from the moments of its energy. */
import type { Propagator } from '@psilux/core'
import { type Complex, type ComplexView, kernel } from '@psilux/kernels'
import type { OwnBeats } from '../evolution/accurate-step.ts'
import type { GridHamiltonian } from './hamiltonians/grid-hamiltonian.ts'
import { summed } from './observables/sums.ts'
import type { Space } from './space.ts'

/** The gap above a bound state is up to about this many times its kinetic energy: 3 in a box, and 1 for hydrogen. */
const GAP = 3
/** A state whose energy is spread by less than this share of its kinetic energy counts as stationary. */
const STATIONARY = 0.1

/** `isStirred` if something of unknown frequency acts on it, to which it answers at its own transitions. */
export function beatsOf(
  hamiltonian: GridHamiltonian,
  psi: ComplexView,
  space: Space,
  propagator: Propagator,
  isStirred: boolean,
): OwnBeats {
  const { engine, units } = space.context
  hamiltonian.setTime(0)
  hamiltonian.refresher(psi)()
  const moments = (applied: Parameters<typeof summed>[1]): { mean: number; spread: number } => {
    const values = (result: Complex) => [psi.abs2(), psi.conjugate().times(result).re, result.abs2()]
    const [norm, first, second] = Array.from(summed(engine, applied, values)())
    const mean = norm > 0 ? first / norm : 0
    return {
      mean: mean / units.hbar,
      spread: norm > 0 ? Math.sqrt(Math.max(0, second / norm - mean ** 2)) / units.hbar : 0,
    }
  }
  const ofPotential = (): ReturnType<typeof moments> => {
    const { before, value } = hamiltonian.potential(psi)
    return moments((use) => [...before, kernel(space.blockBox(psi), use(value))])
  }
  const { mean, spread } = moments((use) => hamiltonian.apply(psi, use))
  const isSplit = propagator.needs.splittable !== undefined
  if (!isStirred && !isSplit) return { own: spread, mean }
  const potential = ofPotential()
  const kinetic = mean - potential.mean
  if (isStirred && spread < STATIONARY * kinetic) return { own: GAP * kinetic, mean }
  // A split step is exact where the potential is flat.
  return { own: isSplit ? Math.min(spread, potential.spread) : spread, mean }
}
