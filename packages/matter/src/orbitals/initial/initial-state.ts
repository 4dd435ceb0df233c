import {
  brief,
  type ComplexNumber,
  type Level,
  type OptionKit,
  type Position,
  PsiluxError,
  piecesOf,
  type Schema,
} from '@psilux/core'
import type { Box, ComplexView } from '@psilux/kernels'
import { addTo } from '@psilux/numerics'

/** A wave function in space, real or as `[re, im]`. */
export type Wavefunction = (position: Position) => number | ComplexNumber

/** Where an orbital starts. Give one of `level`, `populations`, `wavefunction` and `empty`. */
export interface InitialState {
  /** An eigenstate without fields, counted from 0. */
  readonly level?: number
  /** With `level: 0` and a nonlinearity: the ground state that includes it. */
  readonly selfConsistent?: boolean
  /** The share of each level from 0 up, superposed in phase. They must add up to 1. */
  readonly populations?: readonly number[]
  /** Any function. It is normalised for you. */
  readonly wavefunction?: Wavefunction
  /** Starts from nothing, for a source or an open face to fill. */
  readonly empty?: true
  /** With coupled levels: the row of the potential's matrix that holds the wave function. Default: 0. */
  readonly diabatic?: number
  /** Instead: the eigenvector of that matrix at each point, counted from the lowest. */
  readonly adiabatic?: number
  /** Accepts a wave function that is cut off by the walls or too fine for the grid, such as a spike or noise. */
  readonly rough?: boolean
  /** The number of particles in this orbital. Default: 1. */
  readonly occupation?: number
}

/** The schema of an {@link InitialState}. */
export function initialSchema({ z, object, callback }: OptionKit): Schema<InitialState, InitialState> {
  const count = (...values: unknown[]): number => values.filter((value) => value !== undefined).length
  return object({
    level: z.int().min(0).optional(),
    selfConsistent: z.boolean().optional(),
    populations: z.array(z.number().min(0)).readonly().optional(),
    wavefunction: callback<Wavefunction>().optional(),
    empty: z.literal(true).optional(),
    diabatic: z.int().min(0).optional(),
    adiabatic: z.int().min(0).optional(),
    rough: z.boolean().optional(),
    occupation: z.number().min(0).optional(),
  })
    .refine(
      ({ level, populations, wavefunction, empty }) => count(level, populations, wavefunction, empty) === 1,
      'Give one of level, populations and wavefunction',
    )
    .refine(
      ({ wavefunction, diabatic, adiabatic, rough }) => wavefunction || count(diabatic, adiabatic, rough) === 0,
      'Give diabatic, adiabatic and rough only with a wavefunction',
    )
    .refine(({ selfConsistent, level }) => !selfConsistent || level === 0, 'Give selfConsistent only with level: 0')
    .refine(({ diabatic, adiabatic }) => count(diabatic, adiabatic) < 2, 'Give diabatic or adiabatic, not both')
}

/** Writes a level, or a superposition of levels, into one orbital. */
export function superpose(
  orbital: ComplexView,
  box: Box,
  { level, populations }: Pick<InitialState, 'level' | 'populations'>,
  levels: (count: number) => readonly Level[],
): void {
  const sum = populations?.reduce((a, b) => a + b, 0) ?? 1
  if (Math.abs(sum - 1) > 1e-9) {
    const problem = `The initial populations add up to ${brief(sum, 10)}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Make them add up to 1.' })
  }
  for (const [n, { state }] of levels(populations?.length ?? (level as number) + 1).entries()) {
    const amplitude = Math.sqrt(populations ? populations[n] / sum : Number(n === level))
    if (amplitude === 0) continue
    const isReal = !state.im.layout.strides.some(Boolean) && state.im.at(box.lo) === 0
    for (const part of isReal ? (['re'] as const) : (['re', 'im'] as const))
      for (const piece of piecesOf(box)) {
        const values = populations ? orbital[part].read(piece) : state[part].read(piece)
        if (populations) addTo(values, amplitude, state[part].read(piece))
        orbital[part].write(values, piece)
      }
  }
}
