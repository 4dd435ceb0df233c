/**
 * The non-local part of the pseudopotentials, V = Σ|p⟩h⟨p|. In a vector potential each projector takes the phase
 * exp(iqA·(r − R)/ħ), which keeps the gauges equivalent and gives V a current of its own (Ismail-Beigi, Chang and
 * Louie 2001).
 */
import { blockOf, DIRECTIONS, type Lacks, orbitalsOf, PsiluxError, type SpectralBounds } from '@psilux/core'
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
import type { Action, Motion, Term, VectorPotential } from '@psilux/matter'
import { Footprint } from './footprint.ts'
import type { Ion } from './ion.ts'
import { Paths } from './paths.ts'

/** The bounds allow for projectors that overlap, on one ion and between neighbours. */
const OVERLAP = 1.3

interface Site {
  readonly index: number
  readonly ion: Ion
  readonly footprint: Footprint
  readonly values: readonly Complex[]
  /** In a vector potential that varies in space. */
  readonly paths?: Paths
  readonly turn: Complex
}

/** The weight hc that each projector of a site gets, once a kernel has taken the overlaps c. */
interface Projection {
  readonly box: Box
  readonly before: Kernel
  combine(projectors: readonly Complex[]): Complex
}

export class Projectors implements Term {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks = {
    splittable: 'its pseudopotentials are not local',
    local: 'its pseudopotentials are not local',
  }
  private readonly sites: readonly Site[]
  private readonly draw: Program
  private readonly results = new Map<number, ComplexView>()
  private readonly wavevector = new Float64Array(3)

  /** `locate` gives the ions' coordinates at a time. */
  constructor(
    private readonly motion: Motion,
    ions: readonly Ion[],
    private readonly field: VectorPotential,
    private readonly locate: (time: number) => ArrayLike<number>,
  ) {
    const drawing: Kernel[] = []
    this.sites = ions.flatMap((ion, index) => (ion.species.projectors.length > 0 ? this.site(ion, index, drawing) : []))
    this.draw = motion.space.context.engine.program(drawing)
    this.draw.run()
    const discs = this.sites.flatMap(({ ion }) =>
      ion.species.strengths.map((row, j) => ({ centre: row[j], size: row.reduce((sum, h) => sum + Math.abs(h), 0) })),
    )
    const bound = (sign: number): number =>
      OVERLAP * discs.reduce((most, { centre, size }) => Math.max(most, size - Math.abs(centre) + sign * centre), 0)
    this.spectrum = { lower: -bound(-1), upper: bound(1) }
  }

  setTime(time: number): void {
    const { field, wavevector, motion } = this
    const positions = this.locate(time)
    field.setTime(time)
    if (!field.varies)
      for (const d of DIRECTIONS) wavevector[d] = (motion.charge * field.uniform(d)) / motion.space.context.units.hbar
    let hasChanged = field.varies && !field.isStatic
    for (const { footprint, index } of this.sites)
      hasChanged = footprint.moveTo(positions, 3 * index, wavevector) || hasChanged
    if (hasChanged) this.draw.run()
  }

  apply(psi: ComplexView): Action {
    const { space } = this.motion
    const result = this.results.get(orbitalsOf(psi)) ?? space.block(orbitalsOf(psi))
    this.results.set(orbitalsOf(psi), result)
    const before = this.sites.flatMap((site) => {
      const { box, before, combine } = this.project(site, psi)
      return [before, kernel(box, result.add(combine(site.values)))]
    })
    return { before: [kernel(space.blockBox(psi), result.set(new Complex(0))), ...before], value: result }
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space } = this.motion
    const { links } = this.field
    const scale = (2 * duration * space.grid.cellVolume) / space.context.units.hbar
    return this.sites.flatMap((site) => {
      if (!site.paths || links.length === 0) return []
      const { box, before, combine } = this.project(site, psi)
      const gained = space.context.engine.array(site.footprint.box)
      const rate = psi.conjugate().times(combine(site.values)).im
      return [
        before,
        kernel(box, [gained.sum(rate.times(space.occupation.times(scale)))]),
        ...site.paths.carry(gained, links),
      ]
    })
  }

  /** Builds the function that adds the force −⟨∂V/∂R⟩ on each ion. */
  forces(psi: ComplexView): (forces: Float64Array) => void {
    const measure = this.sums(psi, 'slope', ({ re }) => re.times(2))
    return (forces) => {
      const sums = measure()
      for (let n = 0; n < this.sites.length; n++)
        for (const d of DIRECTIONS) forces[3 * this.sites[n].index + d] += sums[3 * n + d]
    }
  }

  /** Builds the function that measures the velocity (i/ħ)⟨[V, r]⟩ along a direction. */
  velocity(psi: ComplexView, direction: number): () => number {
    const measure = this.sums(psi, 'moment', ({ im }) => im.times(2 / this.motion.space.context.units.hbar))
    return () => measure().reduce((sum, value, n) => (n % 3 === direction ? sum + value : sum), 0)
  }

  /** For each site and direction, a part of Σ f ⟨ψ|p′⟩h⟨p|ψ⟩, where p′ is another form of the projector. */
  private sums(psi: ComplexView, form: 'slope' | 'moment', part: (product: Complex) => Expr): () => Float64Array {
    const { space } = this.motion
    const { engine } = space.context
    const sums = engine.array(boxOf(3 * this.sites.length))
    const program = engine.program(
      this.sites.flatMap((site, n) => {
        const { footprint, ion, turn } = site
        const { box, before, combine } = this.project(site, psi)
        const statements = DIRECTIONS.map((d) => {
          const changed = combine(ion.species.projectors.map((shape) => footprint.of(shape, form, d))).times(turn)
          const weight = space.occupation.times(space.grid.cellVolume)
          return sums.slice(0, 3 * n + d).sum(part(psi.conjugate().times(changed)).times(weight))
        })
        return [before, kernel(box, statements)]
      }),
    )
    return () => {
      program.run()
      return sums.data as Float64Array
    }
  }

  private project({ ion, footprint, values }: Site, psi: ComplexView): Projection {
    const { components, context, grid } = this.motion.space
    const all = context.engine.complexArray(boxOf(values.length, orbitalsOf(psi), components))
    const overlaps = values.map((_, j) => all.map((part) => part.slice(0, j).arrange([0, 1, null, null, null])))
    const weights = ion.species.strengths.map((row) =>
      row.reduce((sum, h, k) => sum.plus(overlaps[k].times(h * grid.cellVolume)), new Complex(0)),
    )
    const box = blockOf(blockOf(footprint.box, components), orbitalsOf(psi))
    return {
      box,
      before: kernel(
        box,
        overlaps.flatMap((overlap, j) => overlap.sum(values[j].conjugate().times(psi))),
      ),
      combine: (projectors) => projectors.reduce((sum, p, j) => sum.plus(p.times(weights[j])), new Complex(0)),
    }
  }

  /** Makes room for an ion's projectors, and adds the kernels that draw them. */
  private site(ion: Ion, index: number, drawing: Kernel[]): Site {
    const { motion, field } = this
    const { projectors } = ion.species
    const isComplex = field.axes.length > 0
    const footprint = new Footprint(motion.space, ion, projectors, isComplex && !field.varies)
    const { box } = footprint
    if (field.varies && footprint.wraps) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: `The projectors of ion ${index} may reach round a periodic axis, where a field that varies in space cannot act on them.`,
        remedy: 'Use walls along that axis, or a uniform drive().',
      })
    }
    const paths = field.varies ? new Paths(motion, box, ion.at) : undefined
    const phase = paths?.phase(field)
    const turn = phase ? Complex.phase(phase.value) : new Complex(1)
    const array = (): View => motion.space.context.engine.array(box, { alignAt: box.lo[2] })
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
