/**
 * The state with 𝓛ρ = 0. GMRES solves
 *
 *     −P𝓛δ + σ tr δ = P𝓛ρ
 *
 * for the traceless correction δ of a guess ρ. The preconditioner P is the cheapest of three:
 *
 * - (s − 𝓛)⁻¹ for a small rate s, by sparse elimination. It takes a few iterations however stiff the rates are, and costs n³ for
 *   one mode with a few levels, but up to n⁶ for many factors.
 * - A stretch of the system's own motion, P𝓛 = exp(τ𝓛) − 1. It costs n² for n states, times the ratio of frequencies to rates.
 * - The exact inverse of the motion between jumps, Gρ + ρG† with G = iH/ħ + ½ΣγL†L. It costs n³ at any frequency.
 *
 * Further rounds, each from the last one's residual, give small populations their own digits.
 */

import { optionsOf, PsiluxError, parseOptions, refuse, type UnitSystem, Units } from '@psilux/core'
import { boxOf, Engine } from '@psilux/kernels'
import {
  addTo,
  type ComplexArray,
  dissect,
  dot,
  frontalSolver,
  lyapunovSolver,
  MinimalResiduals,
  maxNorm,
  plainVectors,
  type SparseEntries,
  seededRandom,
  writeAdjoint,
  zeroSquare,
} from '@psilux/numerics'
import { MOST_ENTRIES } from '../operators/dimensions.ts'
import { QuantumOperator } from '../operators/quantum-operator.ts'
import { addProduct, fromDense } from '../operators/sparse.ts'
import { DensityEvolution, OpenDynamics } from './density-evolution.ts'
import { liouvillianEntries } from './liouvillian-entries.ts'
import { type MasterEquation, masterEquationShape, type OpenSystem, openSystem } from './master-equation.ts'

const MOST_STATES = 2048
/** A smaller space is not worth compiling steps for. */
const STEPPED_FROM = 32
/** The share of a decay time that a stretch of steps lasts. */
const STRETCH = 0.25
const MOST_PRODUCTS = 5000
/** The multiplications of an elimination that is always worth it, and of one that is worth it for each n³ of the other ways. */
const [CHEAP, CHEAP_PER_CUBE] = [2e9, 1000]
/** Those of one that is worth it once the other ways have failed. */
const AFFORDABLE = 1e11

/** A Hermitian matrix is kept as the real one Re + Im, whose symmetric and antisymmetric parts are those two. */
function unpack(packed: Float64Array, size: number, into: ComplexArray): ComplexArray {
  for (let row = 0; row < size; row++)
    for (let column = 0; column < size; column++) {
      const [entry, mirror] = [packed[row * size + column], packed[column * size + row]]
      into.re[row * size + column] = (entry + mirror) / 2
      into.im[row * size + column] = (entry - mirror) / 2
    }
  return into
}

function clear({ re, im }: ComplexArray): void {
  re.fill(0)
  im.fill(0)
}

/** P𝓛 on packed matrices, and the share of its result that is round-off. */
interface Preconditioned {
  apply(packed: Float64Array, image: Float64Array): void
  readonly roundOff: number
}

/** The jumps that act, each with its γL†L. */
function actingJumps({ jumps }: OpenSystem) {
  const acting = jumps
    .map(({ operator, rate }) => ({ operator, rate, loss: operator.dagger().times(operator).times(rate) }))
    .filter(({ loss }) => loss.norm() > 0)
  if (acting.length === 0)
    refuse('Nothing decays, so every eigenstate is steady.', 'Give "jumps", or take hamiltonian.eigenstates().')
  return acting
}

/** G = iH/ħ + ½ΣγL†L, with H centred on zero. */
function driftOf(system: OpenSystem, hbar: number): QuantumOperator {
  const { hamiltonian } = system
  const centred = hamiltonian.minus(hamiltonian.trace()[0] / hamiltonian.size).times([0, 1 / hbar])
  return centred.plus(...actingJumps(system).map(({ loss }) => loss.times(0.5)))
}

/** Undefined where it would take more than `most` multiplications, or too much memory. */
function byElimination(system: OpenSystem, hbar: number, most: number): Preconditioned | undefined {
  const [drift, acting] = [driftOf(system, hbar), actingJumps(system)]
  const shift = Math.max(1e-5 * Math.max(...acting.map(({ loss }) => loss.norm())), 1e-8 * drift.norm())
  const shifted = liouvillianEntries(drift.plus(shift / 2), acting, MOST_ENTRIES / 8)
  const dissection = shifted && dissect(shifted, most)
  if (!dissection || dissection.entries > MOST_ENTRIES) return undefined
  const invert = frontalSolver(shifted, dissection)
  const { rows, columns, values } = liouvillianEntries(drift, acting, Infinity) as SparseEntries
  const change = new Float64Array(shifted.size)
  const apply = (packed: Float64Array, image: Float64Array): void => {
    change.fill(0)
    for (let n = 0; n < values.length; n++) change[rows[n]] -= values[n] * packed[columns[n]]
    invert(change, image)
  }
  return { apply, roundOff: (Number.EPSILON * drift.norm()) / shift }
}

function betweenJumps(system: OpenSystem, hbar: number): Preconditioned {
  const [drift, acting] = [driftOf(system, hbar), actingJumps(system)]
  const { size } = drift
  // A state that never jumps would make P infinite, so P alone has all states decay a little.
  const rates = acting.map(({ loss }) => loss.trace()[0] / size)
  const floor = Math.max(0.05 * Math.min(...rates), 1e-5 * Math.max(...rates))
  const [rho, change, half, turned] = Array.from({ length: 4 }, () => zeroSquare(size))
  for (const [row, column, value] of drift.plus(floor).entries())
    [half.re[row * size + column], half.im[row * size + column]] = value
  const invert = lyapunovSolver(half)
  const apply = (packed: Float64Array, image: Float64Array): void => {
    unpack(packed, size, rho)
    clear(change)
    addProduct(-1, drift.sparse, rho, change)
    for (const { operator, rate } of acting) {
      clear(half)
      addProduct(1, operator.sparse, rho, half)
      writeAdjoint(half, turned)
      addProduct(rate / 2, operator.sparse, turned, change)
    }
    writeAdjoint(change, turned)
    addTo(change.re, 1, turned.re)
    addTo(change.im, 1, turned.im)
    invert(change)
    image.set(change.re)
    addTo(image, 1, change.im)
  }
  return { apply, roundOff: (Number.EPSILON * drift.norm()) / floor }
}

/** Undefined where the frequencies are so far above the rates that the other way is cheaper. */
function bySteps(system: OpenSystem, engine: Engine, units: Units): Preconditioned | undefined {
  const { size, sparse } = system.hamiltonian
  const dynamics = new OpenDynamics(system, { engine, units })
  // A jump's rate from the state that it acts on least, as from one quantum.
  const rates = actingJumps(system).map(({ loss }) => {
    const own = Array.from({ length: size }, (_, n) => loss.at(n, n)[0])
    const roundOff = 1e-6 * maxNorm(own)
    return Math.min(...own.filter((rate) => rate > roundOff))
  })
  const angle = dynamics.fastest / Math.sqrt(Math.min(...rates) * Math.max(...rates))
  if (angle * (2 + sparse.re.length / size) > 200 * size) return undefined
  const matrices = engine.array(boxOf(1, size, size))
  const evolution = new DensityEvolution(dynamics, { matrices })
  const apply = (packed: Float64Array, image: Float64Array): void => {
    matrices.data.set(packed)
    evolution.advance(0, (STRETCH * angle) / dynamics.fastest)
    image.set(matrices.data.subarray(0, image.length))
    addTo(image, -1, packed)
  }
  return { apply, roundOff: Number.EPSILON * angle }
}

function solve({ size, dimensions }: QuantumOperator, { apply, roundOff }: Preconditioned): QuantumOperator {
  const space = plainVectors(size ** 2)
  const [right, unknown, anchor, rho] = Array.from({ length: 4 }, space.zero)
  const traceOf = (packed: Float64Array): number => {
    let sum = 0
    for (let n = 0; n < size; n++) sum += packed[n * (size + 1)]
    return sum
  }
  const operator = (x: Float64Array, image: Float64Array): void => {
    if (x.some(Boolean)) apply(x, image)
    else image.fill(0)
    space.combine(traceOf(x), anchor, -1, image)
  }
  const depth = Math.min(size ** 2, 600, Math.floor(MOST_ENTRIES / size ** 2))
  const solver = new MinimalResiduals(space, { operator, right, unknown }, depth)
  const correct = (guess: Float64Array, tolerance: number): void => {
    apply(guess, right)
    unknown.fill(0)
    if (!solver.solve(tolerance, MOST_PRODUCTS))
      refuse(
        `The steady state was not found in ${MOST_PRODUCTS} iterations.`,
        'Run densityMatrix() until it settles.',
        'not-converged',
      )
    addTo(guess, 1, unknown)
    space.combine(0, guess, 1 / traceOf(guess), guess)
  }

  // What a system conserves differs between two guesses, and then between their results.
  const random = seededRandom(size)
  const other = space.zero().map(() => (random() - 0.5) / size)
  for (let n = 0; n < size; n++) {
    rho[n * (size + 1)] = anchor[n * (size + 1)] = 1 / size
    other[n * (size + 1)] = random() ** 4 * 2 ** (-8 * (n / size))
  }
  space.combine(0, other, 1 / traceOf(other), other)
  const tolerance = Math.max(1e-12, 10 * roundOff)
  correct(rho, tolerance)
  correct(other, tolerance)
  addTo(other, -1, rho)
  if (!(Math.sqrt(dot(other, other) / dot(rho, rho)) < 1e-4))
    refuse(
      'The steady state is not unique: it depends on where the system starts, or is reached too slowly to tell.',
      'Add a small rate that joins the parts which keep apart, or run densityMatrix() from the state that you start in.',
    )
  // Close to one level, as under a weak drive, pairs of quanta are rare, and take more rounds.
  const excited = 1 - maxNorm(rho)
  for (let round = 0; round < (excited < 1e-3 ? 3 : 1); round++) {
    anchor.set(rho)
    correct(rho, Math.max(1e-7, tolerance))
  }
  return new QuantumOperator(fromDense(unpack(rho, size, zeroSquare(size))), dimensions)
}

async function cheapestSolution(
  system: OpenSystem,
  units: Units,
  notify: (message: string) => void,
): Promise<QuantumOperator> {
  const { hamiltonian } = system
  const { size } = hamiltonian
  const cheap = byElimination(system, units.hbar, Math.max(CHEAP, CHEAP_PER_CUBE * size ** 3))
  if (cheap) return solve(hamiltonian, cheap)
  const engine = size >= STEPPED_FROM ? await Engine.create({ notify }) : undefined
  try {
    return solve(hamiltonian, (engine && bySteps(system, engine, units)) ?? betweenJumps(system, units.hbar))
  } catch (error) {
    // Stiff rates can stall these two, or hide a slow decay from them.
    const costly = error instanceof PsiluxError && byElimination(system, units.hbar, AFFORDABLE)
    if (!costly) throw error
    return solve(hamiltonian, costly)
  } finally {
    await engine?.dispose()
  }
}

/** What an analysis of a master equation needs in place of a simulation. */
export interface AnalysisOptions {
  /** The unit system of all bare numbers, going in and coming out. `c=1` suits a model with ħ = 1 and no scale. */
  readonly units: UnitSystem
  /** Receives warnings. Default: the console. */
  readonly warn?: (message: string) => void
}

const analysisOptions = optionsOf(({ z, callback }) => ({
  units: z.string(),
  warn: callback<(message: string) => void>().optional(),
}))

/** The density matrix to which an open system relaxes. One that depends on the initial state is refused. */
export async function steadyState(equation: MasterEquation, options: AnalysisOptions): Promise<QuantumOperator> {
  const { units: name, warn = console.warn } = parseOptions(analysisOptions, options, new Units('SI'))
  const units = new Units(name as UnitSystem)
  const system = openSystem(parseOptions(masterEquationShape, equation, units))
  const { size } = system.hamiltonian
  if (system.driven.length > 0)
    refuse(
      'A system with "driven" terms has no state that stands still.',
      'Write a steady drive into the Hamiltonian, in the frame that turns with it, or run densityMatrix().',
    )
  if (size > MOST_STATES)
    refuse(
      `The steady state of ${size} states needs ${(size ** 2).toPrecision(3)} numbers for each of some thirty vectors.`,
      `Keep to ${MOST_STATES} states, or average trajectories() over time.`,
      'out-of-memory',
      { value: size, limit: MOST_STATES },
    )
  const rho = await cheapestSolution(system, units, warn)
  const warning = system.truncation?.warning(system.truncation.edge.mean(rho))
  if (warning) warn(warning)
  return rho
}
