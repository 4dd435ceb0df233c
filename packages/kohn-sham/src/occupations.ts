import { bisect } from '@psilux/numerics'

/** Levels that the Fermi function fills to less than this share stay empty, and the rest is scaled up to match. */
const FAINT = 1e-4
/** Occupations this close are made equal, so that propagators may mix the orbitals of a shell. */
const ALIKE = 1e-7

/** The electrons in each of some levels, by Fermi and Dirac at a temperature given as an energy. */
export function fermiOccupations(
  energies: readonly number[],
  electrons: number,
  capacity: number,
  smearing: number,
): number[] {
  const filled = (fermi: number): number[] =>
    energies.map((energy) => {
      const share = (1 / (1 + Math.exp((energy - fermi) / smearing)) - FAINT) / (1 - 2 * FAINT)
      return capacity * Math.min(1, Math.max(0, share))
    })
  const count = (fermi: number): number => filled(fermi).reduce((a, b) => a + b, 0)
  // In a gap, every Fermi level gives the same count. Its middle gives whole numbers.
  const [low, high] = [energies[0] - 20 * smearing, energies[energies.length - 1] + 20 * smearing]
  const [bottom, top] = [1 - 1e-12, 1 + 1e-12].map((factor) =>
    bisect((fermi) => count(fermi) < factor * electrons, low, high),
  )
  return filled((bottom + top) / 2)
}

/** The same with each run of nearly equal occupations at its mean. */
export function evened(occupations: readonly number[]): number[] {
  const runs: number[][] = []
  for (const value of occupations) {
    const run = runs.at(-1)
    if (run && Math.abs(run[0] - value) < ALIKE) run.push(value)
    else runs.push([value])
  }
  return runs.flatMap((run) => run.map(() => run[0] + run.reduce((sum, value) => sum + value - run[0], 0) / run.length))
}

/** The entropy of some occupations, in units of Boltzmann's constant. */
export function entropy(occupations: readonly number[], capacity: number): number {
  const term = (share: number): number => (share > 0 ? -share * Math.log(share) : 0)
  return occupations.reduce((sum, value) => sum + capacity * (term(value / capacity) + term(1 - value / capacity)), 0)
}
