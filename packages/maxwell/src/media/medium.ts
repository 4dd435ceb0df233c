import {
  type ComplexNumber,
  DIRECTIONS,
  type MediumResponse,
  mediumResponseContract,
  type OptionKit,
  type Part,
  type Position,
  type Quantity,
  type Schema,
  type Solid,
  solidContract,
} from '@psilux/core'
import { complex } from '@psilux/numerics'
import { either, isFunction } from '../either.ts'
import { Dynamics } from './dynamics.ts'
import { conduction, kerrEffect, pole } from './responses.ts'
import { fastestDecay, fastestMode } from './step-limits.ts'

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

/** A medium and where it is. Where media overlap, the later one counts. */
export interface Medium {
  /** A solid such as `sphere(…)`, a function that says whether a point lies in it, or several. Default: everywhere. */
  readonly inside?:
    | Part<Solid>
    | ((position: Position) => boolean)
    | readonly (Part<Solid> | ((position: Position) => boolean))[]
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
  /** Any number of further responses, such as those of a plugin. They add to all the above. */
  readonly response?: Part<MediumResponse> | readonly Part<MediumResponse>[]
}

/** A medium in the simulation's units. */
export interface Material {
  readonly inside?: readonly (Solid | ((position: Position) => boolean))[]
  readonly epsilon: number | ((position: Position) => number)
  readonly mu: number
  /** Whether it is a perfect conductor. */
  readonly isPerfect: boolean
  readonly responses: readonly Dynamics[]
  /** Whether it has memory, and may still be put in series with its neighbour in a cut cell. */
  readonly isLayered: boolean
}

/** Whether the real part of a response's susceptibility is nowhere negative, over twelve decades round its own rates. */
function isDielectric(dynamics: Dynamics): boolean {
  const alone = { epsilon: 1, responses: [dynamics] }
  const pace = fastestDecay(alone) + fastestMode(alone, 0, 'all') || 1
  const frequencies = Array.from({ length: 241 }, (_, n) => pace * 10 ** (n / 20 - 8))
  return DIRECTIONS.every((d) => frequencies.every((omega) => dynamics.response.susceptibility(omega, d)[0] >= 0))
}

/** Makes a material, and checks the equations of its responses. */
export function materialOf(
  medium: Pick<Material, 'inside' | 'epsilon' | 'mu'> & { readonly responses: readonly MediumResponse[] },
): Material {
  const responses = medium.responses.map((response) => new Dynamics(response))
  const remembering = responses.filter(({ names }) => names.length > 0)
  const mayLayer = (one: Dynamics): boolean =>
    one.response.smoothing ? one.response.smoothing === 'layered' : isDielectric(one)
  return { ...medium, responses, isPerfect: false, isLayered: remembering.length > 0 && remembering.every(mayLayer) }
}

export const VACUUM: Material = materialOf({ epsilon: 1, mu: 1, responses: [] })

/** The schema of a {@link Medium}. */
export function mediumSchema(kit: OptionKit): Schema<Material> {
  const { z, object, quantity, callback, list, part } = kit
  const damping = quantity('angular frequency', 'non-negative').default(0)
  const frequency = quantity('angular frequency', 'positive')
  const perfect = z.unknown().transform(() => Infinity)
  return object({
    inside: list(either(kit, isFunction, callback<(position: Position) => boolean>(), part(solidContract))).optional(),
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
    response: list(part(mediumResponseContract)).default([]),
  })
    .transform(({ drude, lorentz, response, conductivity, kerr, ...rest }) => {
      const conducts = conductivity > 0 && conductivity < Infinity
      const responses = [
        ...drude.map(({ plasma, damping }) => pole(plasma ** 2, 0, damping)),
        ...lorentz.map(({ strength, resonance, damping }) => pole(strength * resonance ** 2, resonance, damping)),
        ...response,
        ...(conducts ? [part(mediumResponseContract).parse(conduction({ conductivity }))] : []),
        ...(kerr > 0 ? [kerrEffect(kerr)] : []),
      ]
      return { ...materialOf({ ...rest, responses }), isPerfect: conductivity === Infinity }
    })
    .refine(
      ({ isPerfect, epsilon, mu, responses }) => !isPerfect || (epsilon === 1 && mu === 1 && responses.length === 0),
      'No field enters a perfect conductor, so it takes no other property',
    )
}

/** How to tell that a material has each feature. */
export const FEATURES = {
  'perfect conductivity': ({ isPerfect }: Material): boolean => isPerfect,
  /** Any response with memory. */
  poles: ({ responses }: Material): boolean => responses.some(({ names }) => names.length > 0),
  /** Poles that can make ε negative, so that a surface guides waves and resonates. */
  resonances: (material: Material): boolean => FEATURES.poles(material) && !material.isLayered,
  current: ({ responses }: Material): boolean => responses.some(({ response }) => response.equations),
  /** Equations that are nonlinear count, as their loss may not show in weak fields. */
  loss: (material: Material): boolean =>
    fastestDecay(material) > 0 || material.responses.some(({ isLinear }) => !isLinear),
  nonlinearity: ({ responses }: Material): boolean =>
    responses.some(({ isLinear, thirdOrder }) => !isLinear || thirdOrder !== 0),
}

/** Whether a material is uniform and linear, without loss or dispersion. */
export const isPlain = (material: Material): material is Material & { epsilon: number } =>
  typeof material.epsilon === 'number' && !material.isPerfect && material.responses.length === 0

/** The relative permittivity for a weak field along a direction, given its constant part. */
export const permittivity = (
  { responses }: Material,
  epsilon: number,
  omega: number,
  direction: number,
): ComplexNumber =>
  responses.map(({ response }) => response.susceptibility(omega, direction)).reduce(complex.plus, [epsilon, 0])

/** Which of the two fields a medium acts on. */
export type Side = 'electric' | 'magnetic'

/** The background's relative permittivity or permeability, which the sweeps take everywhere. */
export function referenceOf({ epsilon, mu }: Material, side: Side): number {
  return side === 'magnetic' ? mu : typeof epsilon === 'number' ? epsilon : 1
}
