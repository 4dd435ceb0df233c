// Density matrices. First against QuTiP's mesolve, in turns, on a driven Jaynes–Cummings system: CPU seconds on one thread, from
// the operators to the photon numbers, set-up included. Both are on their defaults, and their errors are taken against QuTiP at
// tight tolerances. Then a filling of two-level atoms against a Lorentz pole in the same cells, by whole steps of the field.
import {
  box,
  compose,
  coupler,
  cpml,
  current,
  densityMatrix,
  every,
  filling,
  gaussianPulse,
  grid,
  operators,
  type Position,
  sphere,
  states,
  tensor,
  yee,
} from 'psilux'
import { python } from './harness/peers.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds, inTurns } from './harness/timing.ts'

const ROTATING = { name: 'rotating frame', frequency: 0.3, coupling: 1, drive: 0.6, leak: 0.2, decay: 0.05 }
const LABORATORY = { name: 'cosine drive', frequency: 1, coupling: 0.1, drive: 0.2, carrier: 1, leak: 0.1, decay: 0.05 }
const PULSED = { ...ROTATING, name: 'Gaussian pulse', drive: 1 }
/** The drive is static, unless it has a `carrier`, or the `width` of a pulse in the middle of the run. */
type Problem = typeof ROTATING &
  Record<'states' | 'duration' | 'samples' | 'rounds', number> & { carrier?: number; width?: number }
const SYSTEMS: readonly Problem[] = [
  { ...ROTATING, states: 40, duration: 50, samples: 100, rounds: 31 },
  { ...LABORATORY, states: 40, duration: 50, samples: 100, rounds: 31 },
  { ...PULSED, width: 8, states: 40, duration: 50, samples: 100, rounds: 31 },
  { ...ROTATING, states: 400, duration: 5, samples: 50, rounds: 1 },
  { ...LABORATORY, states: 400, duration: 3, samples: 30, rounds: 2 },
  { ...PULSED, width: 0.8, states: 400, duration: 5, samples: 50, rounds: 2 },
]

function amplitudeOf({ carrier, width, duration }: Problem): ((time: number) => number) | undefined {
  if (carrier) return (time) => Math.cos(carrier * time)
  return width ? (time) => Math.exp(-(((time - duration / 2) / width) ** 2)) : undefined
}

async function solve(problem: Problem): Promise<readonly number[]> {
  const { annihilation, identity } = operators
  const photons = problem.states / 2
  const [a, lower] = [tensor(annihilation(photons), identity(2)), tensor(identity(photons), annihilation(2))]
  const number = a.dagger().times(a)
  const hamiltonian = number
    .plus(lower.dagger().times(lower))
    .times(problem.frequency)
    .plus(a.dagger().times(lower).plusAdjoint().times(problem.coupling))
  const matrix = a.plusAdjoint().times(problem.drive)
  const amplitude = amplitudeOf(problem)
  const system = densityMatrix({
    ...(amplitude ? { hamiltonian, driven: { matrix, amplitude } } : { hamiltonian: hamiltonian.plus(matrix) }),
    jumps: [
      { operator: a, rate: problem.leak },
      { operator: lower, rate: problem.decay },
    ],
    initial: states.fock([photons, 2], [0, 0]),
  })
  await using sim = await compose({ units: 'c=1', threads: 1, plugins: [system] })
  const { values } = sim.record(system.expectation(number), every(problem.duration / problem.samples))
  await sim.run({ until: problem.duration })
  return values
}

async function againstQutip(): Promise<void> {
  using peer = python('qutip-mesolve.py', 'qutip')
  for (const problem of SYSTEMS) {
    const ask = (options: object) =>
      peer.ask<{ seconds: number; values: number[]; version: string }>({ ...problem, options })
    const exact = await ask({ atol: 1e-13, rtol: 1e-11 })
    const errorOf = (values: readonly number[]): number =>
      Math.max(...exact.values.map((value, n) => Math.abs(value - values[n])))
    const errors = { ours: errorOf(await solve(problem)), theirs: 0 }
    const times = await inTurns(problem.rounds, {
      ours: () => cpuSeconds(() => solve(problem)),
      async theirs() {
        const { seconds, values } = await ask({})
        errors.theirs = errorOf(values)
        return seconds
      },
    })
    printRow({
      work: `Jaynes–Cummings, ${problem.states} states, ${problem.name}`,
      ours: duration(times.ours),
      other: `QuTiP ${exact.version}: ${duration(times.theirs)}`,
      result: times.theirs / times.ours,
      unit: '×',
      check: {
        text: `errors ${errors.ours.toExponential(0)}, ${errors.theirs.toExponential(0)}`,
        holds: errors.ours <= errors.theirs,
      },
    })
  }
}

const [DENSITY, DAMPING, SPACING] = [0.05, 0.02, 0.2]
const MATERIALS = [
  { name: 'a slab of 1,600 cells', cells: [2000], inside: box({ x: [-160, 160] }), steps: 16_384 },
  { name: 'a slab of 160,000 cells', cells: [200_000], inside: box({ x: [-16_000, 16_000] }), steps: 256 },
  { name: 'a square of 320² cells', cells: [400, 400], inside: box({ x: [-32, 32], y: [-32, 32] }), steps: 256 },
  { name: 'a disc of 320 cells across', cells: [400, 400], inside: sphere({ radius: 32 }), steps: 256 },
  {
    name: 'a ring of 320 cells across and 16 wide',
    cells: [400, 400],
    inside: ({ x, y }: Position) => Math.abs(Math.hypot(x, y) - 30.4) < 1.6,
    steps: 768,
  },
  {
    name: 'two distant discs of 80 cells across',
    cells: [400, 400],
    inside: [-24, 24].map((place) => sphere({ at: { x: place, y: place }, radius: 8 })),
    steps: 768,
  },
  {
    name: 'a cube of 48³ cells',
    cells: [72, 72, 72],
    inside: box({ x: [-4.8, 4.8], y: [-4.8, 4.8], z: [-4.8, 4.8] }),
    steps: 64,
  },
]

async function againstLorentz({ name, cells, inside, steps }: (typeof MATERIALS)[number]): Promise<void> {
  const space = {
    grid: grid({ cells: cells as [number], spacing: SPACING }),
    step: (0.95 * SPACING) / Math.sqrt(cells.length),
  }
  const pulse = gaussianPulse({ angularFrequency: 1, width: 2, amplitude: 1e-4 })
  const others = [current({ at: { x: 0 }, along: 'z', pulse }), cpml()]
  const lorentz = [{ strength: 2 * DENSITY, resonance: 1, damping: 2 * DAMPING }]
  const [medium, vacuum] = [
    yee({ ...space, media: [inside].flat().map((body) => ({ inside: body, lorentz })) }),
    yee(space),
  ]
  const atoms = densityMatrix({
    energies: [0, 1],
    dipoles: { z: operators.pauli('x') },
    t1: 2 / DAMPING,
    t2: 1 / DAMPING,
  })
  const link = coupler({ geometry: filling({ inside, density: DENSITY }), selfField: 'frozen-background' })
  await using pole = await compose({ units: 'c=1', threads: 1, plugins: [medium, ...others] })
  await using filled = await compose({ units: 'c=1', threads: 1, plugins: [vacuum, atoms, link, ...others] })
  const turn = (sim: typeof pole) => () => cpuSeconds(() => sim.run({ until: sim.time + steps * space.step }))
  const turns = { pole: turn(pole), filled: turn(filled) }
  await inTurns(1, turns)
  // The atoms of a cube answer only along z, where the pole answers along all axes.
  const check =
    cells.length === 2
      ? agreement(
          [filled.measure(vacuum.probe('Ez', { x: 0, y: 0 }))],
          [pole.measure(medium.probe('Ez', { x: 0, y: 0 }))],
          0.1,
        )
      : undefined
  const times = await inTurns(5, turns)
  printRow({
    work: `Two-level filling, ${name}`,
    ours: `${duration(times.filled / steps)} a step`,
    other: `A Lorentz pole: ${duration(times.pole / steps)}`,
    result: times.filled / times.pole,
    unit: '× its time',
    check,
  })
}

const [only] = process.argv.slice(2)
if (only !== 'filling') await againstQutip()
if (only !== 'qutip') for (const material of MATERIALS) await againstLorentz(material)
