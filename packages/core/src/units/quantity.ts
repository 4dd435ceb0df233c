/** A bare number in the simulation's unit system, or a number with a unit, such as `'130 eV/nm^2'`. */
export type Quantity<Unit extends string = string> = number | `${number} ${Unit}` | `${number} a.u.`

/** A length, such as `'0.5 nm'`. */
export type Length = Quantity<
  `${'' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm' | 'c' | 'k'}m` | 'Å' | 'angstrom' | 'bohr'
>

/** A time, such as `'15 fs'`. */
export type Time = Quantity<`${'' | 'a' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm'}s`>

/** An energy, such as `'2 eV'`. */
export type Energy = Quantity<
  `${'' | 'a' | 'f' | 'p' | 'n' | 'u' | 'µ' | 'μ' | 'm' | 'k' | 'M'}${'eV' | 'J'}` | 'hartree' | 'Ha' | 'Ry'
>
