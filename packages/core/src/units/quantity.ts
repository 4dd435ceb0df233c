/**
 * A bare number in the simulation's unit system, or a number with a unit, such as `'130 eV/nm^2'`. A rate, an angular
 * frequency or an energy may be written `'2π × 5 MHz'` or `'2pi*5 MHz'`.
 */
export type Quantity<Unit extends string = string> =
  number | `${number} ${Unit}` | `${number} a.u.` | `${'2π × ' | '2pi*'}${number} ${Unit}`

/** A length, such as `'0.5 nm'`. */
export type Length = Quantity<
  `${'' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm' | 'c' | 'k'}m` | 'Å' | 'angstrom' | 'bohr'
>

/** A time, such as `'15 fs'`. */
export type Time = Quantity<`${'' | 'a' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm'}s`>

/** An energy, such as `'2 eV'`, or kT as `'50 mK'`. In the GHz-ns system, also hf as `'5 GHz'` and ħω as `'1 rad/ns'`. */
export type Energy = Quantity<
  | `${'' | 'a' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm' | 'k' | 'M'}${'eV' | 'J' | 'K'}`
  | `${'' | 'k' | 'M' | 'G' | 'T'}Hz`
  | `rad/${string}`
  | 'hartree'
  | 'Ha'
  | 'Ry'
>
