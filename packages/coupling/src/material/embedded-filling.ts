/**
 * A filling whose atoms step within the field's own program, as a medium's response does. Under a leapfrog, A gains −EΔt from
 * one mid-step to the next, with E at the start of the step. So the atoms need no potential, and their current joins the same
 * step. That is the exchange of the predictor–corrector, in one pass over the atoms.
 *
 * Over a step the field gives the atoms J·(E + E′)Δt/2. Each node adds that up as E·(J + the J before).
 */
import type { Flow, PluginContext, StepInKernel } from '@psilux/core'
import {
  abs,
  type Expr,
  gather,
  type Kernel,
  kernel,
  type Operand,
  type Statement,
  scatter,
  total,
  type View,
} from '@psilux/kernels'
import { weightsOf } from '../arrangement.ts'
import { LONG_EXCHANGE, WORK_ERROR } from '../exchanged-work.ts'
import type { Junction } from '../junction.ts'
import { linesOf } from '../self-field/lines.ts'
import { AtomLayout } from './atom-layout.ts'
import type { FilledSites } from './filled-sites.ts'
import { NodeStencil } from './node-stencil.ts'

/** One component of the field and of the atoms' current, on the nodes. */
interface Component {
  readonly direction: number
  /** E, and the kernels that it needs first. */
  readonly electric: { readonly kernels: readonly Kernel[]; readonly value: Expr }
  /** The current of the latest step, and the kernels that bring it to the port. */
  readonly current: { readonly kernels: readonly Kernel[]; readonly source: View }
  /** Its integral, if the atoms have a field of their own. */
  readonly polarisation: View | undefined
}

export class EmbeddedFilling {
  /** One step. */
  readonly step: readonly Kernel[]
  /** To run before a batch of steps, and after it. */
  readonly before: Kernel[] = []
  readonly after: Kernel[] = []
  private readonly layout: AtomLayout
  private readonly components: readonly Component[]
  /** By component, what is to be taken from E. */
  private readonly ownField: readonly Expr[]
  /** For each link and component, the cosine between them. */
  private readonly cosines: readonly (readonly Operand[])[]
  /** Under a ledger, each node's sum of E·(J + the J before). */
  private readonly work: View | undefined

  constructor(
    private readonly junction: Junction,
    stepInKernel: StepInKernel,
    electric: readonly View[],
    private readonly context: PluginContext,
  ) {
    const { field, port, interaction, coupled, label, isCorrected, toDensity } = junction
    const { geometry } = coupled
    const { frames } = geometry
    const { engine, store } = context
    const sites = junction.sites as FilledSites
    const layout = new AtomLayout(geometry, engine)
    const { nodes } = layout
    const { step } = field.clock
    this.layout = layout
    this.components = interaction.components.map((direction, n) => {
      const stencil = new NodeStencil(field, direction, sites.weightsOf(direction), nodes, engine)
      return {
        direction,
        electric: stencil.read(electric[direction]),
        current: stencil.spread(interaction.ports[n].current, layout.occupied),
        polarisation: isCorrected ? store.array(`${label}polarisation ${direction}`, nodes) : undefined,
      }
    })
    this.ownField = this.findOwnField()
    this.cosines = port.links.map(({ direction: own }) =>
      interaction.components.map((along) =>
        frames ? layout.constant(frames.map((frame) => frame[own][along])) : Number(own === along),
      ),
    )

    const felt = this.felt()
    const { statements, dipoleChanges } = stepInKernel(
      felt.values.map((value) => value.times(-step)),
      layout.lay,
    )
    const weight = layout.constant(weightsOf(geometry).map((share) => (share * toDensity) / step))
    const currents = this.components.map((_, n) =>
      total(dipoleChanges.map((change, link) => change.times(this.cosines[link][n]))).times(weight),
    )
    this.work = context.ledger.isKept ? context.ledger.store.array(`${label}work on each node`, nodes) : undefined
    this.step = [
      ...felt.kernels,
      ...this.stepping(statements, currents),
      ...this.components.flatMap(({ current }) => current.kernels),
    ]
    this.before.push(...layout.toKernel())
    const potentials = port.links.map(({ potential }, link) =>
      layout.lay(potential).set(felt.values[link].times(-step / 2)),
    )
    this.after.push(...felt.kernels, ...layout.kernels(potentials), ...layout.fromKernel())
  }

  private findOwnField(): Expr[] {
    const { junction, components, context } = this
    const { nodes } = this.layout
    const { coupled, port } = junction
    const { cells = [] } = coupled.geometry
    if (!junction.isCorrected) return components.map(() => total([]))
    const factorsOf = (junction.sites as FilledSites).ownFactors(() => linesOf(coupled, port, true, context).at(0))
    return components.map(({ direction: along }) =>
      total(
        components.map(({ direction, polarisation }) => {
          const factors = factorsOf(along, direction).map((factor, cell) => factor / cells[cell].share)
          if (factors.every((factor) => factor === factors[0])) return (polarisation as View).times(factors[0])
          const array = context.engine.array(nodes)
          for (const [cell, { node }] of cells.entries()) array.put(node, factors[cell])
          return array.times(polarisation as View)
        }),
      ),
    )
  }

  /** The field that each link feels, on the atoms' box. */
  private felt(): { kernels: Kernel[]; values: Expr[] } {
    const { components } = this
    const { positions, nodes, box: atoms } = this.layout
    const { engine } = this.context
    const kernels = components.flatMap(({ electric }) => electric.kernels)
    const fields = components.map(({ electric }, n): Expr => {
      const value = electric.value.minus(this.ownField[n])
      if (!positions) return value
      const [onNodes, onAtoms] = [engine.array(nodes), engine.array(atoms)]
      kernels.push(kernel(nodes, [onNodes.set(value)]), kernel(atoms, [onAtoms.set(gather(onNodes, positions))]))
      return onAtoms
    })
    return { kernels, values: this.cosines.map((cosines) => total(fields.map((value, n) => value.times(cosines[n])))) }
  }

  /** The atoms' own statements, with those that note their currents on the nodes. */
  private stepping(statements: readonly Statement[], currents: readonly Expr[]): Kernel[] {
    const { components, work } = this
    const { positions, nodes, box: atoms } = this.layout
    const { engine } = this.context
    const noting = (onNodes: readonly Expr[]): Statement[] => [
      ...components.flatMap(({ current: { source }, polarisation }, n) => [
        source.set(onNodes[n]),
        ...(polarisation ? [polarisation.add(onNodes[n].times(this.junction.field.clock.step))] : []),
      ]),
      ...(work
        ? [
            work.add(
              total(
                components.map(({ electric, current }, n) => electric.value.times(current.source.plus(onNodes[n]))),
              ),
            ),
          ]
        : []),
    ]
    if (!positions) return this.layout.kernels([...statements, ...noting(currents)])
    const [ofAtoms, sums] = [atoms, nodes].map((box) => components.map(() => engine.array(box)))
    return [
      kernel(atoms, [...statements, ...ofAtoms.map((array, n) => array.set(currents[n]))]),
      ...sums.map((sum, n) => kernel(atoms, [scatter(sum, positions, ofAtoms[n])])),
      kernel(nodes, [...noting(sums), ...sums.map((sum) => sum.set(0))]),
    ]
  }

  /** Enters the exchange in the ledger, while the coupler is prepared. */
  enterWork(): void {
    const { components, work } = this
    const { nodes } = this.layout
    if (!work) return
    const { field, coupled, label } = this.junction
    const { engine, ledger } = this.context
    const { step } = field.clock
    const latest = components.map(({ direction, current: { source } }) => {
      const kept = ledger.store.array(`${label}latest current ${direction}`, nodes)
      this.before.push(kernel(nodes, [source.set(kept)]))
      this.after.push(kernel(nodes, [kept.set(source)]))
      return kept
    })
    const [net, gross, own] = [engine.scalar(), engine.scalar(), engine.scalar()]
    const given = work.plus(total(components.map(({ electric }, n) => electric.value.times(latest[n])))).times(step / 2)
    const held = total(components.map(({ polarisation }, n) => this.ownField[n].times(polarisation ?? 0))).times(0.5)
    const adding = engine.program([
      ...components.flatMap(({ electric }) => electric.kernels),
      kernel(nodes, [net.sum(given), gross.sum(abs(given)), own.sum(held)]),
    ])
    const flow = (value: () => number): Flow => {
      adding.run()
      const { cellVolume } = field.grid
      return { value: 0 + cellVolume * value(), uncertainty: WORK_ERROR * cellVolume * gross.data[0], isExact: true }
    }
    ledger.enter(field.clock, { kind: 'exchange', measure: () => flow(() => -net.data[0]) })
    ledger.enter(coupled.matter.clock, {
      kind: 'exchange',
      measure: () => flow(() => net.data[0] - own.data[0]),
      suspicion: LONG_EXCHANGE,
    })
  }
}
