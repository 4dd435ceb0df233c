/**
 * The longitudinal part of E, from the charge outside the absorbers:
 *
 *     E∥ = −∇φ,   −∇²φ = ∇·E,   E⊥ = E − E∥,
 *
 * all with the solver's own differences. Beyond an absorber space goes on empty, and beyond a wall lie the charge's images.
 * Projecting the field within the box instead would give a dipole d a false transverse field of order d/L³.
 */
import { type Axis, DIRECTIONS, NODES, refuse } from '@psilux/core'
import { type Box, intersect, type Kernel, kernel, sizeOf, type View, withRange } from '@psilux/kernels'
import { Poisson } from '@psilux/numerics'
import { facesOf } from '../../sources/huygens-surface.ts'
import type { IncidentWave } from '../../sources/incident-wave.ts'
import type { Nodes } from './nodes.ts'

/** The nodes `from` up to `to` of the extended axis hold `sign` times the charge at `start + way × index`. */
interface Copy {
  readonly from: number
  readonly to: number
  readonly start: number
  readonly way: 1 | -1
  readonly sign: number
}

/** One axis, extended by its images. */
interface Extension {
  readonly range: readonly [lo: number, hi: number]
  readonly isPeriodic: boolean
  readonly copies: readonly Copy[]
}

function extend({ solver, stencil }: Nodes, { direction: d, cells }: Axis): Extension {
  const [lo, hi] = [solver.interior.lo[d], solver.interior.hi[d]]
  const walls = solver.walls[d]
  if (walls[0] === 'periodic')
    return { range: [0, cells], isPeriodic: true, copies: [{ from: 0, to: cells, start: 0, way: 1, sign: 1 }] }
  const own: Copy = { from: lo, to: hi, start: 0, way: 1, sign: 1 }
  const [low, high] = walls.map((wall) => (wall === 'electric' ? -1 : 1))
  const below: Copy = { from: 1 - hi, to: 0, start: 0, way: -1, sign: low }
  const above: Copy = { from: cells + 1, to: 2 * cells + 1 - lo, start: 2 * cells, way: -1, sign: high }
  if (lo > 0 || hi <= cells) {
    const copies = [...(lo === 0 ? [below] : []), own, ...(hi > cells ? [above] : [])]
    const margin = stencil.halfWidth + 1
    return { range: [copies[0].from - margin, copies[copies.length - 1].to + margin], isPeriodic: false, copies }
  }
  const period = [own, { ...above, to: 2 * cells }]
  const opposite = period.map(({ from, to, start, way, sign }) => ({
    from: from + 2 * cells,
    to: to + 2 * cells,
    start: start - way * 2 * cells,
    way,
    sign: -sign,
  }))
  const copies = low === high ? period : [...period, ...opposite]
  return { range: [0, copies[copies.length - 1].to], isPeriodic: true, copies }
}

/** Where ∇·E is no charge: round the faces through which a wave is let in, and where the stencil reaches into a mask. */
function blanks({ solver, stencil: { halfWidth }, grid, box }: Nodes): Box[] {
  const waves = solver.sources.filter((source): source is IncidentWave => 'incidence' in source)
  const faces = waves.flatMap((wave) => {
    const { enclosure } = wave.incidence()
    const whole = grid.box(({ direction: d }) => [enclosure[d][0] - halfWidth, enclosure[d][1] + halfWidth + 1])
    return facesOf(solver, enclosure).map(({ axis, node }) =>
      withRange(whole, axis.direction, node - halfWidth, node + halfWidth + 1),
    )
  })
  const rims = solver.absorbers.flatMap(({ kind, layers }) =>
    (kind === 'mask' ? grid.axes : []).flatMap(({ direction: d, cells }) => [
      ...(layers[d][0] > 0 ? [withRange(box, d, 0, layers[d][0] + halfWidth)] : []),
      ...(layers[d][1] > 0 ? [withRange(box, d, cells + 1 - layers[d][1] - halfWidth, cells + 1)] : []),
    ]),
  )
  return [...faces, ...rims].map((blank) => intersect(blank, box)).filter((blank) => sizeOf(blank) > 0)
}

export class Helmholtz {
  private readonly potential: View
  private readonly solution: readonly Kernel[]
  /** The nodes on which E∥ is known. */
  private readonly known: Box

  constructor(private readonly nodes: Nodes) {
    const { solver, stencil, grid, context, box, padded } = nodes
    const { engine } = context
    if (solver.bloch)
      refuse(
        'Fields between Bloch walls are not split into transverse and longitudinal parts.',
        'Use periodic walls.',
        'unsupported',
      )
    const extensions = new Map(grid.axes.map((axis) => [axis.direction, extend(nodes, axis)]))
    const extended = grid.box(({ direction }) => (extensions.get(direction) as Extension).range)
    const [charge, images] = [engine.array(box), engine.array(extended)]
    let pieces = [{ box: extended, view: charge, sign: 1 }]
    for (const [d, { copies }] of extensions) {
      pieces = pieces.flatMap(({ box, view, sign }) =>
        copies.map((copy) => {
          const { offset, strides } = view.layout
          const layout = { offset: offset + copy.start * strides[d], strides: strides.with(d, copy.way * strides[d]) }
          const piece = withRange(box, d, copy.from, copy.to)
          return { box: piece, view: view.with({ ...layout, box: piece }), sign: sign * copy.sign }
        }),
      )
    }
    const poisson = new Poisson(engine, {
      grid,
      box: extended,
      periodic: DIRECTIONS.map((d) => extensions.get(d)?.isPeriodic ?? false),
      // The exact checkerboard has no gradient, so any finite value will do for it.
      symbol: (phase) => (Math.abs(phase - Math.PI) < 1e-12 ? 1e-12 : stencil.symbol(phase) ** 2),
    })
    const { lo, hi } = solver.interior
    const solved = engine.array(extended)
    this.potential = engine.array(padded)
    this.known = intersect(
      box,
      grid.box(({ direction: d }) => [lo[d] - 1, hi[d] + 1]),
    )
    const copy = kernel(intersect(extended, padded), [this.potential.set(solved)])
    const e = nodes.fields[0].parts[0].map(({ state }) => state)
    this.solution = [
      kernel(box, [charge.set(stencil.divergence(e))]),
      ...blanks(nodes).map((blank) => kernel(blank, [charge.set(0)])),
      ...pieces.map(({ box, view, sign }) => kernel(box, [images.set(view.times(sign))])),
      ...poisson.solve(images, (value) => [solved.set(value)]),
      copy,
      ...solver.images.close([{ stagger: NODES, signs: [-1, -1, -1], parts: [this.potential] }], stencil.halfWidth),
      // Behind a thin absorber that has put images in place of the open solution.
      copy,
    ]
  }

  /** The kernels that copy a component of E∥, or of E⊥. */
  read(direction: number, isTransverse: boolean, target: View): Kernel[] {
    const { nodes, known } = this
    const [electric] = nodes.fields
    const slope = nodes.stencil.derivative(this.potential, direction)
    const part = nodes.context.engine.array(nodes.box)
    return [
      ...this.solution,
      kernel(known, [part.set(isTransverse ? electric.parts[0][direction].state.plus(slope) : slope.negate())]),
      kernel(target.box, [target.set(0)]),
      ...nodes.gather(target.box, electric.symmetries[direction], [part], 0, (value) => target.set(value)),
    ]
  }
}
