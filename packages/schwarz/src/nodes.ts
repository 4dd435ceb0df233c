/** ψ on the grid's nodes, where monitors, levels and feedback see it as they would any other wave function. */
import type { PluginContext } from '@psilux/core'
import { blockOf } from '@psilux/core'
import { type ComplexView, gather, kernel } from '@psilux/kernels'
import type { OrbitalModel } from '@psilux/matter'
import { alongSides } from './relaxation/along-sides.ts'
import type { Relaxation } from './relaxation/relaxation.ts'

export class Nodes {
  /** A block of one orbital. */
  readonly psi: ComplexView
  /** Brings it to the time after so many steps. */
  readonly update: (count: number) => void

  constructor(relaxation: Relaxation, { space, bare }: OrbitalModel, { engine }: PluginContext) {
    const { decomposition, settings } = relaxation.problem
    const { allocate } = relaxation
    const { axes } = settings.grid
    const coefficients = allocate(...relaxation.last.parts[0].box.hi)
    const write = relaxation.writer(coefficients)
    const owned = axes.map((_, a) => decomposition.strips[a].map((_, n) => decomposition.nodesOf(a, n)))
    const tables = decomposition.strips.map((strips, a) =>
      strips.map((strip, n) => {
        const [from, to] = owned[a][n]
        return Array.from({ length: to - from }, (_, node) => strip.at(axes[a].coordinate(from + node)))
      }),
    )
    const { kernels, result } = alongSides(coefficients, tables, engine, allocate)
    const positions = engine.array(space.nodes).fill((index) => {
      const nodes = axes.map(({ direction }) => index[direction])
      const strips = nodes.map((node, a) => owned[a].findIndex(([, to]) => node < to))
      return result.parts[0].positionOf([...strips, ...nodes.map((node, a) => node - owned[a][strips[a]][0])])
    })
    const roots = engine.array(space.nodes).fill((index) => Math.sqrt(space.shareAt(index)))
    const [re, im] = result.parts.map((part) => gather(part, positions).times(roots))
    this.psi = space.block(1)
    const program = engine.program([
      ...kernels,
      kernel(blockOf(bare.box, 1), [this.psi.re.set(re), this.psi.im.set(im)]),
    ])
    this.update = (count) => {
      write(count)
      program.run()
    }
  }
}
