/** The operator Q through which each control u acts on a system, as −u(t)Q. For a field it is the dipole. */
import { refuse } from '@psilux/core'
import { QuantumOperator, requireSpace } from '@psilux/matter'
import { maxNorm } from '@psilux/numerics'
import type { ControlledSystem, Operator } from '../dynamics/controlled-system.ts'
import { applyOperator } from '../objectives/states.ts'
import type { ControlSettings } from './controls.ts'

function ofMatrix(matrix: QuantumOperator, system: ControlledSystem, name: string): Operator {
  if (system.hasGrid)
    refuse(`The control ${name} is a matrix, and a grid has no rows.`, 'Give it a "potential", or an axis "along".')
  // A system of levels knows the factors of its space, and any other only its size.
  const { space } = system.matter as { space?: unknown }
  const known = space instanceof QuantumOperator ? space : QuantumOperator.fromEntries([system.size], [])
  requireSpace(matrix, known, `The operator of the control ${name}`)
  const coupling = matrix.times(-1)
  const isDiagonal = [...coupling.entries()].every(([row, column]) => row === column)
  return {
    apply: (vector) => applyOperator(coupling, vector),
    bound: coupling.norm(),
    diagonal: isDiagonal ? Float64Array.from({ length: system.size }, (_, n) => coupling.at(n, n)[0]) : undefined,
  }
}

function ofPotential(
  shape: NonNullable<ControlSettings['potential']>,
  system: ControlledSystem,
  name: string,
): Operator {
  if (!system.hasGrid)
    refuse(`The control ${name} is a potential, and levels have no positions.`, 'Give it an "operator".')
  const diagonal = system.sample((position) => -shape(position))
  if (!diagonal.every(Number.isFinite))
    refuse(`The potential of the control ${name} is not finite everywhere.`, 'Return a number at each position.')
  return { apply: (vector) => vector.map((part, n) => part * diagonal[n >> 1]), bound: maxNorm(diagonal), diagonal }
}

/** The operator of a control in a system. */
export function couplingOf({ name, along, operator, potential }: ControlSettings, system: ControlledSystem): Operator {
  const coupling = operator
    ? ofMatrix(operator, system, name)
    : potential
      ? ofPotential(potential, system, name)
      : system.dipole(along as number)
  return coupling.bound > 0
    ? coupling
    : refuse(`The control ${name} acts on nothing.`, 'Give it entries that are not zero.')
}
