import type { OptionKit, Part, Position, Quantity, Schema } from '@psilux/core'
import { type Solid, solidContract } from '@psilux/core'
import { either, isFunction } from '../either.ts'

/** Free carriers: they add −ωₚ²/(ω² + iγω) to the relative permittivity. */
export interface DrudePole {
  /** ωₚ, an angular frequency. */
  readonly plasma: Quantity
  /** γ, an angular frequency. Default: 0. */
  readonly damping?: Quantity
}

/** A resonance: it adds Δε ω₀²/(ω₀² − ω² − iγω) to the relative permittivity. */
export interface LorentzPole {
  /** Δε */
  readonly strength: number
  /** ω₀, an angular frequency. */
  readonly resonance: Quantity
  /** γ, an angular frequency. Default: 0. */
  readonly damping?: Quantity
}

/** An isotropic medium and where it is. Where media overlap, the later one counts. */
export interface Medium {
  /** A solid such as `sphere(…)`, or a function that says whether a point lies in it. Default: everywhere. */
  readonly inside?: Part<Solid> | ((position: Position) => boolean)
  /** The relative permittivity, at least 1; with poles, that at infinite frequency. It may be graded. Default: 1. */
  readonly epsilon?: number | ((position: Position) => number)
  /** The relative permeability, at least 1. Default: 1. */
  readonly mu?: number
  /** The conductivity, such as `'1e5 S/m'`, or `'perfect'`. Default: 0. */
  readonly conductivity?: Quantity | 'perfect'
  /** Any number of Drude poles. */
  readonly drude?: DrudePole | readonly DrudePole[]
  /** Any number of Lorentz poles. */
  readonly lorentz?: LorentzPole | readonly LorentzPole[]
  /** χ⁽³⁾ in D = ε₀(ε + χ⁽³⁾|E|²)E, such as `'2e-22 m^2/V^2'`. Default: 0. */
  readonly kerr?: Quantity
}

/** A term weight/(resonance² − ω² − i damping ω) of the relative permittivity. */
export interface Pole {
  readonly weight: number
  readonly resonance: number
  readonly damping: number
}

/** A medium in the simulation's units. */
export interface Material {
  readonly inside?: Solid | ((position: Position) => boolean)
  readonly epsilon: number | ((position: Position) => number)
  readonly mu: number
  /** Infinity in a perfect conductor. */
  readonly conductivity: number
  readonly poles: readonly Pole[]
  readonly kerr: number
}

export const VACUUM: Material = { epsilon: 1, mu: 1, conductivity: 0, poles: [], kerr: 0 }

/** The schema of a {@link Medium}. */
export function mediumSchema(kit: OptionKit): Schema<Material> {
  const { z, object, quantity, callback, list, part } = kit
  const damping = quantity('angular frequency', 'non-negative').default(0)
  const frequency = quantity('angular frequency', 'positive')
  const perfect = z.unknown().transform(() => Infinity)
  return object({
    inside: either(kit, isFunction, callback<(position: Position) => boolean>(), part(solidContract)).optional(),
    epsilon: either(kit, isFunction, callback<(position: Position) => number>(), z.number().min(1)).default(1),
    mu: z.number().min(1).default(1),
    conductivity: either(
      kit,
      (given) => given === 'perfect',
      perfect,
      quantity('conductivity', 'non-negative'),
    ).default(0),
    drude: list(object({ plasma: frequency, damping })).default([]),
    lorentz: list(object({ strength: z.number().positive(), resonance: frequency, damping })).default([]),
    kerr: quantity('m^2/V^2', 'non-negative').default(0),
  })
    .transform(({ drude, lorentz, ...rest }) => ({
      ...rest,
      poles: [
        ...drude.map(({ plasma, damping }) => ({ weight: plasma ** 2, resonance: 0, damping })),
        ...lorentz.map(({ strength, resonance, damping }) => ({
          weight: strength * resonance ** 2,
          resonance,
          damping,
        })),
      ],
    }))
    .refine(
      ({ conductivity, epsilon, mu, poles, kerr }) =>
        conductivity < Infinity || (epsilon === 1 && mu === 1 && poles.length + kerr === 0),
      'No field enters a perfect conductor, so it takes no other property',
    )
}

/** What a solver may or may not support. */
export type MediumFeature = keyof typeof FEATURES

/** How to tell that a material has each feature. */
export const FEATURES = {
  permittivity: ({ epsilon }: Material): boolean => epsilon !== 1,
  permeability: ({ mu }: Material): boolean => mu !== 1,
  conductivity: ({ conductivity }: Material): boolean => conductivity > 0 && conductivity < Infinity,
  'perfect conductivity': ({ conductivity }: Material): boolean => conductivity === Infinity,
  poles: ({ poles }: Material): boolean => poles.length > 0,
  'Kerr effect': ({ kerr }: Material): boolean => kerr > 0,
}

/** Whether a material is uniform and linear, without loss or dispersion. */
export const isPlain = (material: Material): material is Material & { epsilon: number } =>
  typeof material.epsilon === 'number' && material.conductivity + material.poles.length + material.kerr === 0

/** What the poles add to the relative permittivity at an angular frequency. */
export function susceptibility(poles: readonly Pole[], omega: number): { re: number; im: number } {
  const sum = { re: 0, im: 0 }
  for (const { weight, resonance, damping } of poles) {
    const [detuning, loss] = [resonance ** 2 - omega ** 2, damping * omega]
    sum.re += (weight * detuning) / (detuning ** 2 + loss ** 2)
    sum.im += (weight * loss) / (detuning ** 2 + loss ** 2)
  }
  return sum
}
