import type { Units } from '@psilux/core'

/** The Bohr radius and the Hartree energy in a unit system. Their product is e²/4πε₀. */
export function atomicUnits({ hbar, electronMass, elementaryCharge, epsilon0 }: Units): {
  bohr: number
  hartree: number
} {
  const bohr = (4 * Math.PI * epsilon0 * (hbar / elementaryCharge) ** 2) / electronMass
  return { bohr, hartree: (hbar / bohr) ** 2 / electronMass }
}
