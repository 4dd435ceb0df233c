/**
 * Separable Gaussian pseudopotentials (Goedecker, Teter and Hutter 1996; Hartwigsen, Goedecker and Hutter 1998):
 *
 *     V = −Z erf(r/√2 r₀)/r + exp(−r²/2r₀²) Σₖ Cₖ (r/r₀)²ᵏ + Σ |pᵢˡ Yₗₘ⟩ hᵢⱼˡ ⟨pⱼˡ Yₗₘ|,   pᵢˡ ∝ rˡ⁺²ⁱ exp(−r²/2rₗ²).
 *
 * The LDA parameters are those of the second paper. The PBE ones are Krack's (2005), and for sodium those of CP2K's
 * one-electron potential.
 */

/** The parameters of a Goedecker–Teter–Hutter pseudopotential, always in atomic units, as tables print them. */
export interface Pseudopotential {
  /** The ion's charge: the number of valence electrons. */
  readonly valence: number
  /** The radius of the local part. */
  readonly radius: number
  /** C₁ to C₄, as far as there are any. */
  readonly coefficients: readonly number[]
  /** The non-local part for s, p and d in turn. */
  readonly channels?: readonly {
    /** The radius of its projectors. */
    readonly radius: number
    /** The upper triangle of h, row by row: `[[h11, h12], [h22]]`. */
    readonly strengths: readonly (readonly number[])[]
  }[]
}

type Channel = readonly [radius: number, ...rows: (readonly number[])[]]

const gth = (
  valence: number,
  [radius, ...coefficients]: readonly number[],
  ...channels: Channel[]
): Pseudopotential => ({
  valence,
  radius,
  coefficients,
  channels: channels.map(([radius, ...strengths]) => ({ radius, strengths })),
})

/** The elements that come built in, with the mass of their commonest isotope in daltons. */
export const ELEMENTS: Readonly<Record<string, { mass: number; lda: Pseudopotential; pbe: Pseudopotential }>> = {
  H: {
    mass: 1.007825032,
    lda: gth(1, [0.2, -4.1802368, 0.72507482]),
    pbe: gth(1, [0.2, -4.17890044, 0.72446331]),
  },
  C: {
    mass: 12,
    lda: gth(4, [0.34883045, -8.5137711, 1.22843203], [0.30455321, [9.52284179]]),
    pbe: gth(4, [0.33847124, -8.80367398, 1.33921085], [0.30257575, [9.62248665]]),
  },
  N: {
    mass: 14.003074,
    lda: gth(5, [0.28917923, -12.23481988, 1.76640728], [0.25660487, [13.55224272]]),
    pbe: gth(5, [0.28379051, -12.41522559, 1.86809592], [0.255405, [13.63026257]]),
  },
  O: {
    mass: 15.99491462,
    lda: gth(6, [0.24762086, -16.58031797, 2.39570092], [0.22178614, [18.26691718]]),
    pbe: gth(6, [0.2445543, -16.6672148, 2.48731132], [0.22095592, [18.33745811]]),
  },
  Na: {
    mass: 22.98976928,
    lda: gth(
      1,
      [0.88550938, -1.23886713],
      [0.6611039, [1.84727135, -0.22540903], [0.58200362]],
      [0.85711928, [0.47113258]],
    ),
    pbe: gth(
      1,
      [0.87948364, -1.16444467],
      [0.6705358, [1.86827773, -0.22540116], [0.63725384]],
      [0.86099184, [0.6138487]],
    ),
  },
}
