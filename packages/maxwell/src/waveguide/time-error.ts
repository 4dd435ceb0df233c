/**
 * A splitting advances each lossless mode as it would one oscillator, by a 2 × 2 matrix that depends on ωΔt alone. So its
 * errors in the frequency, and in the ratio of H to E, can be taken out again exactly.
 */
import { bisect } from '@psilux/numerics'
import { INTEGRATORS } from '../lattice/integrators.ts'

const { magnetic, electric, limit } = INTEGRATORS['fourth-order']

/** E and H of an oscillator after one step. */
function stepped(e: number, h: number, phase: number): [e: number, h: number] {
  for (const [stage, share] of magnetic.entries()) {
    h -= share * phase * e
    e += electric[stage] * phase * h
  }
  return [e, h]
}

/** The angle by which one step turns a mode with this ωΔt. */
export function turnOf(phase: number): number {
  if (phase >= limit) return Math.PI
  const [[cosine, lower], [upper]] = [stepped(1, 0, phase), stepped(0, 1, phase)]
  return Math.atan2(Math.sqrt(Math.max(0, -lower * upper)), cosine)
}

/** The ωΔt of a mode that one step turns by this angle. */
export function phaseOf(turn: number): number {
  return bisect((phase) => turnOf(phase) < turn, 0, limit)
}

/** The factor by which the scheme's H is too large. */
export function magneticExcess(phase: number): number {
  return Math.sqrt(-stepped(1, 0, phase)[1] / stepped(0, 1, phase)[0])
}
