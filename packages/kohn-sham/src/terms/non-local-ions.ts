/**
 * The non-local part of the pseudopotentials, V = Σ|p⟩h⟨p|. In a vector potential each projector takes the phase
 * exp(iqA·(r − R)/ħ), which keeps the gauges equivalent and gives V a current of its own (Ismail-Beigi, Chang and
 * Louie 2001).
 */
import { blockOf, DIRECTIONS, type Lacks, orbitalsOf, refuse, type SpectralBounds } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import type { EdgePotential, OrbitalSpace, TermOperator } from '@psilux/matter'
import { atomicUnits } from '../atomic-units.ts'
import { Footprint } from '../ions/footprint.ts'
import type { Ion } from '../ions/ion.ts'
import { Paths } from '../ions/paths.ts'
import { type IonVectors, KernelVectors } from '../ions/vectors.ts'

/** The bounds allow for projectors that overlap, on one ion and between neighbours. */
const OVERLAP = 1.3

/** Room for Vψ, by the number of orbitals. Each product writes it before reading it, so all on one grid share it. */
const results = new WeakMap<OrbitalSpace, Map<number, ComplexView>>()

interface Site {
  readonly index: number
  readonly ion: Ion
  readonly footprint: Footprint
  readonly values: readonly Complex[]
  /** In a vector potential that varies in space. */
  readonly paths?: Paths
  readonly turn: Complex
}

/** The weight hc that each projector of a site gets, once some kernels have taken the overlaps c. */
interface Projection {
  readonly box: Box
  readonly before: readonly Kernel[]
  combine(projectors: readonly Complex[], factor?: Complex): Complex
}

export class NonLocalIons implements TermOperator {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks = {
    splittable: 'its pseudopotentials are not local',
    local: 'its pseudopotentials are not local',
  }
  private readonly charge: number
  private readonly sites: readonly Site[]
  private readonly draw: Program
  private readonly wavevector = new Float64Array(3)

  /** `locate` gives the ions' places at a time. */
  constructor(
    private readonly space: OrbitalSpace,
    ions: readonly Ion[],
    private readonly field: EdgePotential,
    private readonly locate: (time: number) => IonVectors,
  ) {
    const drawing: Kernel[] = []
    this.charge = -space.context.units.elementaryCharge
    this.sites = ions.flatMap((ion, index) => (ion.species.projectors.length > 0 ? this.site(ion, index, drawing) : []))
    this.draw = space.context.engine.program(drawing)
    this.draw.run()
    const discs = this.sites.flatMap(({ ion }) =>
      ion.species.strengths.map((row, j) => ({ centre: row[j], size: row.reduce((sum, h) => sum + Math.abs(h), 0) })),
    )
    const bound = (sign: number): number =>
      OVERLAP * discs.reduce((most, { centre, size }) => Math.max(most, size - Math.abs(centre) + sign * centre), 0)
    this.spectrum = { lower: -bound(-1), upper: bound(1) }
  }

  /**
   * How much of the upper bound is not needed beside a kinetic energy that reaches so high. A projector holds next to no
   * waves above three times its mean kinetic energy, so it cannot raise the shortest ones.
   */
  spareBeside(largestKineticEnergy: number): number {
    const { hartree } = atomicUnits(this.space.context.units)
    const means = this.sites.flatMap(({ ion }) =>
      (ion.species.given.channels ?? []).map(
        ({ radius, strengths }, l) => (hartree * (2 * l + 4 * strengths.length - 1)) / (4 * radius ** 2),
      ),
    )
    const { upper } = this.spectrum
    return Math.max(0, Math.min(upper, largestKineticEnergy - 3 * Math.max(...means)))
  }

  setTime(time: number): void {
    const { field, wavevector, space, charge } = this
    const positions = this.locate(time)
    field.setTime(time)
    if (!field.varies)
      for (const d of DIRECTIONS) wavevector[d] = (charge * field.uniform(d)) / space.context.units.hbar
    let hasChanged = field.varies && !field.isStatic
    for (const { footprint, index } of this.sites)
      hasChanged = footprint.moveTo(positions[index], wavevector) || hasChanged
    if (hasChanged) this.draw.run()
  }

  apply(psi: ComplexView): { before: Kernel[]; value: Complex } {
    const { space } = this
    const blocks = results.get(space) ?? new Map<number, ComplexView>()
    const result = blocks.get(orbitalsOf(psi)) ?? space.block(orbitalsOf(psi))
    results.set(space, blocks.set(orbitalsOf(psi), result))
    const clear = kernel(space.blockBox(psi), result.set(new Complex(0)))
    return { before: [clear, ...this.addTo(psi, result, new Complex(1))], value: result }
  }

  addTo(psi: ComplexView, into: ComplexView, factor: Complex): Kernel[] {
    return this.sites.flatMap((site) => {
      const { box, before, combine } = this.project(site, psi)
      return [...before, kernel(box, into.add(combine(site.values, factor)))]
    })
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space } = this
    const { links } = this.field
    const scale = (2 * duration * space.grid.cellVolume) / space.context.units.hbar
    return this.sites.flatMap((site) => {
      if (links.length === 0) return []
      const { box, before, combine } = this.project(site, psi)
      if (!site.paths) {
        // In a uniform field only the whole current counts, which is the charge times the velocity.
        const currents = links.map(({ direction, dipoleChange }) => {
          const moved = combine(
            site.ion.species.projectors.map((shape) => site.footprint.of(shape, 'moment', direction)),
          )
          return dipoleChange.add(
            psi
              .conjugate()
              .times(moved)
              .im.times(space.occupation.times(scale * this.charge)),
          )
        })
        return [...before, kernel(box, currents)]
      }
      const gained = space.context.engine.array(site.footprint.box)
      const rate = psi.conjugate().times(combine(site.values)).im
      return [
        ...before,
        kernel(box, [gained.sum(rate.times(space.occupation.times(scale)))]),
        ...site.paths.carry(gained, links),
      ]
    })
  }

  /** Builds the function that adds the force −⟨∂V/∂R⟩ on each ion. */
  forces(psi: ComplexView): (forces: IonVectors) => void {
    const measure = this.sums(psi, 'slope', ({ re }) => re.times(2))
    return (forces) => {
      const sums = measure()
      for (let site = 0; site < sums.length; site++)
        for (const d of DIRECTIONS) forces[this.sites[site].index][d] += sums[site][d]
    }
  }

  /** Builds the function that measures the velocity (i/ħ)⟨[V, r]⟩ along a direction. */
  velocity(psi: ComplexView, direction: number): () => number {
    const measure = this.sums(psi, 'moment', ({ im }) => im.times(2 / this.space.context.units.hbar))
    return () => measure().reduce((sum, velocity) => sum + velocity[direction], 0)
  }

  /** For each site and direction, a part of Σ f ⟨ψ|p′⟩h⟨p|ψ⟩, where p′ is another form of the projector. */
  private sums(psi: ComplexView, form: 'slope' | 'moment', part: (product: Complex) => Expr): () => IonVectors {
    const { space } = this
    const { engine } = space.context
    const sums = new KernelVectors(engine, this.sites.length)
    const program = engine.program(
      this.sites.flatMap((site, n) => {
        const { footprint, ion, turn } = site
        const { box, before, combine } = this.project(site, psi)
        const statements = DIRECTIONS.map((d) => {
          const changed = combine(ion.species.projectors.map((shape) => footprint.of(shape, form, d))).times(turn)
          const weight = space.occupation.times(space.grid.cellVolume)
          return sums.component(n, d).sum(part(psi.conjugate().times(changed)).times(weight))
        })
        return [...before, kernel(box, statements)]
      }),
    )
    return () => {
      program.run()
      return sums.vectors
    }
  }

  private project({ ion, footprint, values }: Site, psi: ComplexView): Projection {
    const { components, context, grid } = this.space
    const sums = boxOf(values.length, orbitalsOf(psi), components)
    const box = blockOf(blockOf(footprint.box, components), orbitalsOf(psi))
    // Rows along z are added up first, which takes whole vectors and no sum within one.
    const rows = { lo: [...sums.lo, box.lo[4]], hi: [...sums.hi, box.hi[4]] }
    const [lines, all] = [context.engine.complexArray(rows, { alignAt: box.lo[4] }), context.engine.complexArray(sums)]
    const line = (j: number): ComplexView => lines.map((part) => part.slice(0, j).arrange([0, 1, null, null, 2]))
    const overlaps = values.map((_, j) => all.map((part) => part.slice(0, j).arrange([0, 1, null, null, null])))
    const weights = ion.species.strengths.map((row) =>
      row.reduce((sum, h, k) => sum.plus(overlaps[k].times(h * grid.cellVolume)), new Complex(0)),
    )
    return {
      box,
      before: [
        kernel(
          box,
          values.flatMap((value, j) => line(j).sum(value.conjugate().times(psi))),
        ),
        kernel(rows, all.map((part) => part.arrange([0, 1, 2, null])).sum(lines)),
      ],
      combine: (projectors, factor = new Complex(1)) =>
        projectors.reduce((sum, p, j) => sum.plus(p.times(weights[j].times(factor))), new Complex(0)),
    }
  }

  /** Makes room for an ion's projectors, and adds the kernels that draw them. */
  private site(ion: Ion, index: number, drawing: Kernel[]): Site {
    const { space, charge, field } = this
    const { projectors } = ion.species
    const isComplex = field.axes.length > 0
    const footprint = new Footprint(space, ion, projectors, isComplex && !field.varies)
    const { box } = footprint
    if (field.varies && footprint.wraps)
      refuse(
        `The projectors of ion ${index} may reach round a periodic axis, where a field that varies in space cannot act on them.`,
        'Use walls along that axis, or a uniform drive().',
        'unsupported',
      )
    const paths = field.varies ? new Paths(space, charge, box, ion.at) : undefined
    const phase = paths?.phase(field)
    const turn = phase ? Complex.phase(phase.value) : new Complex(1)
    const array = (): View => space.context.engine.array(box, { alignAt: box.lo[2] })
    const values = projectors.map(() => (isComplex ? new ComplexView(array(), array()) : array()))
    const statements = values.flatMap((value, j) => {
      const shape = footprint.of(projectors[j]).times(turn)
      return value instanceof ComplexView ? value.set(shape) : [value.set(shape.re)]
    })
    drawing.push(...(phase?.before ?? []), kernel(box, statements))
    return {
      index,
      ion,
      footprint,
      paths,
      turn,
      values: values.map((one) => (one instanceof ComplexView ? one : new Complex(one))),
    }
  }
}
