/**
 * The canonical splitting of field and matter (Chen et al. 2017). With A frozen, the matter takes a Cayley step and its
 * current kicks E; with ψ frozen, A drifts. Each is a canonical map, so the norm and Gauss's law hold to round-off and
 * the energy's error stays bounded. Kick then drift is first order, and drift–kick–drift second. The triple jump raises
 * an even order by two (Yoshida 1990). It is stable while the step resolves the plasma frequency.
 */
import {
  type Clock,
  type FieldSplitting,
  type FieldSystem,
  type PluginContext,
  refuse,
  type StepWish,
} from '@psilux/core'
import { type Kernel, kernel } from '@psilux/kernels'
import { exchangedWork, type WorkKernels } from '../exchanged-work.ts'
import type { Junction } from '../junction.ts'
import { routine } from '../routine.ts'

/** The shares of the step that the second-order steps of a composition take. */
function jumps(order: number): number[] {
  if (order === 2) return [1]
  const outer = 1 / (2 - 2 ** (1 / (order - 1)))
  return [outer, 1 - 2 * outer, outer].flatMap((share) => jumps(order - 2).map((inner) => share * inner))
}

/** Two explicit drifts in a row are one; two implicit ones are not. */
function chain(order: number, implicit: boolean): { drifts: number[]; kicks: number[] } {
  if (order === 1) return { drifts: [0, 1], kicks: [1, 0] }
  const shares = jumps(order)
  if (implicit)
    return { drifts: shares.flatMap((share) => [share / 2, share / 2]), kicks: shares.flatMap((share) => [share, 0]) }
  const kicks = [...shares, 0]
  return { drifts: kicks.map((share, n) => (share + (kicks[n - 1] ?? 0)) / 2), kicks }
}

const sum = (shares: readonly number[]): number => shares.reduce((a, b) => a + b, 0)

export class Symplectic {
  readonly splitting: Pick<FieldSplitting, 'drifts' | 'kicks' | 'implicit'>
  private stages: readonly (() => void)[] = []
  private whole!: () => void

  constructor(
    private readonly field: FieldSystem,
    private readonly junctions: readonly Junction[],
    order: number,
    implicit: boolean,
    private readonly context: PluginContext,
  ) {
    if (!field.split)
      refuse(
        "This field solver's step is not a canonical map, so it cannot be part of a symplectic one: it has no separate drift and kick, and a Taylor series loses energy.",
        'Use coupler(), whose predictor–corrector takes any solver, or else yee() or potentials().',
        'unsupported',
      )
    if (order > 2 && junctions.some(({ port }) => !port.substep))
      refuse(
        `A splitting of order ${order} takes substeps backwards in time, and this matter steps only forwards.`,
        'Use order: 2.',
        'unsupported',
      )
    this.splitting = { ...chain(order, implicit), implicit }
    field.split({ ...this.splitting, beforeKick: (stage) => this.stages[stage]() })
  }

  /** Matter without substeps takes its own steps within the one kick, so they must fit in the field's. Single substeps ask the reverse. */
  restrain(wishes: Map<Clock, StepWish>, wishOf: (clock: Clock) => StepWish): void {
    const field = wishes.get(this.field.clock) as StepWish
    for (const { clock } of this.junctions.filter(({ port }) => !port.substep).map(({ coupled }) => coupled.matter)) {
      const wish = wishes.get(clock) ?? wishOf(clock)
      wishes.set(clock, { ...wish, preferred: Math.min(wish.preferred, field.given ?? field.preferred) })
    }
    const singles = this.junctions
      .filter(({ port }) => port.takesSingleSubsteps)
      .map(({ coupled }) => coupled.matter.clock)
    const steps = singles.map((clock) => wishes.get(clock) ?? wishOf(clock)).map((wish) => wish.given ?? wish.preferred)
    wishes.set(this.field.clock, { ...field, preferred: Math.min(field.preferred, ...steps) })
  }

  /** The composition runs at the field's step. Matter with a shorter one divides each of its substeps. */
  prepare(exchange: number): void {
    const { field, junctions } = this
    const { drifts, kicks } = this.splitting
    const { engine } = this.context
    const { step } = field.clock
    const [drifted, kicked] = [engine.scalar(), engine.scalar()]
    const drift = routine(
      engine,
      junctions.flatMap((junction) => junction.drift(drifted)),
    )
    const passes = Math.max(...junctions.map((junction) => junction.passes))
    // The field stands still during a kick's passes.
    const standing = junctions.some(({ coupled }) => coupled.matter.grid === field.grid) ? [] : [field.grid]
    const snapshot = passes > 1 ? this.context.store.snapshot(standing) : undefined
    const sample = (method: 'sample' | 'sampleAgain', kick: number): (() => void) =>
      routine(
        engine,
        junctions.flatMap((junction) => [
          ...junction[method](
            junction.elements.map(({ held }) => held),
            kick,
          ),
          ...junction.elements.map(({ box, response }) => kernel(box, [response.set(0)])),
        ]),
      )
    const works = junctions.map((junction) => this.workOf(junction, exchange))
    const deposit = routine(engine, [
      ...junctions.flatMap((junction) => junction.deposit(kicked)),
      ...works.flatMap((work) => work?.afterKick ?? []),
    ])
    const substeps = new Map([...new Set(kicks)].filter(Boolean).map((share) => [share, this.substep(share * step)]))
    const driftedSince = (stage: number): number =>
      step * sum(drifts.slice(kicks.slice(0, stage).findLastIndex(Boolean) + 1, stage + 1))
    this.stages = kicks.map((share, stage) => {
      if (share === 0) return () => {}
      const kick = kicks.slice(0, stage).filter(Boolean).length
      const feel = sample('sample', kick)
      const feelAgain = passes > 1 ? sample('sampleAgain', kick) : feel
      const takeUp = routine(
        engine,
        junctions.flatMap((junction) => junction.kick(kick)),
      )
      const [substep, since] = [substeps.get(share), driftedSince(stage)]
      const start = (sum(drifts.slice(0, stage + 1)) - share / 2) * step
      return () => {
        drifted.data[0] = since
        kicked.data[0] = share * step
        drift()
        snapshot?.save()
        for (let pass = 0; pass < passes; pass++) {
          if (pass === 0) feel()
          else {
            snapshot?.restore()
            feelAgain()
          }
          // At first order the kick comes before any drift, and the matter starts with the step.
          substep?.(field.clock.time + (drifts[0] === 0 ? 0 : start))
          deposit()
        }
        takeUp()
      }
    })
    const [fieldSteps, last] = [Math.round(exchange / step), driftedSince(kicks.length - 1)]
    const stepField = (): void => {
      for (let n = 0; n < fieldSteps; n++) {
        field.clock.advance(1)
        drifted.data[0] = last
        drift()
      }
    }
    this.whole = routine(engine, [
      ...works.flatMap((work) => work?.begin ?? []),
      stepField,
      ...junctions.flatMap((junction, n) => junction.publish(works[n])),
      ...junctions.flatMap(({ port, coupled: { matter } }) =>
        port.substep ? () => matter.clock.advance(Math.round(exchange / matter.clock.step)) : [],
      ),
    ])
  }

  advance(): void {
    this.whole()
  }

  /** At first order the current is not centred in the step, and its product with the change of A would not be the work. */
  private workOf(
    junction: Junction,
    exchange: number,
  ): (WorkKernels & Record<'begin' | 'afterKick', Kernel[]>) | undefined {
    const { elements } = junction
    const { engine, ledger } = this.context
    if (!ledger.isKept || this.splitting.drifts[0] === 0) return undefined
    const isOneKick = this.splitting.kicks.filter(Boolean).length === 1 && exchange < 1.5 * this.field.clock.step
    const starts = elements.map(({ box }) => engine.array(box))
    const responses = elements.map(({ box, response }) => (isOneKick ? response : engine.array(box)))
    return {
      ...exchangedWork(junction, exchange, { starts, responses }, this.context),
      begin: elements.map(({ box, now }, n) =>
        kernel(box, [starts[n].set(now), ...(isOneKick ? [] : [responses[n].set(0)])]),
      ),
      afterKick: isOneKick ? [] : elements.map(({ box, response }, n) => kernel(box, [responses[n].add(response)])),
    }
  }

  private substep(duration: number): (time: number) => void {
    const flows = this.junctions.map(({ port, coupled }) => {
      const { clock } = coupled.matter
      const ratio = this.field.clock.step / clock.step
      if (!port.substep && ratio < 0.75)
        refuse(
          "This matter takes only whole steps, and they are longer than the field's, within which each kick must end.",
          'Leave its "step" out, or use coupler().',
          'unsupported',
        )
      const parts = Math.max(1, Math.round(ratio))
      if (port.takesSingleSubsteps && parts > 1)
        refuse(
          `The matter takes ${parts} steps in each of the field's, and under one held potential its propagator's shortest waves would resonate and grow.`,
          'Leave the field\'s "step" out, or use splitOperator() or coupler().',
          'unsupported',
        )
      return { parts, flow: port.substep?.(duration / parts) ?? (() => clock.advance(1)) }
    })
    return (time) => {
      for (const { parts, flow } of flows)
        for (let part = 0; part < parts; part++) flow(time + (part * duration) / parts)
    }
  }
}
