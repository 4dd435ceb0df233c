import { blockOf, DIRECTIONS, type FieldPort, type MatterPort } from '@psilux/core'
import type { Box, Operand, View } from '@psilux/kernels'
import type { Task } from '../routine.ts'
import type { CoulombSettings } from '../self-field/coulomb-field.ts'
import type { Reading } from '../transfer/transfer.ts'

/**
 * How much of the field's variation across it the matter feels. Each level includes those before it: A at the matter's
 * origin; a uniform B; the gradient of E; and A as it is at every point.
 */
export type CouplingLevel = 'electric-dipole' | 'magnetic-dipole' | 'electric-quadrupole' | 'minimal'

/** A set of the matter's links or of its moments. Boxes and arrays have the axes atom, x, y and z. */
export interface CurrentElements {
  readonly kind: 'A' | 'B'
  readonly direction: number
  readonly box: Box
  /** What it feels at the clock's time, and in steps. */
  readonly now: View
  readonly held: View
  /** −∂H/∂(what it feels) × Δt, summed over steps. */
  readonly response: View
}

/** A linear map from the field to what the elements feel, which makes the Hamiltonian; its transpose makes the current. */
export interface Interaction {
  readonly ports: readonly FieldPort[]
  /** The directions of their currents. */
  readonly components: readonly number[]
  /** Writes what each element feels of the ports' potentials, times a factor. */
  sample(reading: Reading, targets: readonly View[], factor: Operand): Task[]
  /** Sets the ports' currents to those that carry the elements' responses within a duration. */
  deposit(duration: Operand): Task[]
  /** After that: writes what each element feels of the Coulomb field of the charge that its own atom has just moved. */
  ownField(targets: readonly View[], duration: Operand, settings: CoulombSettings): Task[]
}

/** The elements of a port. */
export function currentElementsOf({ links, moments = [] }: MatterPort): CurrentElements[] {
  const element = (
    kind: CurrentElements['kind'],
    direction: number,
    box: Box,
    views: readonly View[],
  ): CurrentElements => {
    const isSingle = box.lo.length === DIRECTIONS.length
    const [now, held, response] = views.map((view) => (isSingle ? view.arrange([null, 0, 1, 2]) : view))
    return { kind, direction, box: isSingle ? blockOf(box, 1) : box, now, held, response }
  }
  return [
    ...links.map((set) => element('A', set.direction, set.box, [set.potential, set.stepPotential, set.dipoleChange])),
    ...moments.map((set) => element('B', set.direction, set.box, [set.field, set.stepField, set.momentIntegral])),
  ]
}

/** The two terms ±∂ⱼAᵢ of one component of the curl. */
export function curlOf(direction: number): { component: number; derivative: number; sign: 1 | -1 }[] {
  const [next, last] = [(direction + 1) % 3, (direction + 2) % 3]
  return [
    { component: last, derivative: next, sign: 1 },
    { component: next, derivative: last, sign: -1 },
  ]
}
