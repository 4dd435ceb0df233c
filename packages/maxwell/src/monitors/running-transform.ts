/** Fourier transforms ∫ f exp(iωt) dt, summed while the solver steps. Each value counts at the time at which it is stored. */
import {
  type ComplexNumber,
  type CurrentSource,
  type FieldPart,
  type FieldSystem,
  type Instant,
  type PluginContext,
  refuse,
  type Units,
} from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  type Expr,
  type Kernel,
  kernel,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { checkResolution } from '../lattice/resolution.ts'

/** The transform of one quantity on a box. */
export interface Sums {
  readonly box: Box
  /** The array at the frequency with this number. */
  on(frequency: number): ComplexView
  /** Its values, with the last axis fastest. */
  read(frequency: number): ComplexNumber[]
}

/** How to get one part of a quantity: kernels to run, and then its value. */
export interface Reading {
  readonly kernels: readonly Kernel[]
  readonly value: Expr
}

/** The transforms of one monitor. */
export class RunningTransform {
  private readonly kernels: Kernel[] = []
  private readonly phases = new Map<number, ComplexView>()
  private time!: View

  /** `follow` is called once the absorbers and the step are known, and must `add` all that is to be transformed. */
  constructor(
    private readonly field: FieldSystem,
    readonly angularFrequencies: readonly number[],
    private readonly context: PluginContext,
    follow: (instant: Instant) => void,
  ) {
    field.addMonitor({
      kernels: (instant) => {
        this.time = instant.signal((time) => time)
        follow(instant)
        return this.kernels
      },
    })
    const wavesPerLength = (omega: number): number => omega * field.highestIndex(omega)
    context.prepare(() =>
      checkResolution(
        field,
        angularFrequencies.reduce((a, b) => (wavesPerLength(b) > wavesPerLength(a) ? b : a)),
        'The monitor',
        context,
      ),
    )
    context.describe(() => {
      const ends = [Math.min, Math.max].map((pick) =>
        context.units.format(pick(...angularFrequencies) / (2 * Math.PI), 'frequency'),
      )
      return {
        frequencies:
          angularFrequencies.length === 1 ? ends[0] : `${angularFrequencies.length} from ${ends.join(' to ')}`,
      }
    })
  }

  /** Transforms a quantity that is stored `timeOffset` steps after the clock's time. */
  add(name: string, box: Box, timeOffset: number, read: (part: FieldPart) => Reading): Sums {
    const all = { lo: [0, ...box.lo], hi: [this.angularFrequencies.length, ...box.hi] }
    const [re, im] = ['Re', 'Im'].map((part) =>
      this.context.store.array(`${part} transform of ${name}`, all, { domain: this.field.grid.domain }),
    )
    const parts = (this.field.bloch ? (['real', 'imaginary'] as const) : (['real'] as const)).map(read)
    const phase = this.phase(timeOffset).map((part) => part.arrange([0, null, null, null]))
    this.kernels.push(
      ...parts.flatMap(({ kernels }) => kernels),
      kernel(all, new ComplexView(re, im).add(phase.times(new Complex(parts[0].value, parts[1]?.value)))),
    )
    return {
      box,
      on: (frequency) => new ComplexView(re, im).map((part) => part.slice(0, frequency)),
      read(frequency) {
        const [real, imaginary] = [re, im].map((part) => part.slice(0, frequency).read(box))
        return Array.from(real, (value, n) => [value, imaginary[n]])
      },
    }
  }

  /** Transforms a component on a box of its own lattice, or a weighted sum of its shifts along a direction. */
  component(
    label: string,
    name: string,
    box: Box,
    along: number = 0,
    shifts: readonly { by: number; weight: number }[] = [{ by: 0, weight: 1 }],
  ): Sums {
    const needed = withRange(box, along, box.lo[along] + shifts[0].by, box.hi[along] + shifts[shifts.length - 1].by)
    return this.add(label, box, this.field.placement(name).timeOffset, (part) => {
      const copy = this.context.engine.array(needed, { domain: this.field.grid.domain })
      return {
        kernels: this.field.read(name, copy, part),
        value: total(shifts.map(({ by, weight }) => copy.shift(along, by).times(weight))),
      }
    })
  }

  /** Δt exp(iωt), worked out once a step for each time offset. */
  private phase(timeOffset: number): ComplexView {
    const known = this.phases.get(timeOffset)
    if (known) return known
    const { engine } = this.context
    const { step } = this.field.clock
    const line = boxOf(this.angularFrequencies.length)
    const omega = engine.array(line).fill(([n]) => this.angularFrequencies[n])
    const phase = engine.complexArray(line)
    this.kernels.push(
      kernel(line, phase.set(Complex.phase(omega.times(this.time.plus(timeOffset * step))).times(step))),
    )
    this.phases.set(timeOffset, phase)
    return phase
  }
}

/** Refuses to divide by the spectrum of a source that has not yet given all of it. */
export function requireEnded({ end }: CurrentSource, { clock }: FieldSystem, units: Units): void {
  if (clock.time + clock.step >= end) return
  refuse(
    `The pulse lasts until ${units.format(end, 'time')}, and the run has reached only ${units.format(clock.time, 'time')}.`,
    'Run until the fields have decayed, with stopOn: untilDecayed(…).',
  )
}
