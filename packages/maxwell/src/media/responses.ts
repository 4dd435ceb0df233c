/** The responses that a medium's own options stand for. They use the contract as any plugin does. */
import { definePart, type MediumEquations, type MediumResponse, mediumResponseContract, type Part } from '@psilux/core'
import { complex } from '@psilux/numerics'

/** χ = weight/(ω₀² − ω² − iγω), from ∂J/∂t = weight E − γJ − ω₀²P and ∂P/∂t = J. Free carriers, with ω₀ = 0, need no P. */
export function pole(weight: number, resonance: number, damping: number): MediumResponse {
  return {
    name: 'pole',
    isPassive: weight >= 0 && damping >= 0,
    state: {
      J: { dimension: 'V/(m s)', staggered: true },
      ...(resonance > 0 && { P: { dimension: 'electric field' } }),
    },
    equations({ field, state: { J, P } }): MediumEquations {
      const acceleration = field.times(weight).minus(J.times(damping))
      const kinetic = J.times(J).over(2 * weight)
      if (!P) return { rates: { J: acceleration }, current: J, energy: kinetic }
      return {
        rates: { J: acceleration.minus(P.times(resonance ** 2)), P: J },
        current: J,
        polarisation: P,
        energy: kinetic.plus(P.times(P).times(resonance ** 2 / (2 * weight))),
      }
    },
    susceptibility: (omega) => complex.over([weight, 0], [resonance ** 2 - omega ** 2, -damping * omega]),
  }
}

/** Ohm's law. */
export const conduction: (options: { conductivity: number }) => Part<MediumResponse> = definePart({
  name: 'conduction',
  fills: mediumResponseContract,
  options: ({ quantity }) => ({ conductivity: quantity('conductivity') }),
  create: ({ conductivity }, { epsilon0 }) => ({
    name: 'conduction',
    isPassive: conductivity >= 0,
    equations: ({ field }) => ({ current: field.times(conductivity / epsilon0) }),
    susceptibility: (omega) => [0, conductivity / (epsilon0 * omega)],
  }),
})

/** D = ε₀(ε + χ⁽³⁾|E|²)E */
export const kerrEffect = (thirdOrder: number): MediumResponse => ({
  name: 'Kerr effect',
  isPassive: true,
  nonlinearity: (squaredField) => squaredField.times(thirdOrder),
  susceptibility: () => [0, 0],
})
