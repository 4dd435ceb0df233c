/**
 * Fourier sums, a block of steps at a time. Each step only sets its samples aside, and a block is then added as the matrix
 * product
 *
 *     F[ω, point] += Σₙ Δt exp(iωtₙ) f[n, point],
 *
 * so the sums pass through the processor once for the whole block. The terms are added in the order of time, which makes
 * the bits the same wherever a block ends.
 */
import type { FieldSystem, Instant } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Expr,
  expr,
  extentsOf,
  ifLess,
  type Kernel,
  kernel,
  matrixProduct,
  type Program,
  type RecordedArray,
  type Recording,
  sizeOf,
  type View,
} from '@psilux/kernels'

/** Within these limits, a block has a step for every four or more frequencies, so it takes an eighth of the sums' memory at most. */
const [LEAST_STEPS, MOST_STEPS] = [8, 64]

/** The samples of one quantity, in one part or two, and the sums that they go to. */
interface Quantity {
  readonly sums: ComplexView
  readonly samples: readonly View[]
  readonly timeOffset: number
}

/** The samples of one monitor. */
export class SampleBlocks {
  private readonly recording: Recording
  private readonly times: RecordedArray
  private readonly quantities: Quantity[] = []
  /** For each time offset, Δt exp(iωtₙ) by frequency and step. */
  private readonly phases = new Map<number, ComplexView>()
  private readonly steps: number
  /** How many steps of the block have been taken. */
  private readonly taken: View
  /** The programs that add the first 2, 4, 8, … steps, all by the same code. */
  private readonly programs: Program[] = []

  constructor(
    private readonly field: FieldSystem,
    private readonly angularFrequencies: readonly number[],
    private readonly engine: Engine,
  ) {
    const fitting = 2 ** Math.floor(Math.log2(angularFrequencies.length / 4))
    this.steps = Math.min(MOST_STEPS, Math.max(LEAST_STEPS, fitting))
    this.taken = engine.scalar()
    this.recording = engine.recording(this.steps, (taken) => {
      const power = Math.max(1, Math.ceil(Math.log2(taken)))
      this.taken.data[0] = taken
      this.programs[power] ??= this.adding(2 ** power)
      this.programs[power].run()
    })
    this.times = this.recording.array(boxOf())
  }

  /** The kernel that notes each step's time. */
  noteTime(instant: Instant): Kernel {
    return kernel(boxOf(), [this.times.next.set(instant.signal((time) => time))])
  }

  /** The kernel that sets aside the parts of a quantity, which is stored `timeOffset` steps after the noted time. */
  sample(sums: ComplexView, box: Box, timeOffset: number, parts: readonly Expr[]): Kernel {
    const arrays = parts.map(() => this.recording.array(box, { domain: this.field.grid.domain }))
    this.recording.feeds(sums.re, sums.im)
    this.quantities.push({ sums, samples: arrays.map(({ rows }) => rows), timeOffset })
    if (!this.phases.has(timeOffset))
      this.phases.set(timeOffset, this.engine.complexArray(boxOf(this.angularFrequencies.length, this.steps)))
    return kernel(
      box,
      arrays.map(({ next }, part) => next.set(parts[part])),
    )
  }

  /** Steps that have not been taken get the weight 0. */
  private adding(steps: number): Program {
    const { engine, angularFrequencies, phases } = this
    const { step } = this.field.clock
    const omega = engine.array(boxOf(angularFrequencies.length)).write(angularFrequencies).arrange([0, null])
    const weight = ifLess(
      engine.array(boxOf(this.steps)).fill(([n]) => n),
      this.taken,
      step,
      0,
    )
    const turning = [...phases].map(([timeOffset, phase]) => {
      const angle = omega.times(this.times.rows.plus(expr(timeOffset * step)))
      return kernel(phase.re.box, phase.set(Complex.phase(angle).times(weight)))
    })
    const products = this.quantities.map(({ sums, samples, timeOffset }) => {
      const { strides } = samples[0].layout
      const across = [1, 2, 3].find((axis) => strides[axis] > strides[0])
      const [re, im] = samples.map((part) => inRuns(part, across).arrange([1, null, 0, 2]))
      const target = sums.map((part) => inRuns(part, across).arrange([1, 0, null, 2]))
      const phase = (phases.get(timeOffset) as ComplexView).map((part) => part.arrange([null, 0, 1, null]))
      const [frequencies, runs, length] = extentsOf(inRuns(sums.re, across).box)
      return matrixProduct(boxOf(runs, frequencies, steps, length), target.add(phase.times(new Complex(re, im))))
    })
    return engine.program([...turning, ...products])
  }
}

/**
 * A dense array whose last three axes are a grid's, as runs of points that lie together in memory: one, or one for each
 * plane `across` the axis along which MPI ranks share the array out. Its axes are the first, the run, and the point.
 */
function inRuns(view: View, across: number | undefined): View {
  const { box, strides } = view.layout
  const extents = extentsOf(box)
  const [first, runs] = [extents[0], across === undefined ? 1 : extents[across]]
  return view.with({
    offset: view.positionOf(box.lo),
    strides: [strides[0], strides[across ?? 1], 1],
    box: boxOf(first, runs, sizeOf(box) / first / runs),
  })
}
