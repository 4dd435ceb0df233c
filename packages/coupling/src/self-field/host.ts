/** The medium in which an atom's own field is taken. */
import { type FieldSystem, type LocalMedium, type MatterPort, refuse } from '@psilux/core'
import { hostAt, isIsotropicHost, plainHost } from '@psilux/numerics'
import type { CoupledMatter } from '../coupled-matter.ts'
import { cornersOf, nodesRound } from '../fit.ts'

/** Across one medium, ε changes by less than this share. */
const MOST_GRADING = 0.1

/** Whether two media have the same poles, loss and other responses. */
export const respondAlike = (a: LocalMedium, b: LocalMedium): boolean =>
  a.responses.length === b.responses.length && a.responses.every((response, n) => response === b.responses[n])

/**
 * Throws unless the field of a dipole along each of some components meets one permittivity. That of a dipole along a
 * missing axis points along it, and that of any other lies along the grid's axes.
 */
export function requireIsotropic(
  hosts: readonly LocalMedium[],
  components: readonly number[],
  field: FieldSystem,
): void {
  if (!components.some((component) => field.grid.axis(component))) return
  if (hosts.every((host) => isIsotropicHost(host, field))) return
  refuse(
    "In an anisotropic host an atom's own field is no multiple of that in vacuum, so selfField: 'corrected' cannot remove it.",
    "Put the matter in a pocket of an isotropic medium, or use selfField: 'frozen-background'.",
    'unsupported',
  )
}

/**
 * For each atom of extended matter, the medium that it lies in; vacuum if it lies in several. With `plainOnly`, vacuum
 * too unless one plain medium surrounds them all.
 */
export function hostsOfExtended(
  field: FieldSystem,
  coupled: CoupledMatter,
  port: MatterPort,
  plainOnly: boolean,
): LocalMedium[] {
  const { places, cells } = coupled.geometry
  // What the matter holds is the field in vacuum, so the medium's screening must still reach it. A filling's contact field
  // is screened cell by cell.
  if (port.holdsCoulomb || cells) return [plainHost()]
  const plain = field.plainMedium(nodesRound(field, coupled, port))
  if (plain || plainOnly) return [plainHost(plain?.epsilon, plain?.mu)]
  const corners = cornersOf(field, coupled, port)
  return places.map((_, atom) => {
    const [low, high] = corners.slice(2 * atom)
    const middle = low.map((coordinate, d) => (coordinate + high[d]) / 2)
    const [host, ...ends] = [middle, low, high].map((at) => hostAt(field, at))
    const isAlike = (end: LocalMedium): boolean =>
      respondAlike(end, host) && Math.abs(end.epsilon / host.epsilon - 1) < MOST_GRADING
    return ends.every(isAlike) ? host : plainHost()
  })
}
