/**
 * All that follows from the Hamiltonian's own velocity, v = (i/ħ)[H, x]: the current Re ψ*vψ on the nodes, and by
 * Ehrenfest's theorem the acceleration (i/ħ)⟨[H, v]⟩ + qE/m, which needs no gradient of the potential.
 */
import { type Axis, type Meter, orbitalsOf, PsiluxError } from '@psilux/core'
import { type Expr, total } from '@psilux/kernels'
import { preceded } from '../../evolution/orbital-meters.ts'
import { byOrbital } from '../hamiltonians/vector-potential.ts'
import type { Action } from '../kinetic/kinetic.ts'
import type { WaveSystem } from '../wave-system.ts'
import { integral, mechanically } from './expectations.ts'
import { coverage, extentsOf, type Region } from './region.ts'

/** The probability current along an axis, times the node's share of the volume. */
export function flow(
  { model, psi }: WaveSystem,
  axis: Axis,
): { readonly before: Action['before']; readonly value: Expr } {
  const { before, value } = model.mechanical.kinetic.velocity(psi, axis)
  return { before, value: psi.conjugate().times(value).re }
}

export function momentum(system: WaveSystem, direction: number): () => number {
  const { before, value } = flow(system, system.space.axis(direction))
  return mechanically(system, integral(system, value.times(system.settings.mass), before))
}

export function flux(system: WaveSystem, region: Region): () => number {
  const { space } = system
  const extents = extentsOf(region, space)
  const faces = extents.map(({ axis, ends }) => {
    const across = coverage(
      extents.filter((other) => other.axis !== axis),
      space,
    )
    const planes = ends.flatMap((end, side) => {
      if (end === null) return []
      space.grid.requireWithin(axis, [end], [0, axis.cells], "The region's surface")
      const { first, weights } = axis.around(end, 0)
      const period = space.walls(axis) === 'periodic' ? axis.cells : Infinity
      const weightOf = (node: number): number => weights[node - first] ?? weights[node + period - first] ?? 0
      return [space.line(axis, (node) => ((2 * side - 1) * weightOf(node)) / (axis.spacing * space.share(axis, node)))]
    })
    const { before, value } = flow(system, axis)
    return integral(system, value.times(across).times(total(planes)), before)
  })
  if (faces.length === 0) {
    throw new PsiluxError({
      code: 'invalid-option',
      problem: 'The region has no surface.',
      remedy: 'Give its ends along an axis, such as { x: [-10, 10] }.',
    })
  }
  return mechanically(system, () => faces.reduce((sum, face) => sum + face(), 0))
}

export function dipoleAcceleration(system: WaveSystem, direction: number): Meter<number> {
  const { psi, space, model, charge, settings } = system
  const { feltField } = model
  if (model.links.length > 0 && !feltField) {
    throw new PsiluxError({
      code: 'unsupported',
      problem: 'Beyond the electric dipole the force differs from edge to edge, and the matter is given A alone.',
      remedy: "Use level: 'electric-dipole', record the momentum and take its derivative, or probe the emitted field.",
    })
  }
  const { mechanical } = model
  const pushed = space.block(orbitalsOf(psi))
  const velocity = mechanical.kinetic.velocity(psi, space.axis(direction))
  const before = [...mechanical.apply(psi, (h) => pushed.set(h)), ...velocity.before]
  const driven = space.context.engine.scalar()
  const field = driven.plus(
    feltField?.along(direction, (links) => byOrbital(links.pin(-3, 0).pin(-2, 0).pin(-1, 0))) ?? 0,
  )
  const acceleration = pushed
    .conjugate()
    .times(velocity.value)
    .im.times(-2 / space.context.units.hbar)
    .plus(
      psi
        .abs2()
        .times(field)
        .times(charge / settings.mass),
    )
  return preceded(mechanically(system, integral(system, acceleration.times(charge), before)), () => {
    driven.data[0] = model.drives.total('field', direction, system.clock.time)
    feltField?.update(system.clock.step)
  })
}
