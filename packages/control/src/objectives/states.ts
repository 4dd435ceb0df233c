import { type ComplexNumber, type OptionKit, refuse, type Schema, type StateSpace } from '@psilux/core'
import { Ket, type QuantumOperator } from '@psilux/matter'
import { combine, componentsOf, norm, type Vector, vectorWith } from '../dynamics/vectors.ts'

/** A list of numbers, each real or `[re, im]`. */
export type Amplitudes = readonly (number | ComplexNumber)[]

/**
 * A state: a level counted from the lowest, a superposition with an amplitude for each of the `levels` from 0 up, or
 * for `nLevel` the `amplitudes` on its rows or a ket. Amplitudes are normalised for you.
 */
export type TargetState = number | { readonly levels: Amplitudes } | { readonly amplitudes: Amplitudes } | Ket

type Checked = number | { readonly levels?: readonly ComplexNumber[]; readonly amplitudes?: readonly ComplexNumber[] }

/** The schema of {@link Amplitudes}. */
const amplitudesSchema = (kit: OptionKit): Schema<readonly ComplexNumber[], Amplitudes> =>
  kit.z.array(kit.complex('dimensionless')).min(1).readonly() as never

/** The schema of a square matrix by rows. */
export const squareSchema = (kit: OptionKit): Schema<readonly (readonly ComplexNumber[])[], readonly Amplitudes[]> =>
  kit.z
    .array(amplitudesSchema(kit))
    .min(1)
    .readonly()
    .refine((rows) => rows.every(({ length }) => length === rows.length), 'Give as many columns as rows')

/** The schema of a {@link TargetState}. */
export function stateSchema(kit: OptionKit): Schema<Checked, TargetState> {
  const list = amplitudesSchema(kit).refine(
    (given) => given.flat().some(Boolean),
    'Give amplitudes that are not all zero',
  )
  const superposition = kit
    .object({ levels: list.optional(), amplitudes: list.optional() })
    .refine(({ levels, amplitudes }) => !levels !== !amplitudes, 'Give one of levels and amplitudes')
  const plain = (given: unknown): unknown => (given instanceof Ket ? { amplitudes: given.toArray() } : given)
  return kit.z.preprocess(plain, kit.z.union([kit.z.int().min(0), superposition])) as never
}

/** The product of an operator on the rows and a state. */
export const applyOperator = (operator: QuantumOperator, vector: Vector): Vector =>
  vectorWith(operator.times(new Ket(componentsOf(vector))).toArray())

/** The lowest levels' states. */
export const levelVectors = (system: StateSpace, count: number): Vector[] =>
  system.levels(count).map(({ vector }) => vector)

/** A state as a vector of norm 1. */
export function vectorOf(state: Checked, system: StateSpace): Vector {
  if (typeof state === 'number') return levelVectors(system, state + 1)[state]
  const { levels, amplitudes = [] } = state
  if (!levels && (system.hasGrid || amplitudes.length !== system.size)) {
    refuse(
      system.hasGrid
        ? 'A state on a grid has no rows.'
        : `There are ${amplitudes.length} amplitudes for ${system.size} rows.`,
      'Give an amplitude for each row of an nLevel(), or a superposition of "levels".',
    )
  }
  const vector = levels ? combine(levelVectors(system, levels.length), levels) : Float64Array.from(amplitudes.flat())
  const length = norm(vector)
  return vector.map((value) => value / length)
}

/**
 * The levels on which a gate acts if it names none: the lowest. In a rotating frame, where a later row of a system of
 * levels lies below the first, energies say nothing of the order, and they are the levels that continue the first rows.
 */
export function defaultStates(count: number, system: StateSpace, warns: boolean): number[] {
  const lowest = Array.from({ length: count }, (_, level) => level)
  if (system.hasGrid || count > system.size) return lowest
  const weights = levelVectors(system, system.size).map((vector) =>
    lowest.map((row) => Math.hypot(vector[2 * row], vector[2 * row + 1]) ** 2),
  )
  const ofRows = lowest.map((row) => weights.findIndex((level) => level[row] > 0.5 + 1e-9))
  // Where couplings mix the rows evenly, as between two wells, only the levels mean anything.
  if (ofRows.includes(-1) || ofRows.every((level, row) => level === row)) return lowest
  const isRotating = ofRows[0] > 0 && ofRows.some((level) => level >= count)
  if (warns && !isRotating)
    system.warn?.(
      `The gate acts on the ${count} lowest levels in the order of their energies, which are not the first rows in theirs. For those, set "states" to [${ofRows.join(', ')}].`,
    )
  return isRotating ? ofRows : lowest
}
