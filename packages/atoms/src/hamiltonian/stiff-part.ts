/**
 * The part of an atom's Hamiltonian that a semi-implicit step solves for. With one electron it is h, all but the field.
 * With two, h₁ + h₂ has no direct solution, but the product of their factors has:
 *
 *     (1 + iτh₁)(1 + iτh₂) = 1 + iτS,   S = h₁ + h₂ + iτh₁h₂.
 *
 * The rest then takes −iτh₁h₂ besides the field and the repulsion, so that the sum is still H and the step keeps its
 * order. Each h is measured from its electron's share of the state's energy. Atomic units.
 */
import type { StiffPart } from '@psilux/core'
import { Complex, kernel, total } from '@psilux/kernels'
import type { ElectronTerms } from './electron-terms.ts'
import type { Repulsion } from './repulsion.ts'
import type { Space, UniformVector } from './space.ts'

/** What a step must follow. */
export interface Pace {
  /** The inverse of an accurate step. */
  readonly beat: number
  /** The largest A²/2 that the Hamiltonian holds, or what else limits a stable step as much. */
  readonly drift: number
}

export function stiffPartOf(
  space: Space,
  terms: ElectronTerms,
  repulsion: Repulsion,
  potential: UniformVector,
  pace: Pace,
): StiffPart {
  const { share, spare, model } = space
  const { scales, electrons } = model
  const whole = space.part()
  const squares = model.directions.map((direction) => potential.along(direction).times(potential.along(direction)))
  const shift = total(squares).times((-electrons * scales.energy) / 2)
  return {
    beat: pace.beat * scales.energy,
    drift: pace.drift * scales.energy,
    isProduct: electrons === 2,
    split(psi, meanEnergy, duration) {
      const [tau, energy] = [duration / scales.time, meanEnergy / scales.energy / electrons]
      const solve = terms.solve(psi, tau, energy)
      const field = terms.apply(psi, space, { field: true })
      if (electrons === 1)
        return {
          solve,
          applyRest: [kernel(whole, share.set(new Complex(0))), ...field],
          rest: share.times(scales.energy),
          shift,
        }
      const swap = space.mirror(psi)
      return {
        // The result is made symmetric to the bit, since no term of H is right for a state that is not.
        solve: [
          ...solve,
          ...swap,
          kernel(whole, psi.set(spare)),
          ...solve,
          ...swap,
          kernel(whole, psi.set(psi.plus(spare).times(0.5))),
        ],
        applyRest: [
          ...terms.apply(psi, space, { energy }),
          ...space.mirror(share, [0, -tau / 2]),
          ...terms.apply(spare, space, { energy }),
          ...field,
          ...repulsion.apply(psi, space),
          ...space.mirror(share),
        ],
        rest: share.plus(spare).times(scales.energy),
        shift,
      }
    },
  }
}
