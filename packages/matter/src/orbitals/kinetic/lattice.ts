/**
 * (p − qA)²/2m by a stencil, with A as a phase on each edge (Peierls 1933). A hop carries the product of the phases
 * that it crosses, and deposits its current on each of those edges:
 *
 *     (Tψ)ᵢ = Σⱼ Tᵢⱼ Uᵢⱼ ψⱼ,   Uᵢⱼ = exp(−(iq/ħ)∫ᵢʲ A dz),   Jᵢⱼ = −(2qΔ/ħ) Tᵢⱼ Im(ψᵢ* Uᵢⱼ ψⱼ).
 *
 * It is Hermitian and gauge covariant for any A, and J = −∂H/∂A, diamagnetic part included. Along a complex
 * coordinate the phases are complex too, which keeps the length and the velocity gauge equivalent in absorbers.
 * A wide stencil in a potential that varies gets the same phases more cheaply, from a gauge for each axis.
 */
import type { Axis, ComplexNumber, Lacks, SpectralBounds } from '@psilux/core'
import {
  type Box,
  Complex,
  type ComplexView,
  type Expr,
  expr,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  sizeOf,
  total,
  View,
  withRange,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { sumOf } from '../hamiltonians/bounds.ts'
import { byOrbital, type VectorPotential } from '../hamiltonians/vector-potential.ts'
import { Bands } from './bands.ts'
import { type Action, type Kinetic, type Motion, type Stretch, topOf } from './kinetic.ts'
import { LineGauges } from './line-gauges.ts'

/** From this reach, and this many nodes in an orbital, {@link LineGauges} save more than their extra pass costs. */
const GAUGED_FROM = { reach: 3, nodes: 512 } as const

const ONE = new Complex(1)

/** The phases of the edges along an axis, for hops ahead and hops back. */
interface Links {
  ahead(shift: number): Complex
  back(shift: number): Complex
  /** Where all edges have the same phase: that of a hop ahead, by its length less one. */
  readonly powers?: readonly Complex[]
}

/** eˣ as the 16th power of a series. Unlike the library's it vectorises, and it is exact to round-off for |x| < 4. */
function gentleExp(x: Expr): Expr {
  let value = expr(1)
  for (let n = 11; n > 0; n--) value = value.times(x.times(1 / (16 * n))).plus(1)
  for (let n = 0; n < 4; n++) value = value.times(value)
  return value
}

/** Adds in pairs, so that few additions wait for each other. */
function pairwise(terms: readonly Complex[]): Complex {
  const half = Math.floor(terms.length / 2)
  return half === 0 ? terms[0] : pairwise(terms.slice(0, half)).plus(pairwise(terms.slice(half)))
}

export class Lattice implements Kinetic {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks = {}
  private readonly bands: ReadonlyMap<Axis, Bands>
  private readonly hops: ReadonlyMap<Axis, readonly Complex[]>
  /** The coefficients that are the same on all nodes, by their value. */
  private readonly constants = new Map<string, Complex>()
  private readonly links = new Map<Axis, Links>()
  /** In place of the links. */
  private readonly gauges: LineGauges | undefined
  /** By their length less one, the currents of the hops that start at each node. */
  private readonly currents: View[] = []
  private readonly refresh: Program

  constructor(
    private readonly motion: Motion,
    private readonly field?: VectorPotential,
    stretch?: Stretch,
  ) {
    const { space, charge } = motion
    const { engine, units } = space.context
    const bands = space.grid.axes.map((axis) => new Bands(motion, axis, stretch))
    this.bands = new Map(bands.map((along) => [along.axis, along]))
    this.hops = new Map(
      bands.map((along) => [along.axis, this.coefficients(along, (node, offset) => along.entry(node, offset))]),
    )
    const isEven = bands.every((along) => along.isEven)
    if (isEven) this.spectrum = { lower: 0, upper: topOf(motion) }
    else {
      const wavenumber = ({ direction }: Axis): number =>
        stretch && field ? (Math.abs(charge) * field.peak(direction)) / units.hbar : 0
      const bounds = sumOf(bands.map((along) => along.spectrum(wavenumber(along.axis))))
      this.spectrum = stretch ? bounds : { lower: 0, upper: bounds.upper }
    }
    const [{ reach }] = bands
    const isWorthGauging = reach >= GAUGED_FROM.reach && sizeOf(space.nodes) >= GAUGED_FROM.nodes
    if (field?.varies && !field.atoms && isEven && isWorthGauging) this.gauges = new LineGauges(motion, field, reach)
    const linked = this.gauges ? [] : (field?.axes ?? [])
    this.refresh = engine.program(linked.flatMap((axis) => this.link(axis, stretch !== undefined)))
  }

  update(): void {
    this.refresh.run()
    this.gauges?.refresh()
  }

  apply(psi: ComplexView): Action {
    const { gauges } = this
    const { space } = this.motion
    return {
      before: this.wrap(psi),
      value: this.product(psi),
      kernels:
        gauges &&
        ((use) => gauges.over(psi, space.blockBox(psi), space.grid.axes, (gauged) => use(this.product(psi, gauged)))),
    }
  }

  velocity(psi: ComplexView, axis: Axis): Action {
    const bands = this.bands.get(axis) as Bands
    const { hbar } = this.motion.space.context.units
    const hops = this.coefficients(bands, (node, offset) =>
      complex.times(complex.scaled(bands.entry(node, offset), bands.span(node, offset)[0]), [0, 1 / hbar]),
    )
    return { before: this.wrap(psi), value: this.neighbours(psi, axis, hops) }
  }

  /** Each hop's current is found once, at the node where it starts, and is then handed to the edges that it crosses. */
  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space, charge } = this.motion
    const field = this.field as VectorPotential
    const deposits = (this.field?.links ?? []).flatMap(({ direction, dipoleChange }) => {
      const axis = space.axis(direction)
      const [entries, links] = [this.hops.get(axis) as Complex[], this.links.get(axis)]
      const reach = (entries.length - 1) / 2
      const scale = (-2 * duration * space.grid.cellVolume * charge) / space.context.units.hbar
      const length = axis.isUniform
        ? axis.spacing
        : space.line(axis, (edge) => axis.coordinate(edge + 1) - axis.coordinate(edge))
      const hopsOf = (state: ComplexView): Expr[] => {
        let carried = state.conjugate()
        return entries.slice(reach + 1).map((entry, n) => {
          if (links) carried = carried.times(links.ahead(n))
          return carried
            .times(state.shift(direction - 3, n + 1))
            .im.times(entry.re.times(space.occupation.times(scale)))
        })
      }
      const from = (first: number): Box => withRange(space.blockBox(psi), 2 + direction, first, axis.cells)
      const target = byOrbital(dipoleChange)
      if (reach === 1) return [kernel(from(0), [target.add(hopsOf(psi)[0].times(length))])]
      const { currents } = this
      while (currents.length < reach)
        currents.push(field.forAllLevels(space.context.engine.array(field.covering(space.padded), space.layout)))
      const sums = (state: ComplexView): Statement[] => hopsOf(state).map((hop, n) => currents[n].sum(hop))
      const starts = from(space.walls(axis) === 'periodic' ? 1 - reach : space.nodes.lo[direction])
      const crossing = currents.flatMap((current, n) =>
        Array.from({ length: n + 1 }, (_, passed) => current.shift(direction - 3, -passed)),
      )
      return [
        ...(this.gauges?.over(psi, starts, [axis], ([gauged]) => sums(gauged)) ?? [kernel(starts, sums(psi))]),
        kernel(field.edges(axis), [target.add(total(crossing).times(length))]),
      ]
    })
    return deposits.length > 0 ? [...this.wrap(psi), ...deposits] : []
  }

  /** Tψ, perhaps from ψ as it is stored in the gauge of each axis. */
  private product(psi: ComplexView, gauged: readonly ComplexView[] = []): Complex {
    const rows = [...this.hops]
    const centre = rows.reduce((sum, [, hops]) => sum.plus(hops[(hops.length - 1) / 2]), new Complex(0))
    // Neighbours that share a coefficient are added up before it multiplies them.
    const shells = new Map<Complex, Complex[]>()
    const parts = [psi.times(centre)]
    for (const [n, [axis, hops]] of rows.entries()) {
      if (this.links.has(axis) || this.gauges?.phase(axis)) parts.push(this.neighbours(psi, axis, hops, gauged[n]))
      else
        for (const [place, hop] of hops.entries()) {
          const offset = place - (hops.length - 1) / 2
          if (offset !== 0) shells.set(hop, [...(shells.get(hop) ?? []), psi.shift(axis.direction - 3, offset)])
        }
    }
    return pairwise([...parts, ...[...shells].map(([hop, shell]) => pairwise(shell).times(hop))])
  }

  private wrap(psi: ComplexView): Kernel[] {
    const { space } = this.motion
    return space.wrap(psi, space.blockBox(psi))
  }

  /**
   * A coefficient for each offset from −R to R. Hops that end outside the box meet zeros, so they may keep a constant.
   * Equal constants are one object.
   */
  private coefficients(bands: Bands, entry: (node: number, offset: number) => ComplexNumber): Complex[] {
    const { space } = this.motion
    const { axis, reach } = bands
    const [lo, hi] = [space.nodes.lo[axis.direction], space.nodes.hi[axis.direction]]
    const { constants } = this
    return Array.from({ length: 2 * reach + 1 }, (_, n) => {
      const offset = n - reach
      const value = (node: number): ComplexNumber =>
        entry(Math.max(Math.min(node, hi - 1 - offset), lo - offset), offset)
      const line = space.coefficients(axis, value)
      if (line.re instanceof View || line.im instanceof View) return line
      const key = value(lo).join()
      if (!constants.has(key)) constants.set(key, line)
      return constants.get(key) as Complex
    })
  }

  /** Σ c Uψ over the hops along an axis, nested so that each phase multiplies once. */
  private neighbours(psi: ComplexView, axis: Axis, hops: readonly Complex[], gauged?: ComplexView): Complex {
    const reach = (hops.length - 1) / 2
    const phase = this.gauges?.phase(axis)
    if (phase) {
      const at = (offset: number): Complex =>
        gauged?.shift(axis.direction - 3, offset) ??
        psi.shift(axis.direction - 3, offset).times(phase.shift(axis.direction - 3, offset))
      let sum = new Complex(0)
      for (let r = reach; r > 0; r--) {
        const [ahead, back] = [hops[reach + r], hops[reach - r]]
        sum = sum.plus(ahead === back ? at(r).plus(at(-r)).times(ahead) : at(r).times(ahead).plus(at(-r).times(back)))
      }
      return sum.times(phase.conjugate())
    }
    const links = this.links.get(axis)
    if (links?.powers)
      return pairwise(
        links.powers.map(({ re, im }, n) => {
          const [ahead, back] = [n + 1, -n - 1].map((offset) => psi.shift(axis.direction - 3, offset))
          const [forth, home] = [hops[reach + n + 1], hops[reach - n - 1]]
          const [a, b, common] = forth === home ? [ahead, back, forth] : [ahead.times(forth), back.times(home), ONE]
          return a
            .plus(b)
            .times(common.times(re))
            .plus(a.minus(b).times(common.times(new Complex(0, im))))
        }),
      )
    let [ahead, back] = [new Complex(0), new Complex(0)]
    for (let r = reach; r > 0; r--) {
      ahead = ahead.plus(psi.shift(axis.direction - 3, r).times(hops[reach + r]))
      back = back.plus(psi.shift(axis.direction - 3, -r).times(hops[reach - r]))
      if (links) [ahead, back] = [ahead.times(links.ahead(r - 1)), back.times(links.back(-r))]
    }
    return ahead.plus(back)
  }

  /** Makes room for the phases along an axis, no more than their variation needs, and returns the kernels that set them. */
  private link(axis: Axis, isStretched: boolean): Kernel[] {
    const { space, charge } = this.motion
    const { engine, units } = space.context
    const field = this.field as VectorPotential
    const bands = this.bands.get(axis) as Bands
    const { direction } = axis
    const allocate = (): ComplexView => {
      if (field.varies)
        return engine.complexArray(field.covering(space.padded), space.layout).map((part) => field.forAllLevels(part))
      const line = engine.complexArray(
        field.covering(
          space.grid.box((along) =>
            along === axis ? [space.padded.lo[direction], space.padded.hi[direction]] : [0, 1],
          ),
        ),
      )
      return line.map((part) =>
        [0, 1, 2].reduce(
          (view, d) => (d === direction && !bands.isEven ? view : view.pin(d - 3, 0)),
          field.forAllLevels(part),
        ),
      )
    }
    const edges = field.varies
      ? field.edges(axis)
      : field.covering(space.grid.box((along) => [0, along === axis && !bands.isEven ? axis.cells : 1]))
    const length = (part: number) =>
      bands.isEven ? bands.span(0, 1)[part] : space.line(axis, (edge) => bands.span(edge, 1)[part])
    const wavenumber = field.along(axis).times(charge / units.hbar)
    const turn = Complex.phase(wavenumber.times(length(0))).conjugate()
    const swell = isStretched && !bands.isEven ? gentleExp(wavenumber.times(length(1))) : undefined
    const ahead = allocate()
    const back = swell && allocate()
    const longer = field.varies || !bands.isEven ? undefined : Array.from({ length: bands.reach - 1 }, allocate)
    const powers = longer && [ahead, ...longer]
    this.links.set(axis, {
      powers,
      ahead: (shift) => ahead.shift(direction - 3, shift),
      back: (shift) => (back ?? ahead).shift(direction - 3, shift).conjugate(),
    })
    const stores =
      swell && back
        ? [...ahead.set(turn.times(swell)), ...back.set(new Complex(turn.re.over(swell), turn.im.over(swell)))]
        : ahead.set(turn)
    const wraps = field.varies ? [ahead, ...(back ? [back] : [])].flatMap((phases) => space.wrap(phases, edges)) : []
    const raised = powers?.slice(1).map((power, n) => kernel(edges, power.set(powers[n].times(ahead)))) ?? []
    return [kernel(edges, stores), ...wraps, ...raised]
  }
}
