/** Measurements that are arrays on the grid. */
import {
  blockOf,
  type ComplexGridData,
  DIRECTIONS,
  type GridData,
  gridData,
  NODES,
  orbitalsOf,
  PsiluxError,
} from '@psilux/core'
import { type Box, type ComplexView, type Expr, type Kernel, kernel, type View, withRange } from '@psilux/kernels'
import type { Space } from '../space.ts'
import { requireComponent } from '../terms/surfaces.ts'
import type { WaveSystem } from '../wave-system.ts'
import { flow } from './currents.ts'
import { amplitudeOn, mechanically } from './expectations.ts'

/** The kernels that give a periodic axis's last node the value of its first. */
function closed(space: Space, result: View): Kernel[] {
  return space.grid.axes
    .filter((axis) => space.walls(axis) === 'periodic' && result.box.hi[axis.direction] > 1)
    .map(({ direction, cells }) =>
      kernel(withRange(result.box, direction, cells, cells + 1), [result.set(result.shift(direction, -cells))]),
    )
}

/** Sums a value over a box of a block onto the axes that are kept, and divides by their shares to a power. */
export function profile(
  space: Space,
  value: Expr,
  box: Box,
  { kept, power = 1, before = [] }: { kept?: readonly number[]; power?: number; before?: readonly Kernel[] },
): () => GridData {
  const { grid } = space
  const { engine } = space.context
  for (const direction of kept ?? []) space.axis(direction)
  const isKept = (direction: number): boolean => kept?.includes(direction) ?? true
  const result = engine.array(
    grid.box(({ direction, cells }) => [0, isKept(direction) ? cells + 1 : 1]),
    {
      domain: isKept(grid.axes[0].direction) ? grid.domain : undefined,
    },
  )
  const target = DIRECTIONS.filter((d) => !isKept(d)).reduce((view, d) => view.pin(d, 0), result)
  const weighted = grid.axes.reduce(
    (product, axis) =>
      product.times(
        isKept(axis.direction)
          ? space.coefficients(axis, (node) => [space.share(axis, node) ** -power, 0]).re
          : axis.spacing,
      ),
    value,
  )
  const program = engine.program([...before, kernel(box, [target.sum(weighted)]), ...closed(space, result)])
  return () => {
    program.run()
    return gridData(grid, result, result.box, NODES)
  }
}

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

/** The values on one electronic level of an orbital or of a stationary state. */
export function valuesOf(space: Space, state: ComplexView, level: number): () => ComplexGridData {
  requireComponent(space, level)
  const [re, im] = [state.re, state.im].map((part) => profile(space, part.slice(0, level), space.nodes, { power: 0.5 }))
  return () => ({ re: re(), im: im() })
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
  const measure = valuesOf(
    system.space,
    frame.psi.map((part) => part.slice(0, orbital)),
    diabatic,
  )
  return () => {
    frame.update()
    return measure()
  }
}

export function surface({ space, model }: WaveSystem, level: number): () => GridData {
  requireComponent(space, level)
  return () => gridData(space.grid, model.surfaces.energies.slice(0, level), space.nodes, NODES)
}

/** ⟨from|∂|to⟩ between two adiabatic states, by central differences, on the nodes that have both neighbours. */
export function derivativeCoupling(
  { space, model }: WaveSystem,
  from: number,
  to: number,
  direction: number,
): () => GridData {
  for (const level of [from, to]) requireComponent(space, level)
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
