import { type ComplexNumber, designPulse, gate, grape, nLevel, pulseSum, sampledPulse, stateTransfer } from 'psilux'

export interface Problem {
  readonly name: string
  readonly drift: ComplexNumber[][]
  readonly dipoles: ComplexNumber[][][]
  /** The states, by column. With two, the target is an X gate. */
  readonly initial: ComplexNumber[][]
  readonly target: ComplexNumber[][]
  readonly duration: number
  readonly goal: number
  /** The peak of the guess along x. */
  readonly strength: number
}

export const MEMORY = 30

const matrix = (
  rows: number,
  columns: number,
  entry: (j: number, k: number) => number | ComplexNumber,
): ComplexNumber[][] =>
  Array.from({ length: rows }, (_, j) =>
    Array.from({ length: columns }, (__, k) => {
      const value = entry(j, k)
      return typeof value === 'number' ? [value, 0] : value
    }),
  )

/** The two quadratures of a drive, from the elements of its raising operator. */
const quadratures = (size: number, raise: (to: number, from: number) => number): ComplexNumber[][][] => [
  matrix(size, size, (j, k) => (raise(j, k) + raise(k, j)) / 2),
  matrix(size, size, (j, k) => [0, (raise(j, k) - raise(k, j)) / 2]),
]

const spin = (state: number, site: number): number => 0.5 - ((state >> site) & 1)
const flips = (to: number, from: number): number => Number(to > from && ((to ^ from) & ((to ^ from) - 1)) === 0)
const ising = (state: number): number =>
  [0, 1, 2, 3].reduce((sum, site) => sum + 2 * spin(state, site) * spin(state, site + 1), 0)

export const PROBLEMS: readonly Problem[] = [
  {
    name: 'X gate, 3 levels',
    drift: matrix(3, 3, (j, k) => (j === 2 && k === 2 ? -2 * Math.PI * 0.3 : 0)),
    dipoles: quadratures(3, (to, from) => (to === from + 1 ? Math.sqrt(to) : 0)),
    initial: matrix(3, 2, (j, k) => Number(j === k)),
    target: matrix(3, 2, (j, k) => Number(j === 1 - k)),
    duration: 10,
    goal: 1e-6,
    strength: 0.4,
  },
  {
    name: 'GHZ state, 32 levels',
    drift: matrix(32, 32, (j, k) => (j === k ? ising(j) : 0)),
    dipoles: quadratures(32, flips),
    initial: matrix(32, 1, (j) => Number(j === 0)),
    target: matrix(32, 1, (j) => (j % 31 === 0 ? Math.SQRT1_2 : 0)),
    duration: 20,
    goal: 1e-4,
    strength: 0.5,
  },
]

export const guessOf =
  ({ duration, strength }: Problem, control: number) =>
  (time: number) =>
    (strength / (1 + 3 * control)) * Math.sin(((1 + control) * Math.PI * time) / duration)

/** A design, and the CPU time that it took. */
export async function design(problem: Problem, intervals: number) {
  const { drift, dipoles, initial, target, duration, goal } = problem
  const column = (of: ComplexNumber[][], k: number) => ({ amplitudes: of.map((row) => row[k]) })
  const times = Array.from({ length: intervals + 1 }, (_, n) => (n * duration) / intervals)
  const began = process.cpuUsage()
  await using optimisation = await designPulse({
    units: 'c=1',
    threads: 1,
    plugins: [nLevel({ hamiltonian: drift, dipoles: { x: dipoles[0], y: dipoles[1] }, initial: column(initial, 0) })],
    objective:
      initial[0].length === 1
        ? stateTransfer({ to: column(target, 0) })
        : gate({
            unitary: [
              [0, 1],
              [1, 0],
            ],
            states: [column(initial, 0), column(initial, 1)],
          }),
    guess: pulseSum({
      pulses: (['x', 'y'] as const).map((along, n) =>
        sampledPulse({ times, values: times.map(guessOf(problem, n)), along }),
      ),
    }),
    method: grape({ history: MEMORY }),
    samples: intervals + 1,
    duration,
    // This leaves room for the error of the time steps.
    goal: 0.75 * goal,
  })
  const { fields } = await optimisation.run()
  const { user, system } = process.cpuUsage(began)
  return { seconds: (user + system) / 1e6, fields: [fields.x, fields.y] }
}
