/**
 * Media, in the unexpanded form of the curl equations, which conserves energy at a sharp surface:
 *
 *     ∂E/∂t = ξ (∇×H − σE − J)/ε₀,
 *
 * and likewise for H. All components lie on the nodes, so the smoothed inverse permittivity ξ (Farjadpour et al. 2006) is
 * a symmetric, positive matrix at each node. It is 0 in a perfect conductor, on whose surface only the normal field is left.
 */
import { DIRECTIONS, NODES } from '@psilux/core'
import { type Box, type Expr, expr, ifLess, intersect, type Kernel, kernel, total, type View } from '@psilux/kernels'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material } from '../../media/medium.ts'
import { referenceOf } from '../yee/response.ts'
import { inverseTensor, seenAlong } from '../yee/smoothing.ts'
import type { NodeField, Nodes } from './nodes.ts'
import { Oscillators } from './oscillators.ts'
import { LAST, type Stage } from './taylor.ts'

const isPerfect = FEATURES['perfect conductivity']
/** The permittivity of a perfect conductor in a cut cell. It is finite so that round-off leaves ξ positive. */
const METAL = 1e6

/** What the media make of one field's change in the background, on the box that holds them. */
export class Response {
  readonly oscillators: readonly Oscillators[]
  /** The background's relative permittivity or permeability, to which ξ is relative. */
  private readonly reference: number
  /** ξ_xx, ξ_yy and ξ_zz */
  private readonly diagonal: readonly View[]
  /** ξ_yz, ξ_zx and ξ_xy, each where it is not zero throughout. */
  private readonly coupling: (View | undefined)[] = [undefined, undefined, undefined]
  /** σ, as each component sees it, over the background's permittivity. */
  private readonly loss: readonly View[] | undefined
  private readonly dispersive = new Map<Material, readonly View[]>()

  private constructor(
    private readonly nodes: Nodes,
    private readonly field: NodeField,
    readonly box: Box,
  ) {
    const { media } = nodes.solver
    const three = (on: Box): View[] => DIRECTIONS.map(() => nodes.array(on))
    const electric = field.side === 'electric' ? media.materials : []
    this.reference = referenceOf(media.background, field.side)
    this.diagonal = three(box)
    this.loss = electric.some(FEATURES.conductivity) ? three(box) : undefined
    for (const material of electric.filter(FEATURES.poles)) {
      const near = media.nodesNear((other) => other === material, 1)
      if (near) this.dispersive.set(material, three(intersect(near, box)))
    }
    media.sample(box, NODES, (index, filling) => this.fill(index, filling))
    this.oscillators = [...this.dispersive].flatMap(([material, shares]) =>
      material.poles.map(
        (pole, n) => new Oscillators(`medium ${media.materials.indexOf(material)} pole ${n}`, pole, shares, nodes),
      ),
    )
  }

  /** Undefined where the field sees the background alone. */
  static of(nodes: Nodes, field: NodeField): Response | undefined {
    const { media } = nodes.solver
    const { background } = media
    const near = media.nodesNear(
      (material) =>
        field.side === 'electric' ? material !== background || !isPlain(material) : material.mu !== background.mu,
      1,
    )
    return near && new Response(nodes, field, intersect(near, nodes.box))
  }

  /** The last stage overwrites the state, which {@link after} needs. So it is kept in the scratch that is free by then. */
  before({ index }: Stage): Kernel[] {
    const kept = this.field.parts.flat().map(({ state, scratch }) => scratch[1].set(state))
    return index === LAST ? [kernel(this.box, kept)] : []
  }

  /** Turns a stage in the background into one in the media. */
  after(stage: Stage): Kernel[] {
    const statements = this.field.parts.flatMap((vector) => {
      const bases = vector.map(({ state, scratch }) => (stage.index === LAST ? scratch[1] : state))
      const changes = vector.map((component, d) =>
        component
          .output(stage)
          .minus(bases[d])
          .minus(this.loss?.[d].times(stage.duration).times(component.input(stage)) ?? 0),
      )
      return vector.map((component, a) =>
        component.output(stage).set(bases[a].plus(total(changes.map((change, b) => change.times(this.xi(a, b)))))),
      )
    })
    return [...this.oscillators.map((pole) => pole.advance(stage, 1 / this.reference)), kernel(this.box, statements)]
  }

  /** ξ⁻¹ times the field: D without the poles, or B, over the background's constant. */
  density(part: number): Expr[] {
    const cofactor = (a: number, b: number): Expr => {
      const [a1, a2, b1, b2] = [(a + 1) % 3, (a + 2) % 3, (b + 1) % 3, (b + 2) % 3]
      return this.xi(a1, b1)
        .times(this.xi(a2, b2))
        .minus(this.xi(a1, b2).times(this.xi(a2, b1)))
    }
    const determinant = total(DIRECTIONS.map((b) => this.xi(0, b).times(cofactor(0, b))))
    return DIRECTIONS.map((a) =>
      total(this.field.parts[part].map(({ state }, b) => state.times(cofactor(a, b)))).over(
        ifLess(0, determinant, determinant, 1),
      ),
    )
  }

  private xi(a: number, b: number): Expr {
    return a === b ? this.diagonal[a] : (this.coupling[3 - a - b] ?? expr(0))
  }

  private fill(index: readonly number[], filling: Filling): void {
    const { nodes, field, reference, loss, box } = this
    const { media, grid, walls } = nodes.solver
    const isElectric = field.side === 'electric'
    const { centre, shares, point } = filling
    if (isElectric && !shares && isPerfect(centre)) {
      media.count(centre)
      return
    }
    const meetsMetal = isElectric && shares !== undefined && [...shares.keys()].some(isPerfect)
    const property = (material: Material): number =>
      (!isElectric ? material.mu : isPerfect(material) ? METAL : media.epsilon(material, point)) / reference
    // An image in a wall keeps the normal component apart from the others.
    const isMirrored = (d: number): boolean =>
      walls[d][0] !== 'periodic' && grid.axis(d) !== undefined && index[d] % (grid.axis(d)?.cells ?? 1) === 0
    for (const d of DIRECTIONS) {
      const { linear, lossy } =
        isElectric && shares && !meetsMetal ? seenAlong(filling, d) : { linear: filling, lossy: filling }
      this.diagonal[d].put(index, inverseTensor(media, linear, property, d, d))
      const [a, b] = [(d + 1) % 3, (d + 2) % 3]
      const term = linear.normal && !isMirrored(a) && !isMirrored(b) ? inverseTensor(media, linear, property, a, b) : 0
      if (Math.abs(term) > 1e-9) {
        const view = this.coupling[d] ?? nodes.array(box)
        this.coupling[d] = view
        view.put(index, term)
      }
      if (meetsMetal) continue
      loss?.[d].put(index, media.mean(lossy, ({ conductivity }) => conductivity) / field.constant)
      for (const [material, views] of this.dispersive) {
        const share = lossy.shares ? lossy.shares.get(material) : Number(lossy.centre === material)
        if (share) views[d].put(index, share)
      }
    }
  }
}
