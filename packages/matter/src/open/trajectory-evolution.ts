/**
 * Quantum trajectories: kets whose mean projector obeys a master equation. Each follows dψ/dt = (−iH/ħ − ½ΣL†L)ψ until its
 * squared norm falls to a random threshold. It then jumps to Lψ, with L chosen in proportion to ‖Lψ‖², and draws anew.
 *
 * The batch takes each step together. A ket that has passed its threshold takes it again alone, with the time of the jump
 * found to nine digits of the norm. So a static equation has no error from the step, and a driven one that of the Magnus
 * step of its density matrix, of fourth order.
 */
import type { Log, Store } from '@psilux/core'
import { boxOf, ComplexView, expr, kernel, type Program, sqrt } from '@psilux/kernels'
import { type ComplexArray, seededRandom } from '@psilux/numerics'
import { Ket } from '../operators/ket.ts'
import { operators } from '../operators/operators.ts'
import type { QuantumOperator, QuantumState } from '../operators/quantum-operator.ts'
import { applied } from '../operators/sparse.ts'
import type { OpenDynamics } from './density-evolution.ts'
import { KetExponential, KetLayout } from './ket-exponential.ts'
import { sumOver } from './liouvillian.ts'
import { MagnusSteps } from './magnus-steps.ts'

/** Which trajectories a {@link TrajectoryEvolution} steps. */
export interface TrajectoryEvolutionOptions {
  /** How many. */
  readonly count: number
  /** With a trajectory's number, it decides all of its jumps. */
  readonly seed: number
  /** The number from which they count for that purpose, so that several batches draw apart. Default: 0. */
  readonly first?: number
  /** A ket of norm 1 for all, or a density matrix from whose eigenstates each draws one. */
  readonly initial: QuantumState
  /** The dipoles by which a coupled field may turn them. Default: none. */
  readonly dipoles?: readonly QuantumOperator[]
}

/** The most that the logarithm of a squared norm falls between two looks at it. */
const LONGEST_FALL = 4
const [TOLERANCE, MOST_TRIALS] = [1e-9, 100]

/** The place at which the running sum of some weights passes a share of their total. */
function choose(weights: readonly number[], share: number): number {
  let left = share * weights.reduce((sum, weight) => sum + weight, 0)
  for (const [n, weight] of weights.entries()) {
    left -= weight
    if (left < 0) return n
  }
  return weights.findLastIndex((weight) => weight > 0)
}

function squaredNorm({ re, im }: ComplexArray): number {
  let sum = 0
  for (let n = 0; n < re.length; n++) sum += re[n] * re[n] + im[n] * im[n]
  return sum
}

/** The kets that a state is a mixture of. Those of a diagonal matrix are made only when drawn. */
function mixtureOf(state: QuantumState): { weights: number[]; ket(n: number): ComplexArray } {
  if (state instanceof Ket) return { weights: [1], ket: () => state }
  const entries = [...state.entries()]
  if (entries.some(([row, column]) => row !== column)) {
    const { values, states } = state.eigenstates()
    return { weights: values.map((value) => Math.max(0, value)), ket: (n) => states[n] }
  }
  const zeros = new Float64Array(state.size)
  return {
    weights: entries.map(([, , [value]]) => Math.max(0, value)),
    ket: (n) => ({ re: zeros.with(entries[n][0], 1), im: zeros }),
  }
}

/** A batch of trajectories as declared state, and their steps. */
export class TrajectoryEvolution {
  /** Three numbers for each jump: its time, its trajectory, and its place among the jumps whose rate is not zero. */
  readonly jumps: Log
  private readonly layout: KetLayout
  /** The random numbers of a trajectory's start, or of one of its jumps. */
  private readonly randomFor: (trajectory: number, jump: number) => () => number
  private readonly state: ComplexView
  /** A copy of the state that steps and turns act on. */
  private readonly copy: ComplexView
  /** For each trajectory: the squared norm at which it will jump, if its present one is 1; and its jumps so far. */
  private readonly thresholds: Float64Array
  private readonly draws: Float64Array
  private readonly norms: Float64Array
  private readonly programs: Readonly<Record<'load' | 'weigh' | 'commit', Program>>
  private readonly together: KetExponential
  private readonly turning: KetExponential | undefined
  /** One ket, and where its present stretch without a jump began. */
  private readonly alone: { exponential: KetExponential; ket: ComplexArray; start: ComplexArray }
  private readonly steps: MagnusSteps

  /** Declares its state, writes the initial one and builds its programs. */
  constructor(
    private readonly dynamics: OpenDynamics,
    store: Store,
    { count, seed, first = 0, initial, dipoles = [] }: TrajectoryEvolutionOptions,
  ) {
    const { engine, units } = dynamics.context
    const { hamiltonian } = dynamics.generator
    const { size } = hamiltonian
    const layout = new KetLayout(count, size)
    const { box } = layout
    const state = new ComplexView(store.array('Re ψ', box, { limit: 1000 }), store.array('Im ψ', box, { limit: 1000 }))
    const [copy, norms, single] = [
      engine.complexArray(box),
      engine.array(boxOf(count)),
      engine.complexArray(boxOf(1, size)),
    ]
    const losses = sumOver(dynamics.generator, (jump) => jump.dagger().times(jump))
    const generator = { hamiltonian, losses, terms: dynamics.signals.map(({ operator }) => operator) }
    const zero = operators.zero(size)
    const turns = { hamiltonian: zero, losses: zero, terms: dipoles.map((dipole) => dipole.times(1 / units.hbar)) }
    this.layout = layout
    this.randomFor = (trajectory, jump) => seededRandom(seed, first + trajectory, jump)
    this.state = state
    this.copy = copy
    this.jumps = store.log('jumps')
    this.thresholds = store.numbers('thresholds', count)
    this.draws = store.numbers('jumps of each', count)
    this.norms = norms.data as Float64Array
    this.programs = {
      load: engine.program([kernel(box, copy.set(state))]),
      weigh: engine.program([kernel(box, [layout.byKet(norms).sum(copy.abs2())])]),
      commit: engine.program([kernel(box, state.set(copy.times(expr(1).over(sqrt(layout.byKet(norms))))))]),
    }
    this.together = new KetExponential(engine, generator, layout, copy)
    this.turning = dipoles.length > 0 ? new KetExponential(engine, turns, layout, copy) : undefined
    this.alone = {
      exponential: new KetExponential(engine, generator, new KetLayout(1, size), single),
      ket: {
        re: single.re.data.subarray(0, size) as Float64Array,
        im: single.im.data.subarray(0, size) as Float64Array,
      },
      start: { re: new Float64Array(size), im: new Float64Array(size) },
    }
    this.steps = new MagnusSteps(dynamics, (time, duration, factors) => this.run(time, duration, factors))
    const { weights, ket } = mixtureOf(initial)
    for (let trajectory = 0; trajectory < count; trajectory++) {
      const random = this.randomFor(trajectory, 0)
      this.transfer(state, trajectory, ket(choose(weights, random())), 'write')
      this.thresholds[trajectory] = random()
    }
  }

  /** Goes on from a time for any duration, in steps that resolve the changing terms. */
  advance(time: number, duration: number): void {
    this.steps.advance(time, duration)
  }

  /** Takes a single step, whatever its error. */
  step(time: number, duration: number): void {
    this.steps.step(time, duration)
  }

  /** Turns every ket by exp(−iΣΔA·d/ħ), with one ΔA for each dipole. */
  turn(changes: Float64Array): void {
    if (this.turned(changes) === this.state) return
    this.programs.weigh.run()
    this.programs.commit.run()
  }

  /** Writes each trajectory's Re⟨ψ|O|ψ⟩, as it would be after a turn by any `changes`. */
  means(
    { size, sparse: { starts, columns, re, im } }: QuantumOperator,
    into: Float64Array,
    changes?: Float64Array,
  ): void {
    const kets = this.turned(changes)
    const [x, y, { axis }] = [kets.re.data, kets.im.data, this.layout]
    const { offset, strides } = kets.re.layout
    const stride = strides[axis]
    for (let trajectory = 0; trajectory < into.length; trajectory++) {
      const first = offset + trajectory * strides[1 - axis]
      let sum = 0
      for (let row = 0, j = first; row < size; row++, j += stride)
        for (let n = starts[row]; n < starts[row + 1]; n++) {
          const k = first + columns[n] * stride
          sum += re[n] * (x[j] * x[k] + y[j] * y[k]) + im[n] * (y[j] * x[k] - x[j] * y[k])
        }
      into[trajectory] = sum
    }
  }

  /** One trajectory's ket, likewise, up to a phase. */
  ket(trajectory: number, changes?: Float64Array): Ket {
    this.transfer(this.turned(changes), trajectory, this.alone.start, 'read')
    return new Ket(this.alone.start, this.dynamics.generator.hamiltonian.dimensions)
  }

  private turned(changes: Float64Array | undefined): ComplexView {
    if (!this.turning || !changes?.some(Boolean)) return this.state
    this.programs.load.run()
    this.turning.run(1, changes)
    return this.copy
  }

  /** Copies one ket out of a batch, or into it. */
  private transfer(batch: ComplexView, trajectory: number, { re, im }: ComplexArray, way: 'read' | 'write'): void {
    const [x, y, { axis, size }] = [batch.re.data, batch.im.data, this.layout]
    const { offset, strides } = batch.re.layout
    for (let n = 0, place = offset + trajectory * strides[1 - axis]; n < size; n++, place += strides[axis]) {
      if (way === 'read') {
        re[n] = x[place]
        im[n] = y[place]
      } else {
        x[place] = re[n]
        y[place] = im[n]
      }
    }
  }

  /** Goes on with constant factors. */
  private run(time: number, duration: number, factors: Float64Array): void {
    const { programs, norms, thresholds, together } = this
    const parts = Math.max(1, Math.ceil((duration * together.fastestLoss) / LONGEST_FALL))
    for (let part = 0; part < parts; part++) {
      programs.load.run()
      together.run(duration / parts, factors)
      programs.weigh.run()
      for (let trajectory = 0; trajectory < thresholds.length; trajectory++) {
        if (norms[trajectory] < thresholds[trajectory] && together.fastestLoss > 0)
          this.retake(trajectory, time + (part * duration) / parts, duration / parts, factors)
        thresholds[trajectory] /= norms[trajectory]
      }
      programs.commit.run()
    }
  }

  /** The squared norm after a stretch from its start. */
  private normAfter(duration: number, factors: Float64Array): number {
    const { exponential, ket, start } = this.alone
    ket.re.set(start.re)
    ket.im.set(start.im)
    exponential.run(duration, factors)
    return squaredNorm(ket)
  }

  /** Takes one trajectory through a stretch in which it jumps, once or more. */
  private retake(trajectory: number, time: number, duration: number, factors: Float64Array): void {
    const { norms, thresholds, alone } = this
    this.transfer(this.state, trajectory, alone.start, 'read')
    for (let done = 0; norms[trajectory] < thresholds[trajectory]; ) {
      done += this.wait(thresholds[trajectory], duration - done, norms[trajectory], factors)
      this.jump(trajectory, time + done)
      norms[trajectory] = this.normAfter(duration - done, factors)
    }
    this.transfer(this.copy, trajectory, alone.ket, 'write')
  }

  /** Brings the lone ket to its threshold and returns the time taken: false position on the logarithm, with the Illinois rule. */
  private wait(threshold: number, duration: number, lastNorm: number, factors: Float64Array): number {
    let [early, late, above, below] = [0, duration, -Math.log(threshold), Math.log(lastNorm / threshold)]
    for (let trial = 1, side = 0; ; trial++) {
      const guess = early + ((late - early) * above) / (above - below)
      const miss = Math.log(this.normAfter(guess, factors) / threshold)
      if (!(Math.abs(miss) > TOLERANCE) || trial === MOST_TRIALS) return guess
      if (miss > 0) [early, above, below] = [guess, miss, side > 0 ? below / 2 : below]
      else [late, below, above] = [guess, miss, side < 0 ? above / 2 : above]
      side = miss
    }
  }

  /** Makes the lone ket jump, and starts a new stretch from there. */
  private jump(trajectory: number, time: number): void {
    const { ket, start } = this.alone
    const { jumps } = this.dynamics.generator
    const random = this.randomFor(trajectory, ++this.draws[trajectory])
    const chosen = choose(
      jumps.map(({ sparse }) => squaredNorm(applied(sparse, ket, start))),
      random(),
    )
    // Round-off alone can take a state that no jump acts on to its threshold.
    const after = chosen < 0 ? ket : applied(jumps[chosen].sparse, ket, start)
    const scale = squaredNorm(after) ** -0.5
    for (let n = 0; n < after.re.length; n++) {
      start.re[n] = scale * after.re[n]
      start.im[n] = scale * after.im[n]
    }
    this.thresholds[trajectory] = random()
    if (chosen >= 0) for (const number of [time, trajectory, chosen]) this.jumps.push(number)
  }
}
