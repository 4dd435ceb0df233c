import { AXIS_NAMES, DIRECTIONS, type FieldPart, type Instant, type Stagger, Timetable } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  ifLess,
  intersect,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  total,
  type View,
} from '@psilux/kernels'
import { sumOf } from '../../lattice/differences.ts'
import type { PolarisationComponent } from '../../media/polarisation.ts'
import type { Heat } from '../interior.ts'
import { across } from './coefficients.ts'
import type { GaugeFields } from './gauge-fields.ts'
import type { Half } from './half.ts'
import { awakeDirections, type Deposit, type Lattice, movedBy, shifted } from './lattice.ts'

function onOverlap(a: Box, b: Box, statement: Statement): Kernel {
  const box = intersect(a, b)
  return kernel(box, sizeOf(box) > 0 ? [statement] : [])
}

/** What can be read of the fields on a Yee lattice. */
export class Meters {
  /** Along an axis, 1 on the cells between two nodes. Such a line is as large as a 1D grid, so all components share it. */
  private readonly cellsWithin = new Map<string, View>()
  /** By direction, the parts of a magnetic component on the whole grid. */
  private readonly assembled: View[][] = []

  constructor(
    private readonly lattice: Lattice,
    private readonly electric: Half,
    private readonly magnetic: Half,
    private readonly gauge: GaugeFields | undefined,
    private readonly lag: number,
    /** Whether dormant components may still wake. If not, they read as a plain 0. */
    private readonly mayWake: boolean,
  ) {}

  /** Copies a component. Given the present instant, it also brings one that trails up to it. */
  read(component: string, target: View, which: FieldPart, now?: Instant): Kernel[] {
    const { lattice, electric, magnetic, gauge } = this
    lattice.solver.placement(component)
    const part = which === 'real' ? 0 : 1
    const d = AXIS_NAMES.findIndex((name) => component.endsWith(name))
    const ahead = now ? this.lag * lattice.solver.clock.step : 0
    const copy = (value: Expr | undefined, box: Box = target.box): Kernel =>
      onOverlap(box, target.box, target.set(value ?? 0))
    if (part >= lattice.parts.length) return [copy(undefined)]
    if (component === 'phi') return [copy(gauge?.phi?.parts[part])]
    const own = component[0] === 'A' ? gauge?.a[d] : (component[0] === 'E' ? electric : magnetic).field[d]
    if (own?.isDormant() && !this.mayWake) return [copy(undefined)]
    if (component[0] === 'A') return [copy(gauge?.a[d].parts[part].minus(gauge.fall(d, part).times(ahead)))]
    if (component[0] === 'E') return [copy(electric.field[d].parts[part])]
    if (component[0] === 'H' && ahead === 0) return [copy(magnetic.field[d].parts[part])]
    const isFlux = component[0] === 'B'
    if (!magnetic.response || sizeOf(intersect(target.box, lattice.box)) === sizeOf(target.box))
      return this.magneticField(isFlux, d, part, target, now)
    // Media are known only within the walls, so what lies on and beyond them is taken from its image.
    this.assembled[d] ??= lattice.parts.map(() => lattice.array(lattice.grid.padded(1)))
    const parts = this.assembled[d]
    return [
      ...parts.flatMap((view, n) => this.magneticField(isFlux, d, n, view.with({ box: lattice.box }), now)),
      ...lattice.solver.images.close([{ ...magnetic.field[d], parts }], 1),
      copy(parts[part]),
    ]
  }

  /** Stores one component of H or B, brought up to the present instant if that is given. */
  private magneticField(isFlux: boolean, d: number, part: number, target: View, now?: Instant): Kernel[] {
    const { lattice, electric, magnetic } = this
    const { field, response, constant } = magnetic
    const ahead = now ? this.lag * lattice.solver.clock.step : 0
    const copy = (value: Expr, box: Box = target.box): Kernel => onOverlap(box, target.box, target.set(value))
    const h = field[d].parts[part]
    const change = [
      copy(sumOf(magnetic.curl(electric, d, part)).times(magnetic.gain(ahead))),
      ...(now && ahead > 0 ? this.landing(lattice.deposits('magnetic', now), d, target.box) : []).map(
        ({ box, shifts, densities }) =>
          kernel(box, [shifted(target, shifts).add(densities[part].times(-ahead / constant))]),
      ),
    ]
    const inMedia = (response?.filled ?? []).map((zone) =>
      copy(
        isFlux && response
          ? target.plus(response.flux(zone, d, part).minus(h))
          : target.times(across(zone, zone.inverse[d])),
        zone.box,
      ),
    )
    return [...change, ...inMedia, copy(target.plus(h).times(isFlux ? constant : 1))]
  }

  /** Makes a function of kernels that need the sources' present values. */
  between(kernels: (now: Instant) => Kernel[]): () => void {
    const { context, solver } = this.lattice
    const timetable = new Timetable(context.engine, solver.clock, 1)
    const program = context.engine.program(kernels(timetable.at(0, this.lag > 0)))
    return () => {
      timetable.load(1)
      program.run()
    }
  }

  /** ½E·D + ½H(t − Δt/2)·B(t + Δt/2), and the energy of the poles. A canonical splitting conserves ½H(t)·B(t) instead. */
  energy(nodes: Box, isSplit: boolean): () => number {
    let [measure, hadDormant] = [this.energyOfAwake(nodes, isSplit), this.lattice.hasDormant]
    return () => {
      if (hadDormant && !this.lattice.hasDormant) [measure, hadDormant] = [this.energyOfAwake(nodes, isSplit), false]
      return measure()
    }
  }

  private energyOfAwake(nodes: Box, isSplit: boolean): () => number {
    const { lattice, electric, magnetic } = this
    const { context, grid, solver, parts } = lattice
    const straddle = 2 * this.lag * solver.clock.step
    const sum = context.engine.scalar()
    const add = (box: Box, terms: readonly Expr[]): Kernel => onOverlap(box, nodes, sum.add(total(terms)))
    const weights = {
      electric: electric.field.map(({ stagger }) => this.volumes(stagger, nodes)),
      magnetic: magnetic.field.map(({ stagger }) => this.volumes(stagger, nodes)),
    }
    const products = (half: Half, partner: (d: number, part: number, own: View) => Expr): Expr[] =>
      parts.flatMap((part) =>
        awakeDirections(half.field).map((d) => {
          const own = half.field[d].parts[part]
          return weights[half.side][d].reduce(
            (product, line) => product.times(line),
            own.times(partner(d, part, own)).times(half.constant),
          )
        }),
      )
    const measure = this.between((now) => [
      add(nodes, [
        ...products(electric, (_d, _part, e) => e),
        ...products(magnetic, (d, part, h) =>
          h.plus(sumOf(magnetic.curl(electric, d, part)).times(magnetic.gain(straddle))),
        ),
        ...(isSplit ? awakeDirections(magnetic.field) : []).map((d) => {
          const lead = sumOf(magnetic.curl(electric, d, 0)).times(magnetic.gain(straddle / 2))
          return weights.magnetic[d].reduce(
            (product, line) => product.times(line),
            lead.times(lead).times(magnetic.constant),
          )
        }),
      ]),
      ...[electric, magnetic].flatMap((half) => {
        const { response } = half
        if (!response) return []
        return response.filled.map((zone) =>
          add(
            zone.box,
            products(half, (d, part, own) => response.flux(zone, d, part).minus(own)),
          ),
        )
      }),
      ...this.storedInMedia(straddle).map(({ box, terms }) =>
        add(
          box,
          terms.map(([d, term]) => weights.electric[d].reduce((product, line) => product.times(line), term)),
        ),
      ),
      ...DIRECTIONS.flatMap((d) =>
        this.landing(straddle > 0 ? lattice.deposits('magnetic', now) : [], d, nodes).map(
          ({ box, shifts, densities }) => {
            const work = total(magnetic.field[d].parts.map((h, part) => shifted(h, shifts).times(densities[part])))
            return kernel(box, [
              sum.add(
                this.volumes(magnetic.field[d].stagger, nodes, shifts).reduce(
                  (product, line) => product.times(line),
                  work.times(-straddle),
                ),
              ),
            ])
          },
        ),
      ),
    ])
    return () => {
      sum.data[0] = 0
      measure()
      return (sum.data[0] * grid.cellVolume) / 2
    }
  }

  /** σE², and what the other passive responses dissipate. */
  heat(): Heat[] {
    const { response, field, constant } = this.electric
    if (!response) return []
    const { context, solver } = this.lattice
    const ohmic = response.zones
      .filter(({ rate }) => rate.some((one) => one !== 0))
      .map((zone) => ({
        box: zone.box,
        terms: awakeDirections(field).map((d) => {
          const rate = expr(across(zone, zone.rate[d]))
          const conductivity = ifLess(0, rate, rate.over(across(zone, zone.inverse[d])), 0).times(constant)
          return [d, total(field[d].parts.map((e) => e.times(conductivity).times(e)))] as const
        }),
      }))
    const heatOf = (one: PolarisationComponent): Expr =>
      one.heat(response.fieldAt(one), 2 * this.lag * solver.clock.step).times(context.units.epsilon0)
    return [
      ...ohmic,
      ...response.polarisations.map((polarisation) => ({
        box: polarisation.box,
        terms: response.awakeComponents(polarisation).map((one) => [one.direction, heatOf(one)] as const),
      })),
    ]
  }

  /** D holds the polarisation of Lorentz poles, but not the charge that Drude poles and conductors move. */
  chargeDensity(target: View): Kernel[] {
    const { lattice, electric } = this
    const { context, differences, grid, solver } = lattice
    const { field, response, constant } = electric
    const flux = field.map(({ stagger, signs }) => ({
      stagger,
      signs,
      parts: [context.engine.array(grid.padded(lattice.halo), { domain: grid.domain })],
    }))
    const views = flux.map(({ parts }) => parts[0])
    const copy = (box: Box, from: (direction: number) => Expr): Kernel =>
      kernel(
        box,
        views.map((view, d) => view.set(from(d).times(constant))),
      )
    const bound = (response?.polarisations ?? []).map(({ box, components }) =>
      kernel(
        box,
        components
          .filter(({ part }) => part === 0)
          .map((one) =>
            views[one.direction].add(one.bound(field[one.direction].parts[0]).times(context.units.epsilon0)),
          ),
      ),
    )
    return [
      copy(grid.points(), (d) => field[d].parts[0]),
      ...(response ? response.filled.map((zone) => copy(zone.box, (d) => response.flux(zone, d, 0))) : []),
      ...bound,
      ...solver.images.close(flux, lattice.halo),
      kernel(target.box, [target.set(sumOf(differences.divergence(views)))]),
    ]
  }

  /** Twice the energy density that media hold beyond ½E·D, as terms with their directions. */
  private storedInMedia(straddle: number): { box: Box; terms: [number, Expr][] }[] {
    const { response, constant } = this.electric
    if (!response) return []
    const twice = 2 * this.lattice.context.units.epsilon0
    const { density, maps, polarisations } = response
    const nonlinear = (density && maps.isNonlinear ? density.zones : []).map((zone) => ({
      box: intersect(zone.box, maps.nonlinearViews[0].box),
      terms: awakeDirections(this.electric.field).map((d): [number, Expr] => [
        d,
        expr(density?.nonlinearEnergy(zone, d) ?? 0).times(constant),
      ]),
    }))
    const polarised = polarisations.flatMap((polarisation) =>
      response.awakeComponents(polarisation).map((one) => ({
        box: polarisation.box,
        terms: [[one.direction, one.energy(response.fieldAt(one), straddle).times(twice)] as [number, Expr]],
      })),
    )
    return [...nonlinear, ...polarised]
  }

  /** The pieces of currents along a direction that land within a box. */
  private landing(deposits: readonly Deposit[], direction: number, within: Box): Deposit[] {
    return deposits
      .filter((deposit) => deposit.direction === direction)
      .map((deposit) => ({ ...deposit, box: intersect(deposit.box, movedBy(within, deposit.shifts, -1)) }))
      .filter(({ box }) => sizeOf(box) > 0)
  }

  /** The factors, one for each axis, of the share that a point's cell has of the space between some nodes. */
  private volumes(stagger: Stagger, { lo, hi }: Box, shifts: readonly number[] = []): Expr[] {
    const { grid, context, solver, precision } = this.lattice
    return grid.axes.map((axis) => {
      const d = axis.direction
      const key = [d, lo[d], hi[d]].join()
      // Sums of single fields must still be taken in double precision, to which this line raises them.
      const isCompact = precision === 'f64' && grid.axes.length === 1
      const line =
        this.cellsWithin.get(key) ??
        grid.line(context.engine, axis, (n) => Number(n >= lo[d] && n < hi[d] - 1), isCompact ? 'f32' : 'f64')
      this.cellsWithin.set(key, line)
      const after = shifted(line, shifts)
      return stagger[d] > 0 || solver.walls[d][0] === 'periodic' ? after : after.plus(after.shift(d, -1)).times(0.5)
    })
  }
}
