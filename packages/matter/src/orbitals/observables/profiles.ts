/** Measurements that are arrays on the grid. */
import { blockOf, type ComplexGridData, type GridData, gridData, NODES, orbitalsOf, PsiluxError } from '@psilux/core'
import { kernel, withRange } from '@psilux/kernels'
import type { WaveSystem } from '../wave-system.ts'
import { flow } from './currents.ts'
import { amplitudeOn, mechanically } from './expectations.ts'
import { profile } from './grid-sum.ts'

export function density(
  system: WaveSystem,
  options: { along?: readonly number[]; diabatic?: number; adiabatic?: number },
): () => GridData {
  const { space, psi } = system
  const amplitude = amplitudeOn(system, psi, options)
  const box = amplitude ? blockOf(blockOf(space.nodes, 1), orbitalsOf(psi)) : space.blockBox(psi)
  const measure = profile(space, (amplitude ?? psi).abs2().times(space.occupation), box, { kept: options.along })
  return () => {
    system.state()
    return measure()
  }
}

export function current(system: WaveSystem, direction: number): () => GridData {
  const { space, psi } = system
  const { before, value } = flow(system, space.axis(direction))
  return mechanically(system, profile(space, value.times(space.occupation), space.blockBox(psi), { before }))
}

export function wavefunction(
  system: WaveSystem,
  { orbital, diabatic }: { orbital: number; diabatic: number },
): () => ComplexGridData {
  const frame = system.frame()
  if (orbital >= orbitalsOf(frame.psi)) {
    const problem = `There is no orbital ${orbital} in a block of ${orbitalsOf(frame.psi)}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Count them from 0.' })
  }
  const measure = system.space.valuesOf(
    frame.psi.map((part) => part.slice(0, orbital)),
    diabatic,
  )
  return () => {
    frame.update()
    return measure()
  }
}

export function surface({ space, model }: WaveSystem, level: number): () => GridData {
  space.requireComponent(level)
  return () => gridData(space.grid, model.surfaces.energies.slice(0, level), space.nodes, NODES)
}

/** ⟨from|∂|to⟩ between two adiabatic states, by central differences, on the nodes that have both neighbours. */
export function derivativeCoupling(
  { space, model }: WaveSystem,
  from: number,
  to: number,
  direction: number,
): () => GridData {
  for (const level of [from, to]) space.requireComponent(level)
  const axis = space.axis(direction)
  const box = withRange(space.nodes, direction, space.nodes.lo[direction] + 1, space.nodes.hi[direction] - 1)
  const [bra, ket] = [from, to].map((level) => model.surfaces.vectors.slice(0, level))
  const width = space.line(axis, (node) => axis.coordinate(node + 1) - axis.coordinate(node - 1))
  const slope = ket
    .shift(direction - 3, 1)
    .minus(ket.shift(direction - 3, -1))
    .over(width)
  const result = space.array()
  space.context.engine.program([kernel(blockOf(box, space.components), [result.sum(bra.times(slope))])]).run()
  return () => gridData(space.grid, result, box, NODES)
}
