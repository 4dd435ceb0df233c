/** Physical constants in SI, from CODATA 2018. */
export const SI = {
  c: 299_792_458,
  hbar: 6.626_070_15e-34 / (2 * Math.PI),
  elementaryCharge: 1.602_176_634e-19,
  electronMass: 9.109_383_701_5e-31,
  epsilon0: 8.854_187_812_8e-12,
  boltzmann: 1.380_649e-23,
  dalton: 1.660_539_066_6e-27,
} as const

/** The Bohr radius in metres. Derived, so that ħ, m, e and 4πε₀ are 1 in atomic units to round-off. */
export const BOHR: number = (4 * Math.PI * SI.epsilon0 * SI.hbar ** 2) / (SI.electronMass * SI.elementaryCharge ** 2)

/** The Hartree energy in joules. */
export const HARTREE: number = SI.hbar ** 2 / (SI.electronMass * BOHR ** 2)
