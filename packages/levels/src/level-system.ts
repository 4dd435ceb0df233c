import { type ComplexNumber, type Level, type Meter, type PluginContext, type Propagator, refuse } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import {
  type EvolvingMatter,
  evolve,
  type Factor,
  factorAt,
  type Influences,
  Ket,
  linesOf,
  type QuantumOperator,
  stationaryState,
  superpose,
} from '@psilux/matter'
import { type ComplexMatrix, diagonalise } from '@psilux/numerics'
import { exponential } from './exponential.ts'
import { matrixDipole } from './matrix-dipole.ts'
import { MatrixHamiltonian, type Variable } from './matrix-hamiltonian.ts'
import { requireLevel, type Start } from './options.ts'

/** The options of a system of levels in the simulation's units. */
export interface LevelSettings {
  /** The static Hamiltonian, as an operator and by rows. */
  readonly space: QuantumOperator
  readonly hamiltonian: ComplexMatrix
  readonly driven: readonly (Factor & { readonly matrix: ComplexMatrix })[]
  /** By direction. */
  readonly dipoles: readonly (ComplexMatrix | undefined)[]
  readonly decay?: readonly number[]
  readonly peakField?: number
  readonly initial: readonly (Start | Ket)[]
  readonly propagator?: Propagator
  readonly step?: number
}

/** A block of state vectors under dense matrices. */
export interface LevelSystem extends EvolvingMatter {
  /** With the driven matrices, but no field and no decay. */
  readonly own: MatrixHamiltonian
  /** An operator on its space. */
  readonly space: QuantumOperator
  /** Builds the function that measures the energy under it. */
  ownEnergy(): Meter<number>
}

/** A state on a grid fills about this share of the spectrum, which propagators count on; here it may fill all. */
const CAUTION = 0.005

function vectorOf(amplitudes: readonly ComplexNumber[], into: ComplexView): ComplexView {
  into.re.fill(([n]) => amplitudes[n][0])
  into.im.fill(([n]) => amplitudes[n][1])
  return into
}

/** With all that acts within a step. */
function matrixOfSteps(
  { hamiltonian, dipoles, decay = [] }: LevelSettings,
  variables: readonly Variable[],
  { driven }: Influences,
  { engine, units }: PluginContext,
): MatrixHamiltonian {
  const forces = driven.map(
    ({ direction, peak, at }): Variable => ({
      matrix: dipoles[direction] as ComplexMatrix,
      peak,
      factor: (time) => -at(time),
    }),
  )
  const widths = decay.map((rate) => (units.hbar * rate) / 2)
  const full = new MatrixHamiltonian(engine, hamiltonian, [...variables, ...forces], widths)
  if (full.spectrum.upper > full.spectrum.lower || full.spectrum.imaginary) return full
  // Such a system cannot be stepped, but a pulse can be designed for it. So only a step is refused.
  const problem = 'All levels have one energy and nothing drives them, so there is no time scale.'
  const matrix = hamiltonian.map((row, j) => row.map((_, k): ComplexNumber => [Number(j === k), 0]))
  const factor = (time: number): number => (time > 0 ? refuse(problem, 'Split the levels, or add a drive.') : 0)
  return new MatrixHamiltonian(engine, hamiltonian, [{ matrix, peak: 1 + Math.abs(full.spectrum.upper), factor }])
}

export function levelSystem(settings: LevelSettings, context: PluginContext): LevelSystem {
  const { engine, units } = context
  const { hamiltonian, driven, dipoles, initial, step, peakField } = settings
  const size = hamiltonian.length
  const variables = driven.map((given) => ({ ...given, factor: (time: number) => factorAt(given, time, units) }))
  const bare = new MatrixHamiltonian(engine, hamiltonian)
  const own = new MatrixHamiltonian(engine, hamiltonian, variables)
  let whole = own

  const eigenstatesOf = (matrix: ComplexMatrix): Level[] => {
    const { values, vectors } = diagonalise(matrix)
    return values.map((energy, n) => {
      const { re, im } = vectorOf(vectors[n], engine.complexArray(bare.box))
      return { energy, state: stationaryState([re, im], bare, engine) }
    })
  }
  const eigenstates = eigenstatesOf(hamiltonian)
  const levels = (count: number): readonly Level[] => {
    requireLevel(count - 1, size)
    return eigenstates.slice(0, count)
  }

  function place(orbital: ComplexView, start: Start | Ket): void {
    if (start instanceof Ket) {
      orbital.re.write(start.re)
      orbital.im.write(start.im)
    } else if (start.adiabatic === undefined) superpose(orbital, bare.box, start, levels)
    else {
      requireLevel(start.adiabatic, size)
      own.setTime(0)
      superpose(orbital, bare.box, { level: start.adiabatic }, () => eigenstatesOf(own.read()))
    }
  }

  const propagator = settings.propagator ?? exponential(() => whole, units.hbar)
  const matter = evolve(
    {
      hamiltonian: bare,
      dipole: matrixDipole(dipoles, context),
      occupations: initial.map(() => 1),
      initial(psi) {
        for (const [n, start] of initial.entries())
          place(
            psi.map((part) => part.slice(0, n)),
            start,
          )
      },
      inField(influences) {
        whole = matrixOfSteps(settings, variables, influences, context)
        return whole
      },
      levels,
      propagator,
      step,
      peakField,
      spans: driven,
      withoutFields: own,
      caution: CAUTION,
      isExact: () => !settings.propagator && !whole.lacks.static,
    },
    context,
  )
  const energy = (): Meter<number> =>
    matter.energy(
      (psi, use) => own.apply(psi, use),
      () => own.setTime(matter.clock.time),
    )
  context.describe(() => ({ levels: String(size), propagator: propagator.summary }))
  return Object.assign(matter, {
    own,
    space: settings.space,
    ownEnergy: energy,
    lines: () => linesOf(hamiltonian, dipoles, units.hbar),
  })
}
