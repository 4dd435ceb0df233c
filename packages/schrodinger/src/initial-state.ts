import {
  brief,
  type Grid,
  type OptionKit,
  type PluginContext,
  type Position,
  PsiluxError,
  type Schema,
} from '@psilux/core'
import { type ComplexView, forEachCell } from '@psilux/kernels'

import type { Levels } from './eigenstates/levels.ts'
import { formatPosition } from './hamiltonians/potential-energy.ts'

/** Where a wave function starts. Give one of the three. */
export interface InitialState {
  /** An eigenstate without fields, counted from 0. */
  readonly level?: number
  /** The share of each level from 0 up, superposed in phase. They must add up to 1. */
  readonly populations?: readonly number[]
  /** Any function, real or as `[re, im]`. It is normalised for you. */
  readonly wavefunction?: (position: Position) => number | readonly [re: number, im: number]
}

type Wavefunction = NonNullable<InitialState['wavefunction']>

/** The schema of an {@link InitialState}. */
export function initialSchema({ z, object, callback }: OptionKit): Schema<InitialState, InitialState> {
  return object({
    level: z.int().min(0).optional(),
    populations: z.array(z.number().min(0)).readonly().optional(),
    wavefunction: callback<Wavefunction>().optional(),
  }).refine(
    (given) => Object.values(given).filter((value) => value !== undefined).length === 1,
    'Give one of level, populations and wavefunction',
  )
}

function refuse(problem: string, remedy: string): never {
  throw new PsiluxError({ code: 'invalid-option', problem, remedy })
}

function sample(psi: ComplexView, wavefunction: Wavefunction, grid: Grid, context: PluginContext): void {
  let norm = 0
  forEachCell(grid.inner(), (index) => {
    const position = grid.position(index)
    const value = wavefunction(position)
    const [re, im] = Array.isArray(value) ? value : [value, 0]
    if (!(Number.isFinite(re) && Number.isFinite(im))) {
      refuse(
        `The initial wave function is ${value} at ${formatPosition(grid, position, context)}.`,
        'Return a finite number or [re, im].',
      )
    }
    psi.re.data[psi.re.positionOf(index)] = re
    psi.im.data[psi.im.positionOf(index)] = im
    norm += (re * re + im * im) * grid.cellVolume
  })
  if (!(norm > 1e-280 && norm < Infinity)) {
    refuse(
      `The initial wave function has norm ${norm} on the grid.`,
      "Check its centre and width, in the simulation's units.",
    )
  }
  for (const { data } of [psi.re, psi.im]) data.set(data.map((value) => value / Math.sqrt(norm)))
}

/** Writes the initial state into ψ. */
export function initialise(
  psi: ComplexView,
  initial: InitialState,
  grid: Grid,
  levels: Levels,
  context: PluginContext,
): void {
  const { level, populations, wavefunction } = initial
  if (wavefunction) {
    sample(psi, wavefunction, grid, context)
    return
  }
  const sum = populations?.reduce((a, b) => a + b, 0) ?? 1
  if (Math.abs(sum - 1) > 1e-9) refuse(`The initial populations add up to ${brief(sum, 10)}.`, 'Make them add up to 1.')
  const states = levels.upTo(level ?? (populations as number[]).length - 1).map(({ state }) => state)
  const amplitudes = states.map((_, n) => Math.sqrt(populations ? populations[n] / sum : Number(n === level)))
  psi.re.fill(
    (index) => states.reduce((value, state, n) => value + amplitudes[n] * state.data[state.positionOf(index)], 0),
    grid.inner(),
  )
}
