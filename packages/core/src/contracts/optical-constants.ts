/** A material's measured response, as an importer hands it to a fit. */
export interface OpticalConstants {
  /** Where it comes from, for messages. */
  readonly name: string
  /** The shortest and the longest vacuum wavelength at which it is known, in metres. */
  readonly range: readonly [shortest: number, longest: number]
  /** The same for k, where that is known over less. Beyond it k counts as 0. */
  readonly absorptionRange?: readonly [shortest: number, longest: number]
  /** For a table of n, the wavelengths of its rows, in metres and ascending. */
  readonly rows?: readonly number[]
  /** n and k at a vacuum wavelength in metres. ε = (n + ik)², and k ≥ 0 absorbs. */
  index(wavelength: number): readonly [n: number, k: number]
}
