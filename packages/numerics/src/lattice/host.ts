/** The medium in which a point dipole lies. */
import type { FieldSystem, LocalMedium, MediumPoint, MediumResponse } from '@psilux/core'
import { complex } from '../complex.ts'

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

/** Whether a host has one permittivity along all axes of a field's grid. From `prepare` on. */
export function isIsotropicHost({ permittivity }: LocalMedium, { clock, grid }: FieldSystem): boolean {
  return [1e-3, 0.03, 1].every((angle) => {
    const [first, ...others] = grid.axes.map(({ direction }) => permittivity(angle / clock.step, direction))
    return others.every((other) => complex.modulus(complex.minus(other, first)) <= 1e-12 * complex.modulus(first))
  })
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
