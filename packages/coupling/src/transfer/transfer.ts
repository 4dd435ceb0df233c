/**
 * Moves values between the matter's points and the field's. One matrix W samples the vector potential, and its transpose
 * deposits the current, so both sides exchange equal work.
 */
import { DIRECTIONS, type FieldPort } from '@psilux/core'
import { type Box, hull, kernel, type Operand, total, type View } from '@psilux/kernels'
import type { Task } from '../routine.ts'
import { type CoulombSettings, coulombField } from '../self-field/coulomb-field.ts'
import type { AtomSites } from './atom-sites.ts'
import { Patch, type PatchView } from './patch.ts'
import type { TransferMatrix } from './separable.ts'

/** One component of A, read through a matrix. */
export interface Term {
  readonly component: number
  readonly sign: 1 | -1
  readonly matrix: TransferMatrix
}

/** Points of the matter, for each atom, whose value is a sum of terms. */
export interface Readout {
  readonly box: Box
  readonly terms: readonly Term[]
}

/** Which of a port's two potentials is read. */
export type Reading = 'potential' | 'potentialSum'

interface Channel {
  readonly port: FieldPort
  readonly patch: Patch
  readonly current: PatchView
}

export class Transfer {
  /** By component. */
  private readonly channels = new Map<number, Channel>()

  /** Opens the field's ports. */
  constructor(
    private readonly sites: AtomSites,
    private readonly readouts: readonly Readout[],
  ) {
    const { field, origins, engine } = sites
    for (const component of DIRECTIONS) {
      const terms = readouts.flatMap(({ terms }) => terms).filter((term) => term.component === component)
      if (terms.length === 0) continue
      const patch = new Patch(field, component, origins, hull(terms.map(({ matrix }) => matrix.fieldBox)), engine)
      const port = field.openPort(component, patch.reach, patch.reaches)
      this.channels.set(component, { port, patch, current: patch.writing(port.current) })
    }
  }

  get components(): number[] {
    return [...this.channels.keys()]
  }

  get ports(): FieldPort[] {
    return [...this.channels.values()].map(({ port }) => port)
  }

  /** targets ← factor × W potential, one for each readout. */
  sample(reading: Reading, targets: readonly View[], factor: Operand): Task[] {
    const tied = [...this.channels].map(([component, { patch, port }]) => ({
      component,
      ...patch.reading(port[reading]),
    }))
    const views = new Map(tied.map(({ component, view }) => [component, view]))
    return [...tied.flatMap(({ tasks }) => tasks), ...this.read(views, targets, factor)]
  }

  /** The ports' currents ← factor × Wᵀ sources. */
  deposit(sources: readonly View[], factor: Operand): Task[] {
    const channels = [...this.channels.values()]
    const adding = this.readouts.flatMap(({ terms }, n) =>
      terms.flatMap(({ component, sign, matrix }) => {
        const { kernels, values } = matrix.deposit(sources[n])
        const { view } = (this.channels.get(component) as Channel).current
        return [...kernels, kernel(matrix.fieldBox, [view.add(values.times(factor).times(sign))])]
      }),
    )
    return [
      ...channels.map(({ patch, current }) => kernel(patch.box, [current.view.set(0)])),
      ...adding,
      ...channels.flatMap(({ current }) => current.tasks),
    ]
  }

  /** targets ← W of the Coulomb field that each atom's last deposit builds up within a duration. */
  ownField(targets: readonly View[], duration: Operand, settings: CoulombSettings): Task[] {
    const { field, engine } = this.sites
    const flows = [...this.channels].map(([direction, { patch, current }]) => ({
      direction,
      box: patch.box,
      polarisation: current.view,
      electric: engine.array(patch.box),
    }))
    const views = new Map(flows.map(({ direction, electric }) => [direction, electric]))
    return [...coulombField(field, flows, settings, engine), ...this.read(views, targets, duration)]
  }

  private read(patches: ReadonlyMap<number, View>, targets: readonly View[], factor: Operand): Task[] {
    return this.readouts.flatMap(({ box, terms }, n) => {
      const parts = terms.map(({ component, matrix }) => matrix.sample(patches.get(component) as View))
      const sum = total(parts.map(({ values }, k) => values.times(terms[k].sign)))
      return [...parts.flatMap(({ kernels }) => kernels), kernel(box, [targets[n].set(sum.times(factor))])]
    })
  }
}
