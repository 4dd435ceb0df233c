/**
 * Fourier transforms ∫ f exp(iωt) dt, summed while the solver steps. Each value counts at the time at which it is stored.
 * Every step is taken in, so nothing can alias.
 */
import {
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
  Complex,
  ComplexView,
  type Expr,
  type Kernel,
  kernel,
  sizeOf,
  total,
  View,
  withRange,
} from '@psilux/kernels'
import { checkResolution } from '../lattice/resolution.ts'
import { SampleBlocks } from './sample-blocks.ts'

/** Complex numbers, with their parts apart. */
export interface Values {
  readonly re: Float64Array
  readonly im: Float64Array
}

/** The transform of one quantity on a box. */
export interface Sums {
  readonly box: Box
  /** The array at the frequency with this number. */
  on(frequency: number): ComplexView
  /** Its values, with the last axis fastest. */
  read(frequency: number): Values
}

/** How to get one part of a quantity: kernels to run, and then its value. */
export interface Reading {
  readonly kernels: readonly Kernel[]
  readonly value: Expr
}

/** Below this many frequencies, samples on this share of the grid would take too much memory beside their sums. */
const [FEW_FREQUENCIES, LARGE_SHARE] = [16, 1 / 8]
/** The frequencies that one kernel takes where each step is added at once. */
const FREQUENCIES_AT_ONCE = 4

/** The transforms of one monitor. */
export class RunningTransform {
  private readonly kernels: Kernel[] = []
  private instant!: Instant
  private blocks: SampleBlocks | undefined

  /** `follow` is called once the absorbers and the step are known, and must `add` all that is to be transformed. */
  constructor(
    private readonly field: FieldSystem,
    readonly angularFrequencies: readonly number[],
    private readonly context: PluginContext,
    follow: (instant: Instant) => void,
  ) {
    field.addMonitor({
      kernels: (instant) => {
        this.instant = instant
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
      this.context.store.array(`${part} transform of ${name}`, all, {
        domain: this.field.grid.domain,
        isDerived: true,
      }),
    )
    const parts = (this.field.bloch ? (['real', 'imaginary'] as const) : (['real'] as const)).map(read)
    const sums = new ComplexView(re, im)
    const values = parts.map(({ value }) => value)
    const isBulky =
      this.angularFrequencies.length < FEW_FREQUENCIES && sizeOf(box) > LARGE_SHARE * sizeOf(this.field.grid.points())
    this.kernels.push(
      ...parts.flatMap(({ kernels }) => kernels),
      ...(isBulky ? this.addAtOnce(sums, box, timeOffset, values) : this.setAside(sums, box, timeOffset, values)),
    )
    return {
      box,
      on: (frequency) => sums.map((part) => part.slice(0, frequency)),
      read: (frequency) => ({ re: re.slice(0, frequency).read(box), im: im.slice(0, frequency).read(box) }),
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
      const { kernels, source } = this.source(name, needed, part)
      return { kernels, value: total(shifts.map(({ by, weight }) => source.shift(along, by).times(weight))) }
    })
  }

  /** Where a component is found on a box once some kernels have run. If those would only copy it, none are needed. */
  source(name: string, box: Box, part: FieldPart): { kernels: readonly Kernel[]; source: View } {
    const copy = this.context.engine.array(box, { domain: this.field.grid.domain })
    const kernels = this.field.read(name, copy, part)
    const [first, ...others] = kernels.flatMap(({ statements }) => statements)
    const isCopy =
      first?.kind === 'set' && others.length === 0 && kernels.every((one) => sizeOf(one.box) === sizeOf(box))
    return isCopy && first.value instanceof View ? { kernels: [], source: first.value } : { kernels, source: copy }
  }

  private setAside(sums: ComplexView, box: Box, timeOffset: number, values: readonly Expr[]): Kernel[] {
    const isFirst = !this.blocks
    this.blocks ??= new SampleBlocks(this.field, this.angularFrequencies, this.context.engine)
    return [...(isFirst ? [this.blocks.noteTime(this.instant)] : []), this.blocks.sample(sums, box, timeOffset, values)]
  }

  private addAtOnce(sums: ComplexView, box: Box, timeOffset: number, [re, im]: readonly Expr[]): Kernel[] {
    const { step } = this.field.clock
    const terms = this.angularFrequencies.map((omega, frequency) => {
      const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
        this.instant.signal((time) => step * wave(omega * (time + timeOffset * step))),
      )
      return sums.map((part) => part.slice(0, frequency)).add(new Complex(cos, sin).times(new Complex(re, im)))
    })
    return Array.from({ length: Math.ceil(terms.length / FREQUENCIES_AT_ONCE) }, (_, n) =>
      kernel(box, terms.slice(n * FREQUENCIES_AT_ONCE, (n + 1) * FREQUENCIES_AT_ONCE).flat()),
    )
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
