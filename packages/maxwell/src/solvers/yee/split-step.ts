/**
 * The Yee lattice's step as a chain of canonical maps, for a symplectic coupler (Chen et al. 2017). An explicit drift is
 * Faraday's law and its kick Ampère's. An implicit drift is the midpoint rule for the free field,
 *
 *     (1 + (cΔt/2)² ∇×∇×) Ē = E + (Δt/2ε) ∇×H,   E ← 2Ē − E,   H ← H − (Δt/μ) ∇×Ē,
 *
 * solved to round-off by a fixed number of two-term iterations (Polyak 1964). Between steps H is put half a step back,
 * where the solver's meters expect it.
 */
import { DIRECTIONS, type FieldSplitting, type Instant, refuse, type Timetable } from '@psilux/core'
import { type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import { sumOf } from '../../lattice/differences.ts'
import { FEATURES } from '../../media/medium.ts'
import type { GaugeFields } from './gauge-fields.ts'
import type { Half } from './half.ts'
import { type Component, type Lattice, partOf } from './lattice.ts'
import type { Ports } from './ports.ts'

/** What a step acts on. */
export interface Split {
  readonly lattice: Lattice
  readonly electric: Half
  readonly magnetic: Half
  readonly gauge: GaugeFields | undefined
  readonly ports: Ports
  readonly timetable: Timetable
}

const LAG = 0.5
const ROUND_OFF = 1e-18

const sum = (shares: readonly number[], count: number): number => shares.slice(0, count).reduce((a, b) => a + b, 0)

/** The ωΔt up to which a splitting is stable for a free wave. */
export function splitLimit({ drifts, kicks, implicit }: FieldSplitting): number {
  if (implicit) return Infinity
  const trace = (angle: number): number => {
    let [a, b, c, d] = [1, 0, 0, 1]
    for (const [n, drift] of drifts.entries()) {
      ;[a, b] = [a + drift * angle * c, b + drift * angle * d]
      ;[c, d] = [c - kicks[n] * angle * a, d - kicks[n] * angle * b]
    }
    return a + d
  }
  let thousandths = 1
  while (Math.abs(trace((thousandths + 1) / 1000)) <= 2 + 1e-12) thousandths++
  return thousandths / 1000
}

export class SplitStep implements Program {
  private readonly calls: (() => void)[] = []
  private pending: Kernel[] = []
  /** E before an implicit drift, the right-hand side, the iteration's momentum, and a curl. */
  private work: Readonly<Record<'before' | 'right' | 'momentum' | 'curl', readonly Component[]>> | undefined

  /** `ending` are the kernels that close each step. */
  constructor(
    private readonly parts: Split,
    splitting: FieldSplitting,
    ending: readonly Kernel[],
  ) {
    this.check(splitting)
    if (splitting.implicit) this.implicit(splitting)
    else this.explicit(splitting)
    this.pending.push(...ending)
    this.flush()
  }

  /** Takes one step: the coupler that splits it asks for no more at a time. */
  run(): void {
    for (const call of this.calls) call()
  }

  private check({ kicks, implicit }: FieldSplitting): void {
    const { lattice, electric, magnetic, gauge } = this.parts
    const { absorbers, media } = lattice.solver
    const hasLayers = absorbers.some(({ kind }) => kind === 'derivative')
    const isLossy = media.materials.some(FEATURES.loss)
    if (kicks.some((share) => share < 0) && (hasLayers || isLossy)) {
      const what = hasLayers ? 'an absorbing layer' : 'a lossy medium'
      refuse(
        `Above second order the coupler takes substeps backwards, in which ${what} would amplify.`,
        'Use order: 2.',
        'unsupported',
      )
    }
    if (!implicit) return
    const explicit = "fieldStep: 'explicit' in the coupler"
    if (hasLayers)
      refuse(
        'The implicit field step has no matched layers.',
        `Absorb with fieldMask(), or set ${explicit}.`,
        'unsupported',
      )
    if (electric.response || magnetic.response)
      refuse('The implicit field step needs one plain medium that fills the grid.', `Set ${explicit}.`, 'unsupported')
    if (gauge?.phi)
      refuse(
        'The implicit field step has no scalar potential.',
        `Set gauge: 'temporal' here, or ${explicit}.`,
        'unsupported',
      )
  }

  private explicit({ drifts, kicks, beforeKick }: FieldSplitting): void {
    const { lattice, electric, magnetic, gauge, ports, timetable } = this.parts
    const { step } = lattice.solver.clock
    const last = drifts.length - 1
    const isLeapfrog = drifts[0] === LAG && last === 1
    for (const [stage, drift] of drifts.entries()) {
      const lagged = drift + (stage === 0 ? LAG : 0) - (stage === last ? LAG : 0)
      this.pending.push(...ports.advance(drift * step, 0))
      if (lagged !== 0) this.faraday(lagged, timetable.at(sum(kicks, stage), isLeapfrog))
      if (kicks[stage] === 0) continue
      this.interrupt(() => beforeKick(stage))
      const instant = timetable.at(sum(drifts, stage + 1), isLeapfrog)
      const currents = [...lattice.deposits('electric', instant), ...ports.deposits()]
      this.pending.push(
        ...electric.advance(magnetic, kicks[stage], currents, gauge?.scalarUpdates(kicks[stage] * step) ?? []),
        ...(gauge?.finishScalar(kicks[stage] * step, instant) ?? []),
      )
    }
  }

  private implicit({ drifts, kicks, beforeKick }: FieldSplitting): void {
    const { lattice, electric, magnetic, ports, timetable } = this.parts
    const { step } = lattice.solver.clock
    this.faraday(LAG)
    for (const [stage, drift] of drifts.entries()) {
      if (drift !== 0) this.midpoint(drift)
      if (kicks[stage] === 0) continue
      this.interrupt(() => beforeKick(stage))
      const instant = timetable.at(sum(drifts, stage + 1))
      for (const half of [electric, magnetic]) {
        const { field, side } = half
        const currents = [...lattice.deposits(side, instant), ...(side === 'electric' ? ports.deposits() : [])]
        this.pending.push(...half.drive(currents, kicks[stage] * step), ...lattice.close(field))
      }
    }
    this.faraday(-LAG)
  }

  /** Advances H, and A with it, while E stands still. Magnetic currents act if an instant is given. */
  private faraday(share: number, instant?: Instant): void {
    const { lattice, electric, magnetic, gauge } = this.parts
    const duration = share * lattice.solver.clock.step
    this.pending.push(
      ...(electric.response?.kick(duration) ?? []),
      ...magnetic.advance(
        electric,
        share,
        instant ? lattice.deposits('magnetic', instant) : [],
        gauge?.vectorUpdates(duration) ?? [],
      ),
      ...(gauge ? lattice.close(gauge.a) : []),
    )
  }

  private midpoint(share: number): void {
    const { lattice, electric, magnetic, ports } = this.parts
    const { box, differences, context } = lattice
    const duration = share * lattice.solver.clock.step
    const like = ({ field }: Half): Component[] =>
      field.map((one) => ({ ...one, parts: [lattice.array(one.parts[0].box)] }))
    this.work ??= { before: like(electric), right: like(electric), momentum: like(electric), curl: like(magnetic) }
    const [e, before, right, momentum, curl] = [electric.field, ...Object.values(this.work)].map((vector) =>
      partOf(vector, 0),
    )
    const each = (statements: (d: number) => ReturnType<View['set']>[]): Kernel =>
      kernel(box, DIRECTIONS.flatMap(statements))
    const stiffness = duration ** 2 / (4 * electric.constant * magnetic.constant)
    const root = Math.sqrt(1 + stiffness * differences.highestWaveNumber ** 2)
    const ratio = (root - 1) / (root + 1)
    const iteration = context.engine.program([
      each((d) => [curl[d].set(sumOf(differences.curl(e, d, 'edges')))]),
      ...lattice.close(this.work.curl),
      each((d) => {
        const bent = sumOf(differences.curl(curl, d, 'faces')).times(
          lattice.withinWalls(electric.field[d].stagger, stiffness),
        )
        const change = momentum[d].times(ratio ** 2).plus(
          right[d]
            .minus(e[d])
            .minus(bent)
            .times(4 / (root + 1) ** 2),
        )
        return [momentum[d].set(change), e[d].add(change)]
      }),
      ...lattice.close(electric.field),
    ])
    const iterations = Math.max(1, Math.ceil(Math.log(ROUND_OFF) / Math.log(ratio)))
    this.pending.push(
      each((d) => [before[d].set(e[d])]),
      ...electric.advance(magnetic, share / 2, [], []),
      each((d) => [right[d].set(e[d]), momentum[d].set(0)]),
    )
    this.interrupt(() => iteration.run(iterations))
    this.pending.push(...ports.advance(duration, 0))
    this.faraday(share)
    this.pending.push(
      each((d) => [e[d].set(e[d].times(2).minus(before[d]))]),
      ...lattice.close(electric.field),
    )
  }

  private interrupt(call: () => void): void {
    this.flush()
    this.calls.push(call)
  }

  private flush(): void {
    const program = this.parts.lattice.context.engine.program(this.pending)
    this.calls.push(() => program.run())
    this.pending = []
  }
}
