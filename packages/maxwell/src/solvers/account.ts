/** What a field tells the ledger. The flux into its absorbers and the heat in its media are a remainder. */
import type { CurrentSource, FieldAbsorber, Instant, PluginContext, Suspicion } from '@psilux/core'
import type { Box, Kernel } from '@psilux/kernels'
import type { Media } from '../media/media.ts'
import { FEATURES, type Side } from '../media/medium.ts'
import { type Driven, SourceWork } from './source-work.ts'

const MATCHED_LAYERS: Suspicion = {
  cause: 'the matched layers amplify a near field or a guided wave that reaches them',
  remedy:
    'Use fieldMask(), which cannot amplify, or leave more room between the layers and all bodies and matter. More "layers" help too, and so does leaving "order", "strength", "shift" and "stretch" of cpml() to their defaults.',
}

interface Accounted extends Driven {
  readonly media: Media
  energyMeter(nodes: Box): () => number
}

export class FieldAccount {
  private readonly works: SourceWork[] = []

  constructor(
    private readonly solver: Accounted,
    private readonly context: PluginContext,
  ) {}

  addAbsorber({ kind }: FieldAbsorber): void {
    const suspicion = kind === 'derivative' ? MATCHED_LAYERS : undefined
    this.context.ledger.enter(this.solver.clock, { kind: 'loss', suspicion })
  }

  addCurrent(source: CurrentSource): void {
    const work = new SourceWork(source, this.solver)
    this.works.push(work)
    this.context.ledger.enter(this.solver.clock, { kind: 'work', measure: () => work.measure() })
  }

  /** Before the step is built. `isStaggered` if the currents act in the middle of a leapfrog's steps. */
  prepare({
    isStaggered,
    isExact,
    isCoupled,
  }: Readonly<Record<'isStaggered' | 'isExact' | 'isCoupled', boolean>>): void {
    const { solver, context } = this
    const { clock, media } = solver
    const { ledger } = context
    if (!ledger.isKept) return
    ledger.account(clock, {
      energy: () => solver.energyMeter(solver.interior),
      isCoupled,
      isExact: isExact && !media.materials.some(FEATURES.nonlinearity),
      suspicion: {
        cause: 'the step is too long for the media, or for their smoothed surfaces',
        remedy: 'Give the field a shorter "step", or smoothing: false.',
      },
    })
    for (const material of media.materials) {
      for (const { response } of material.responses)
        if (!response.isPassive) ledger.enter(clock, { kind: 'work', name: response.name })
      if (FEATURES.loss(material)) ledger.enter(clock, { kind: 'loss', name: 'media' })
    }
    for (const [n, work] of this.works.entries()) work.prepare(`work of source ${n + 1}`, isStaggered, context)
  }

  /** The kernels that add the sources' power at some instants, on the fields as they stand, times a duration. */
  work(instants: Readonly<Record<Side, Instant>>, duration: number): Kernel[] {
    return this.works.flatMap((work) => work.kernels(instants, duration))
  }
}
