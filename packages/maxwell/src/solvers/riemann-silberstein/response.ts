/**
 * Media, in the unexpanded form of the curl equations, which conserves energy at a sharp surface:
 *
 *     ∂E/∂t = ξ (∇×H − σE − ∂P/∂t − J)/ε₀,
 *
 * and likewise for H. All components lie on the nodes, so the smoothed inverse permittivity ξ (Farjadpour et al. 2006) is
 * a symmetric, positive matrix at each node. It is 0 in a perfect conductor, on whose surface only the normal field is left.
 *
 * Responses advance in the same Taylor series as the fields. A stiff medium takes each stage by the trapezoidal rule
 * instead. Its gain, like the slope of a nonlinear polarisation, joins ε in the solve for ∂E/∂t. Both are of second order.
 */
import { AXIS_NAMES, DIRECTIONS, NODES } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  ifLess,
  intersect,
  type Kernel,
  kernel,
  type Operand,
  partialDerivative,
  total,
  type View,
} from '@psilux/kernels'
import { plus, solveWithUnit, times } from '../../media/elimination.ts'
import type { Filling } from '../../media/media.ts'
import { FEATURES, isPlain, type Material, referenceOf } from '../../media/medium.ts'
import { Polarisation, type PolarisationComponent } from '../../media/polarisation.ts'
import { ResponseMaps } from '../../media/response-maps.ts'
import { inverseTensor, seenAlong } from '../../media/smoothing.ts'
import { fastestDecay, fastestMode } from '../../media/step-limits.ts'
import type { Heat } from '../interior.ts'
import type { NodeField, Nodes } from './nodes.ts'
import { LAST, type Stage, type Staged } from './taylor.ts'

const isPerfect = FEATURES['perfect conductivity']
/** The permittivity of a perfect conductor in a cut cell. It is finite so that round-off leaves ξ positive. */
const METAL = 1e6

/**
 * Whether a material is too fast to be stepped explicitly. Ohmic loss and the damping of poles keep their fourth order up
 * to 20 times the frequency of the fastest wave. Variables that are meant to be solved for give way at twice that frequency.
 */
export function isStiff(material: Material, { context, stencil }: Nodes): boolean {
  const vacuum = context.units.c * stencil.highestWaveNumber
  const [wave, decay] = [fastestMode({ ...material, epsilon: 1 }, vacuum, 'all'), fastestDecay(material)]
  const isImplicit = material.responses.some(({ isImplicit, isOhmic }) => isImplicit && !isOhmic)
  return isImplicit ? Math.max(wave, decay) > 2 * vacuum : decay > 20 * wave
}

/** The field at the start of the step, during a stage. */
const baseOf = ({ state, scratch }: Staged, { index }: Stage): View => (index === LAST ? scratch[1] : state)

const squaredLength = (vector: readonly Expr[]): Expr => total(vector.map((one) => one.times(one)))

/** What the media make of one field's change in the background, on the box that holds them. */
export class Response {
  readonly polarisations: readonly Polarisation[]
  /** The background's relative permittivity or permeability, to which ξ is relative. */
  private readonly reference: number
  /** ξ_xx, ξ_yy and ξ_zz */
  private readonly diagonal: readonly View[]
  /** ξ_yz, ξ_zx and ξ_xy, each where it is not zero throughout. */
  private readonly coupling: (View | undefined)[] = [undefined, undefined, undefined]
  /** The conductivity over ε₀, and the nonlinearity, are relative to the background's permittivity in these. */
  private readonly maps: ResponseMaps
  /** The stages of the polarisations' variables. */
  private readonly stages = new Map<View, Staged>()
  private readonly stiff = new Set<Polarisation>()
  /** The sum of the stiff polarisations' gains, by direction. */
  private readonly gain: readonly View[] | undefined

  private constructor(
    private readonly nodes: Nodes,
    private readonly field: NodeField,
    readonly box: Box,
  ) {
    const { media } = nodes.solver
    const three = (on: Box): View[] => DIRECTIONS.map(() => nodes.array(on))
    this.reference = referenceOf(media.background, field.side)
    this.diagonal = three(box)
    this.maps = new ResponseMaps(media, field.side === 'electric' ? media.materials : [], {
      covered: box,
      computed: box,
      array: (on) => nodes.array(on),
      isSolvedWhole: (material) => isStiff(material, nodes),
    })
    media.sample(box, NODES, field.side, (index, filling) => this.fill(index, filling))
    this.polarisations = this.maps.regions.map((region) => {
      const polarisation = new Polarisation(region, nodes.parts, (response, name) =>
        AXIS_NAMES.map((axis) =>
          nodes.parts.map((part) => {
            const label = `${part === 0 ? '' : 'Im '}medium ${region.medium} ${response} ${name}${axis}`
            const staged = nodes.local(label, region.share[0].box)
            this.stages.set(staged.state, staged)
            return staged.state
          }),
        ),
      )
      if (isStiff(media.materials[region.medium], nodes)) this.stiff.add(polarisation)
      return polarisation
    })
    this.gain = this.stiff.size > 0 ? three(box) : undefined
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
    const statements = [...(index === LAST ? kept : []), ...(this.gain ?? []).map((sum) => sum.set(0))]
    return statements.length > 0 ? [kernel(this.box, statements)] : []
  }

  /** Turns a stage in the background into one in the media. */
  after(stage: Stage): Kernel[] {
    const statements = this.field.parts.flatMap((vector) => {
      const changes = vector.map((component, d) =>
        component
          .output(stage)
          .minus(baseOf(component, stage))
          .minus(this.maps.conduction?.[d].times(stage.duration).times(component.input(stage)) ?? 0),
      )
      const linear = DIRECTIONS.map((a) => total(changes.map((change, b) => change.times(this.xi(a, b)))))
      const [solved] = solveWithUnit(this.loading(vector.map((component) => component.input(stage))), [linear])
      return vector.map((component, a) => component.output(stage).set(baseOf(component, stage).plus(solved[a])))
    })
    const steps = this.polarisations.map((one) =>
      this.stiff.has(one) ? this.implicit(one, stage) : { start: this.explicit(one, stage), end: [] },
    )
    return [...steps.map(({ start }) => start), kernel(this.box, statements), ...steps.flatMap(({ end }) => end)]
  }

  /** The energy per volume, over ε₀, that the media hold beyond ½E·ξ⁻¹E. */
  stored(): { box: Box; energy: Expr }[] {
    const { maps, box, reference } = this
    const nonlinear = this.nonlinear((d, own, squared) =>
      maps.nonlinearity(d, squared).minus(maps.meanNonlinearity(d, squared).times(0.5)).times(own).times(own),
    )
    return [
      ...(maps.isNonlinear ? [{ box, energy: total(nonlinear).times(reference) }] : []),
      ...this.polarisations.map(({ box, components }) => ({
        box,
        energy: total(components.map((one) => one.energy(this.fieldAt(one).state))),
      })),
    ]
  }

  /** σE², and what the other passive responses dissipate. */
  heat(): Heat[] {
    const { parts, constant } = this.field
    const { epsilon0 } = this.nodes.context.units
    const ohmic = (this.maps.conduction ?? []).map((rate, d) => {
      const conductivity = ifLess(0, rate, rate, 0).times(constant)
      return [d, total(parts.map((vector) => vector[d].state.times(conductivity).times(vector[d].state)))] as const
    })
    return [
      { box: this.box, terms: ohmic },
      ...this.polarisations.map(({ box, components }) => ({
        box,
        terms: components.map((one) => [one.direction, one.heat(this.fieldAt(one).state).times(epsilon0)] as const),
      })),
    ]
  }

  /** The polarisations, over ε₀, that D holds beyond ξ⁻¹E. */
  bound(): { box: Box; terms: { direction: number; part: number; value: Expr }[] }[] {
    const { maps, box, reference } = this
    const nonlinear = this.nonlinear((d, own, squared) => maps.nonlinearity(d, squared).times(own).times(reference))
    return [
      ...(maps.isNonlinear
        ? [{ box, terms: nonlinear.map((value, direction) => ({ direction, part: 0, value })) }]
        : []),
      ...this.polarisations.map(({ box, components }) => ({
        box,
        terms: components.map((one) => ({
          direction: one.direction,
          part: one.part,
          value: one.bound(this.fieldAt(one).state),
        })),
      })),
    ]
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

  private fieldAt({ direction, part }: PolarisationComponent): Staged {
    return this.field.parts[part][direction]
  }

  /** A term for each component of E, given that component and |E|². */
  private nonlinear(term: (direction: number, own: Expr, squared: Expr) => Expr): Expr[] {
    const vector = this.field.parts[0].map(({ state }) => state)
    return vector.map((own, d) => term(d, own, squaredLength(vector)))
  }

  /** ξ times what stiff and nonlinear responses add to ε for a change of the field. */
  private loading(field: readonly Expr[]): Operand[][] {
    const { maps, gain } = this
    const added = DIRECTIONS.map((a) => {
      const polarisation = maps.nonlinearity(a, squaredLength(field)).times(field[a])
      return DIRECTIONS.map((b) =>
        plus(maps.isNonlinear ? partialDerivative(polarisation, field[b]) : 0, gain && a === b ? gain[a] : 0),
      )
    })
    const xi = (a: number, b: number): Operand => (a === b ? this.diagonal[a] : (this.coupling[3 - a - b] ?? 0))
    return DIRECTIONS.map((a) =>
      DIRECTIONS.map((b) => DIRECTIONS.map((c) => times(xi(a, c), added[c][b])).reduce(plus)),
    )
  }

  /** One stage of a polarisation, whose change is also taken from that of E. */
  private explicit({ box, components }: Polarisation, stage: Stage): Kernel {
    const staged = (variable: View): Staged => this.stages.get(variable) as Staged
    const statements = components.flatMap((component) => {
      const field = this.fieldAt(component)
      const change = component.explicit(field.input(stage), stage.duration, (one) => staged(one).input(stage))
      return [
        field.output(stage).add(change.polarisation.times(-1 / this.reference)),
        ...component.variables.map((one, n) => staged(one).output(stage).set(one.plus(change.variables[n]))),
      ]
    })
    return kernel(box, statements)
  }

  /** Each stage starts afresh from the state, so only the last one stores the variables. */
  private implicit({ box, components }: Polarisation, stage: Stage): { start: Kernel; end: Kernel[] } {
    const sums = this.gain as readonly View[]
    const steps = components.map((component) => {
      const field = this.fieldAt(component)
      const { known, gain, finish } = component.implicit(baseOf(field, stage), stage.duration, 'moving')
      const gains = component.part === 0 ? [sums[component.direction].add(gain.times(1 / this.reference))] : []
      return {
        start: [field.output(stage).add(known.times(-1 / this.reference)), ...gains],
        end: stage.index === LAST ? finish(field.output(stage).minus(baseOf(field, stage))) : [],
      }
    })
    const [start, end] = (['start', 'end'] as const).map((when) => steps.flatMap((one) => one[when]))
    return { start: kernel(box, start), end: end.length > 0 ? [kernel(box, end)] : [] }
  }

  private xi(a: number, b: number): Expr {
    return a === b ? this.diagonal[a] : (this.coupling[3 - a - b] ?? expr(0))
  }

  private fill(index: readonly number[], filling: Filling): void {
    const { nodes, field, reference, box } = this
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
      const seen = isElectric && !meetsMetal ? seenAlong(media, filling, d) : { linear: filling, lossy: filling }
      const { linear, layer } = seen
      this.diagonal[d].put(index, layer ? reference / layer.epsilon : inverseTensor(media, linear, property, d, d))
      const [a, b] = [(d + 1) % 3, (d + 2) % 3]
      const term = linear.normals && !isMirrored(a) && !isMirrored(b) ? inverseTensor(media, linear, property, a, b) : 0
      if (Math.abs(term) > 1e-9) {
        const view = this.coupling[d] ?? nodes.array(box)
        this.coupling[d] = view
        view.put(index, term)
      }
      if (meetsMetal || this.maps.views.length === 0) continue
      const scales = { conduction: 1 / reference, nonlinearity: 1 / reference }
      this.maps.fill(d, seen, scales, (map, value) => value !== 0 && map.put(index, value))
    }
  }
}
