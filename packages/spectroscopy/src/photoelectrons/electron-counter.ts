/** Counts the electrons on a grid for the audit of a spectrum, and adds the faults that only a grid has. */
import { brief } from '@psilux/core'
import {
  abs,
  type Box,
  type Complex,
  type Expr,
  ifLess,
  kernel,
  type Program,
  sizeOf,
  type View,
} from '@psilux/kernels'
import type { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import type { Emitter } from './emitter.ts'
import { radiusOn } from './lines.ts'

/** The shares of the yield by which every other momentum alone may miss it, and that may be the tail of the initial state. */
const [RIPPLE, TAIL] = [0.05, 0.01]
/** The shares of the mean energy that the potential and the stencil's error may reach. */
const [POTENTIAL, DISPERSION] = [0.05, 0.03]

/** Where an extractor counts electrons as gone. */
export interface Boundary {
  /** The distance that they must travel. */
  readonly radius: number
  /** The wave that is left, and its points. */
  readonly wave: Complex
  readonly box: Box
  /** The share of the density at each point that does not count yet. */
  readonly inside: Expr
  /** The distance from which they are taken to be free. */
  readonly free: number
  /** Whether a mean over time removes what the initial state's tail adds. */
  readonly isAveraged?: boolean
}

/** What a spectrum amounts to. */
export interface Findings {
  readonly electrons: number
  /** The root mean square. */
  readonly speed: number
}

const percent = (share: number): string => `${brief(100 * share, 2)}%`

export class ElectronCounter {
  private readonly sums: Program
  /** The initial density below which a point is beyond the atom; the electrons inside; and those beyond the atom. */
  private readonly faint: View
  private readonly left: View
  private readonly moving: View
  private readonly initial: number
  /** The part of the initial state that lies beyond the boundary. */
  private readonly tail: number
  private readonly potential: number

  /** Build it once the initial state is in the wave. */
  constructor(
    private readonly emitter: Emitter,
    private readonly boundary: Boundary,
  ) {
    const { engine } = emitter.context
    const { wave, box, inside, free } = boundary
    const { cellVolume } = emitter.matter.grid
    const density = wave.abs2().times(emitter.occupation).times(cellVolume)
    const home = engine.array(box)
    const [faint, left, moving, all, count, sum] = Array.from({ length: 6 }, () => engine.scalar())
    const spacing = Math.max(...emitter.axes.map((axis) => axis.spacing))
    const onSurface = ifLess(abs(radiusOn(engine, emitter.nodes, emitter.axes).minus(free)), spacing, 1, 0)
    engine
      .program([
        kernel(emitter.block(box), [home.sum(density)]),
        kernel(box, [all.sum(home)]),
        kernel(emitter.nodes, [count.sum(onSurface), sum.sum(abs(emitter.motion.potential).times(onSurface))]),
      ])
      .run()
    const staying = density.times(inside)
    this.sums = engine.program([
      kernel(emitter.block(box), [left.sum(staying), moving.sum(ifLess(home, faint, staying, 0))]),
    ])
    this.faint = faint
    this.left = left
    this.moving = moving
    this.initial = all.data[0]
    this.sums.run()
    this.tail = boundary.isAveraged ? 0 : this.initial - left.data[0]
    this.potential = sum.data[0] / (count.data[0] || 1)
  }

  /** Checks the spectrum of all orbitals. Returns nothing if there is no emission to speak of. */
  review(spectrum: PhotoelectronSpectrum, isOnGrid = true): Findings | undefined {
    const { emitter, boundary } = this
    const { units } = emitter.context
    const { mass } = emitter.motion
    const { audit } = emitter
    const electrons = spectrum.yield()
    const marginals = isOnGrid ? spectrum.axes.map((along) => marginalOf(spectrum, along)) : []
    const squared = marginals.reduce((sum, { square }) => sum + square, 0)
    const energy = isOnGrid || !(electrons > 0) ? squared / (2 * mass) : spectrum.meanEnergy()
    const speed = Math.sqrt((2 * energy) / mass)
    this.faint.data[0] = (1e-3 * electrons) / sizeOf(boundary.box)
    this.sums.run()
    const count = {
      radius: boundary.radius,
      initial: this.initial,
      emitted: electrons,
      energy,
      moving: this.moving.data[0],
      gone: this.initial - this.left.data[0],
      isCoarse: marginals.some(({ ripple }) => ripple > RIPPLE),
    }
    if (!audit.review(count)) return undefined
    // A packet may start outside; a tail is a small part of its state.
    if (this.tail > TAIL * electrons && this.tail < TAIL * this.initial)
      audit.warn(
        'tail',
        `The initial state reaches beyond the boundary with ${brief(this.tail, 2)} electrons, which count among the ${brief(electrons, 2)} of the spectrum. Raise "radius".`,
      )
    if (this.potential > POTENTIAL * energy)
      audit.warn(
        'potential',
        `The potential is still ${audit.rough(this.potential, 'energy')} in size at ${emitter.length(boundary.free)}, where electrons are taken to be free, so their energies, of ${audit.rough(energy, 'energy')} on average, are off by up to that much. Go further out, or take the potential smoothly to zero before.`,
      )
    const phase = (Math.max(...emitter.axes.map(({ spacing }) => spacing)) * mass * speed) / units.hbar
    const error = 1 - emitter.motion.kinetic.symbol(phase) / phase ** 2
    if (error > DISPERSION)
      audit.warn(
        'stencil',
        `The ${emitter.motion.kinetic.summary} gets these electrons' energy wrong by about ${percent(error)}. Refine the grid, or raise the order.`,
      )
    return { electrons, speed }
  }
}

/** Along one axis: the mean square of the momentum, and how far every other point alone would miss the yield. */
function marginalOf(spectrum: PhotoelectronSpectrum, along: 'x' | 'y' | 'z'): { square: number; ripple: number } {
  const { axes, values } = spectrum.byMomentum({ along })
  const mean = (of: (n: number) => number): number =>
    values.reduce((sum, value, n) => sum + value * of(n), 0) / (values.reduce((sum, value) => sum + value) || 1)
  return { square: mean((n) => axes[0].coordinates[n] ** 2), ripple: Math.abs(mean((n) => (-1) ** n)) }
}
