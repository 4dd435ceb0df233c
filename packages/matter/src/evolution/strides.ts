/**
 * Long steps of a propagator under a clock of short ones. The state moves on once in a stride of many clock steps, and
 * whoever reads it in between sees Hermite's cubic through both ends of that stride, which is of order 4:
 *
 *     ψ(θ) = (1 − θ)ψ₀ + θψ₁ + θ(1 − θ)(C + (1 − 2θ)D),   C = (k₀ − k₁)/2,   D = (k₀ + k₁)/2 − (ψ₁ − ψ₀).
 *
 * Here k = −i(H − ε)ψΔt/ħ, in the frame that turns with the state's own energy ε. H magnifies the errors of stiff levels.
 * Steady ones cancel in C, so only D is damped there, which changes it at order 4. Changes of gauge between the strides
 * leave errors that are not steady: then C is damped too, and there is no residual.
 *
 * The stride ahead is taken when it is first needed, and kept for the steps, so reading the state never changes them.
 */
import type { PluginContext, Propagation, Stepper } from '@psilux/core'
import { Complex, ComplexView, type Kernel, kernel, type Program, type Statement, type View } from '@psilux/kernels'
import { focusOn } from './rate.ts'

/** The declared array that holds the state while ψ shows a later one. */
export const STRIDE_START = 'ψ at the start of a stride'

/** How far the steps are from Schrödinger's equation: ∂ψ/∂t + iHψ/ħ, as a mean over the present step. */
export interface Residual {
  /** It is valid within {@link during}. */
  readonly values: Complex
  /** Measures with ψ at the clock's time. The term of third order is left out of ψ, since stiff levels' errors fill it. */
  during(measure: () => number): number
}

export class Strides {
  private readonly start: ComplexView
  /** 1 while the state is in `start`, and ψ only shows one. */
  private readonly isAside: Float64Array
  /** 1 once ψ has been changed between strides. */
  private readonly hasJumped: Float64Array
  /** The stride ahead: its number, the products that it took, and the angle εΔt/ħ. */
  private readonly ahead = { index: -1, products: 0, angle: 0 }
  private built: Cubic | undefined

  /** `move` takes ψ through the stride that starts at a time. `products` counts those with H. */
  constructor(
    /** The steps of the clock in a stride. */
    readonly steps: number,
    private readonly propagation: Propagation,
    private readonly stepper: Stepper,
    private readonly move: (time: number) => void,
    private readonly products: Float64Array,
    private readonly context: PluginContext,
  ) {
    this.start = propagation.declare(STRIDE_START)
    this.isAside = context.store.numbers('ψ is within a stride', 1)
    this.hasJumped = context.store.numbers('ψ has jumped between strides', 1)
  }

  private get cubic(): Cubic {
    this.built ??= new Cubic(this.start, this.propagation, this.stepper, this.context)
    return this.built
  }

  /** Takes the state through the stride of this number, and leaves it in ψ. */
  take(index: number): void {
    const { ahead, isAside } = this
    if (ahead.index === index && isAside[0]) {
      this.cubic.fromEnd.run()
      this.products[0] += ahead.products
    } else {
      if (isAside[0]) this.cubic.fromStart.run()
      this.move(index * this.propagation.step)
    }
    isAside[0] = 0
    ahead.index = -1
  }

  /** Writes into ψ the state after so many steps of the clock, within the stride that is to be taken next. */
  show(count: number, withResidual = false): void {
    const within = count % this.steps
    if (within === 0 && !withResidual) {
      if (this.isAside[0]) this.cubic.fromStart.run()
      return
    }
    this.lookAhead((count - within) / this.steps)
    this.cubic.show(within / this.steps, this.ahead.angle, withResidual)
  }

  /** Goes on from ψ, which has been changed at the end of a stride. */
  adopt(): void {
    this.hasJumped[0] = 1
    this.isAside[0] = 0
  }

  /** The residual that belongs to what {@link show} writes. */
  residual(): Complex {
    this.ahead.index = -1
    return this.cubic.residual()
  }

  private lookAhead(index: number): void {
    const { ahead, isAside, cubic, products } = this
    if (!isAside[0]) cubic.toStart.run()
    else if (ahead.index === index) return
    else cubic.fromStart.run()
    isAside[0] = 1
    const [time, before] = [index * this.propagation.step, products[0]]
    this.move(time)
    ahead.index = index
    ahead.products = products[0] - before
    ahead.angle = cubic.fit(time, this.hasJumped[0] === 0)
    products[0] = before
  }
}

/** The arrays and kernels of the cubic. ψ is their scratch. */
class Cubic {
  readonly toStart: Program
  readonly fromStart: Program
  readonly fromEnd: Program
  private readonly angle: View
  private readonly overlap: ComplexView
  /** The factors on ψ₀, ψ₁, C and D in what is shown. */
  private readonly weights: readonly ComplexView[]
  private readonly programs: Readonly<Record<'ending' | 'atEnd' | 'atStart' | 'showing', Program>>
  /** The programs of each run in turn, with the stepper's damping R between them. D becomes RD, and C becomes R(2 − R)C. */
  private readonly damping: Readonly<Record<'skew' | 'bend', readonly Program[]>>
  private isSteady = true
  private readonly focus: Readonly<Record<'shown' | 'start', (time: number) => void>>
  private readonly rise: Complex
  private readonly skew: ComplexView
  private mean: { values: Complex; ends: Program; middle: Program; phase: ComplexView } | undefined

  constructor(
    start: ComplexView,
    private readonly propagation: Propagation,
    private readonly stepper: Stepper,
    private readonly context: PluginContext,
  ) {
    const { psi, box, scratch } = propagation
    const { engine } = context
    const [end, bend, skew] = stepper.stiff?.spare ?? [scratch(), scratch(), scratch()]
    const each = (...statements: Statement[][]): Program => engine.program([kernel(box, statements.flat())])
    this.angle = engine.scalar()
    this.overlap = this.complexScalar()
    this.weights = [start, end, bend, skew].map(() => this.complexScalar())
    const back = this.weights[1]
    this.rise = end.times(back).minus(start)
    this.skew = skew
    this.toStart = each(start.set(psi))
    this.fromStart = each(psi.set(start))
    this.fromEnd = each(psi.set(end))
    const shown = [start, end, bend, skew].map((array, n) => array.times(this.weights[n]))
    this.programs = {
      ending: each(end.set(psi), this.overlap.sum(start.conjugate().times(psi))),
      atEnd: engine.program(this.change(psi, 0.5, (half) => bend.set(half.times(back)))),
      atStart: engine.program(
        this.change(start, 0.5, (half) => [
          ...skew.set(half.plus(bend).minus(this.rise)),
          ...bend.set(half.minus(bend)),
        ]),
      ),
      showing: each(psi.set(shown.reduce((sum, term) => sum.plus(term)))),
    }
    this.damping = {
      skew: [each(psi.set(skew)), each(skew.set(psi))],
      bend: [each(psi.set(bend)), each(psi.set(bend.times(2).minus(psi))), each(bend.set(psi))],
    }
    this.focus = { shown: focusOn(propagation, psi), start: focusOn(propagation, start) }
  }

  /** By Simpson's rule it is (ψ₁ − ψ₀ − (k₀ + 4k½ + k₁)/6)/Δt. */
  residual(): Complex {
    if (this.mean) return this.mean.values
    const { psi, box, scratch, step } = this.propagation
    const { engine } = this.context
    const [values, phase] = [scratch(), this.complexScalar()]
    const ofEnds = this.rise.times(2).minus(this.skew)
    this.mean = {
      values: values.times(phase),
      phase,
      ends: engine.program([kernel(box, values.set(ofEnds.times(1 / (3 * step))))]),
      middle: engine.program(this.change(psi, -2 / (3 * step), (part) => values.add(part))),
    }
    return this.mean.values
  }

  /** Fits the stride from a time, whose end ψ holds. Returns the angle by which the frame turns. */
  fit(time: number, isSteady: boolean): number {
    this.isSteady = isSteady
    const { programs, focus, mean, damping } = this
    const { step, referenceEnergy } = this.propagation
    programs.ending.run()
    const rough = (referenceEnergy * step) / this.context.units.hbar
    const more = -Math.atan2(this.overlap.im.data[0], this.overlap.re.data[0]) - rough
    const angle = rough + more - 2 * Math.PI * Math.round(more / (2 * Math.PI))
    this.angle.data[0] = angle
    setPolar(this.weights[1], 1, angle)
    focus.shown(time + step)
    programs.atEnd.run()
    focus.start(time)
    programs.atStart.run()
    mean?.ends.run()
    this.damp(damping.skew)
    if (!isSteady) this.damp(damping.bend)
    if (!mean || !isSteady) return angle
    this.write(0.5, angle, 0, 0)
    focus.shown(time + step / 2)
    mean.middle.run()
    return angle
  }

  /** Writes the state at a share of the stride into ψ. */
  show(share: number, angle: number, withResidual: boolean): void {
    this.write(share, angle, -share * angle, withResidual ? 0 : 1 - 2 * share)
    if (this.mean) setPolar(this.mean.phase, Number(this.isSteady), -share * angle)
  }

  private damp(programs: readonly Program[]): void {
    const { stiff } = this.stepper
    for (let n = 0; stiff && n < programs.length; n++) {
      if (n > 0) stiff.damp()
      programs[n].run()
    }
  }

  private write(share: number, angle: number, phase: number, onSkew: number): void {
    const { weights } = this
    setPolar(weights[0], 1 - share, phase)
    setPolar(weights[1], share, angle + phase)
    setPolar(weights[2], share * (1 - share), phase)
    setPolar(weights[3], share * (1 - share) * onSkew, phase)
    this.programs.showing.run()
  }

  /** Hands on k of a state, times a factor. */
  private change(state: ComplexView, factor: number, use: (change: Complex) => Statement[]): Kernel[] {
    const { hamiltonian, step } = this.propagation
    const perEnergy = step / this.context.units.hbar
    return hamiltonian.apply(state, (image) =>
      use(image.times(perEnergy).minus(state.times(this.angle)).times(new Complex(0, -factor))),
    )
  }

  private complexScalar(): ComplexView {
    const { engine } = this.context
    return new ComplexView(engine.scalar(), engine.scalar())
  }
}

function setPolar({ re, im }: ComplexView, size: number, angle: number): void {
  re.data[0] = size * Math.cos(angle)
  im.data[0] = size * Math.sin(angle)
}
