/**
 * Dual propagation (Bhan, Covington, Rivas and Varga 2021). The whole wave Ψ lives in a large periodic box, and the
 * potential acts only on the system's own small grid. Over each interval Ψ = ψ₀ + ψ₁, where ψ₀ moves freely and
 *
 *     iħ ∂ψ₁/∂t = Hψ₁ + Vψ₀,   ψ₁ = 0 at first,
 *
 * so ψ₁ stays near the potential. On the small grid ψ₀ is expanded in that grid's own plane waves. The sum ψ₀ + ψ₁ then
 * obeys the plain equation there, which any propagator solves to its own order, mean field included:
 *
 *     Ψ ← U₀Ψ + (U − U₀)WΨ.
 *
 * W closes the copy smoothly over the outermost cells, where the bare jump would ring.
 */
import { refuse } from '@psilux/core'
import {
  type Box,
  type Complex,
  type ComplexView,
  type Expr,
  expr,
  type Kernel,
  kernel,
  type Program,
  type View,
  withRange,
} from '@psilux/kernels'
import { transmissionFree } from '@psilux/numerics'
import type { Emitter } from '../photoelectrons/emitter.ts'
import { lineOf } from '../photoelectrons/lines.ts'
import { freeFlight, paddedBox } from '../photoelectrons/outer-box.ts'
import { Rim } from '../photoelectrons/rim.ts'
import { Volkov } from '../photoelectrons/volkov.ts'

/** W falls to zero over this many cells. */
export const CLOSING = 6

/** The options once checked. */
export interface DualSettings {
  readonly padding: number
  readonly interval?: number
  readonly absorberWidth?: number
}

export class DualWave {
  /** The large box. */
  readonly box: Box
  /** The steps in an interval. */
  readonly every: number
  /** Ψ as of the last interval's end. */
  readonly outer: ComplexView
  /** Ψ as of the last {@link update}. */
  readonly present: ComplexView
  readonly rim: Rim
  /** The most |ψ₁|² that the outermost nodes of the small grid have held. */
  readonly spill: Float64Array
  private readonly volkov: Volkov
  private readonly edge: View
  private readonly programs: Readonly<Record<'merge' | 'close' | 'look', Program>>
  private readonly overwritten: () => void

  constructor(
    private readonly emitter: Emitter,
    { padding, interval, absorberWidth }: DualSettings,
  ) {
    const { psi, nodes, axes, motion, context } = emitter
    const { engine, units } = context
    if (motion.periodic.length < axes.length)
      refuse(
        'Dual propagation expands the wave in plane waves of the small grid.',
        "Give it walls: 'periodic'.",
        'unsupported',
      )
    if (motion.absorbers.length > 1)
      refuse(
        'An absorber on the small grid would take electrons on their way out.',
        'Use "absorberWidth" in its place.',
      )
    if (axes.some(({ cells }) => cells < 4 * CLOSING))
      refuse(`The small grid has under ${4 * CLOSING} cells along an axis.`, 'Enlarge it.')
    const finest = Math.min(...axes.map(({ spacing }) => spacing))
    this.every = emitter.stepsIn(interval, (motion.mass * finest ** 2) / units.hbar)
    this.box = paddedBox(emitter, padding)
    this.outer = emitter.declare('whole wave', this.box)
    this.present = engine.complexArray(emitter.block(this.box))
    this.rim = new Rim(emitter, 'time at the edge', this.outer, this.box)
    this.spill = context.store.numbers('scattered wave at the edge', 1)
    this.edge = engine.scalar()
    this.volkov = new Volkov(emitter, this.every)
    this.overwritten = motion.overwriter()

    const { outer, present, box } = this
    const closing = axes.reduce((all, { direction, cells }) => {
      const rise = (index: number): number => Math.min(1, Math.min(index, cells - index) / CLOSING)
      return all.times(lineOf(engine, nodes, direction, (index) => Math.sin((Math.PI / 2) * rise(index)) ** 2))
    }, expr(1))
    const free = engine.complexArray(emitter.block())
    const [small, large] = [nodes, box].map((points) => freeFlight(emitter, this.volkov, points))
    const scattered = psi.minus(free)
    const merge = (target: ComplexView): Kernel[] => [
      ...small(outer.times(closing), free),
      ...large(outer, target),
      kernel(emitter.block(), target.add(scattered)),
    ]
    const spilt = scattered.abs2().times(emitter.occupation).times(emitter.matter.grid.cellVolume)
    const edges = axes.flatMap(({ direction: d, cells }) =>
      [0, cells - 1].map((index) =>
        kernel(emitter.block(withRange(nodes, d, index, index + 1)), [this.edge.add(spilt)]),
      ),
    )
    const damping = absorberWidth
      ? [kernel(emitter.block(box), outer.set(outer.times(this.damping(absorberWidth))))]
      : []
    this.programs = {
      merge: engine.program([...merge(outer), ...edges, ...damping]),
      close: engine.program([kernel(emitter.block(), psi.set(outer.times(closing)))]),
      look: engine.program(merge(present)),
    }
  }

  /** Sets Ψ at time 0, on some points. */
  start(wave: Complex, points: Box): void {
    this.emitter.context.engine.program([kernel(this.emitter.block(points), this.outer.set(wave))]).run()
    this.restart()
    this.update(0, 0)
  }

  /** Ends an interval. */
  advance(time: number): void {
    this.volkov.span(this.every, time)
    this.edge.data[0] = 0
    this.programs.merge.run()
    this.spill[0] = Math.max(this.spill[0], this.edge.data[0])
    this.rim.look(this.every * this.emitter.step)
    this.restart()
  }

  /** Brings {@link present} to a time, so many steps into the run, and changes nothing else. */
  update(count: number, time: number): void {
    this.emitter.matter.state()
    this.volkov.span(count % this.every, time)
    this.programs.look.run()
  }

  private restart(): void {
    this.programs.close.run()
    this.overwritten()
  }

  /** exp(−Wτ/ħ) of one interval, for transmission-free layers along the walls of the large box. */
  private damping(width: number): Expr {
    const { emitter, box } = this
    const { engine, units } = emitter.context
    const exponent = (this.every * emitter.step * units.hbar * ((2 * Math.PI) / width) ** 2) / (2 * emitter.motion.mass)
    return emitter.axes.reduce((all, { direction: d, spacing }) => {
      if (width > -box.lo[d] * spacing || width < 3 * spacing)
        refuse(
          `Layers of ${emitter.length(width)} hold under 3 cells, or reach the small grid, which is ${emitter.length(-box.lo[d] * spacing)} from the outer walls.`,
          'Change "absorberWidth", or raise "padding".',
        )
      const depth = (index: number): number =>
        1 - (spacing * Math.min(index - box.lo[d] + 0.5, box.hi[d] - index - 0.5)) / width
      return all.times(
        lineOf(engine, box, d, (index) => Math.exp(-exponent * transmissionFree(Math.max(0, depth(index))))),
      )
    }, expr(1))
  }
}
