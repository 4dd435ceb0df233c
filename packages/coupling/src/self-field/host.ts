/** The medium in which an atom's own field is taken. */
import {
  type FieldSystem,
  type LocalMedium,
  type MatterPort,
  type MediumPoint,
  type MediumResponse,
  refuse,
} from '@psilux/core'
import { complex } from '@psilux/numerics'
import type { CoupledMatter } from '../coupled-matter.ts'
import { cornersOf, nodesRound } from '../fit.ts'

/** Across one medium, ε changes by less than this share. */
const MOST_GRADING = 0.1

/** Whether two media have the same poles, loss and other responses. */
export const respondAlike = (a: LocalMedium, b: LocalMedium): boolean =>
  a.responses.length === b.responses.length && a.responses.every((response, n) => response === b.responses[n])

/** A medium without loss or dispersion. */
export function plainHost(epsilon: number = 1, mu: number = 1): LocalMedium {
  return { epsilon, mu, responses: [], permittivity: () => [epsilon, 0] }
}

/** The medium at a place; vacuum in a perfect conductor. */
export function hostAt(field: FieldSystem, at: readonly number[]): LocalMedium {
  if (field.mediumAt) return field.mediumAt(at) ?? plainHost()
  const nodes = field.grid.box((axis) => {
    const index = axis.indexAt(at[axis.direction])
    return [Math.floor(index), Math.ceil(index) + 1]
  })
  const plain = field.plainMedium(nodes)
  return plainHost(plain?.epsilon, plain?.mu)
}

function isAlikeAlong(directions: readonly number[], { permittivity }: LocalMedium, { clock }: FieldSystem): boolean {
  return [1e-3, 0.03, 1].every((angle) => {
    const [first, ...others] = directions.map((d) => permittivity(angle / clock.step, d))
    return others.every((other) => complex.modulus(complex.minus(other, first)) <= 1e-12 * complex.modulus(first))
  })
}

/**
 * Throws unless the field of a dipole along each of some components meets one permittivity. That of a dipole along a
 * missing axis points along it, and that of any other lies along the grid's axes.
 */
export function requireIsotropic(
  hosts: readonly LocalMedium[],
  components: readonly number[],
  field: FieldSystem,
): void {
  const axes = field.grid.axes.map(({ direction }) => direction)
  if (!components.some((component) => axes.includes(component))) return
  if (hosts.every((host) => host.responses.length === 0 || isAlikeAlong(axes, host, field))) return
  refuse(
    "In an anisotropic host an atom's own field is no multiple of that in vacuum, so selfField: 'corrected' cannot remove it.",
    "Put the matter in a pocket of an isotropic medium, or use selfField: 'frozen-background'.",
    'unsupported',
  )
}

/** The isotropic medium that a host is to a field along one direction. */
export function hostAlong(host: LocalMedium, direction: number): LocalMedium {
  const responses = host.responses.map(
    (response): MediumResponse =>
      Object.assign(Object.create(response), {
        equations: response.equations && ((point: MediumPoint) => response.equations?.({ ...point, direction })),
        susceptibility: (omega: number) => response.susceptibility(omega, direction),
      }),
  )
  return { ...host, responses, permittivity: (omega) => host.permittivity(omega, direction) }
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
