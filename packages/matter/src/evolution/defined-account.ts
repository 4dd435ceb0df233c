/**
 * The energy, the norm and their flows of matter that is known only by its Hamiltonian H and its dipole d.
 *
 * In the length gauge the energy is that of M, which is H without fields and absorbers, and
 *
 *     d⟨M⟩/dt = ⟨∂M/∂t⟩ + (2/ħ) Im⟨Mψ|Hψ⟩,   of which the drives give −(2/ħ) E·Im⟨Mψ|dψ⟩.
 *
 * In the velocity gauge, and wherever there is no such Hermitian M, it is Re⟨H⟩ itself, and
 *
 *     d Re⟨H⟩/dt = Re⟨∂H/∂t⟩ + Im⟨H²⟩/ħ.
 *
 * A mean field is the derivative of an energy, which is therefore ∫₀¹ 2s ⟨ψ|H[sψ]|ψ⟩ ds.
 */
import { blockOf, type Hamiltonian, type Meter, orbitalsOf, type PluginContext } from '@psilux/core'
import {
  type Box,
  type Complex,
  type ComplexView,
  type Expr,
  expr,
  type Kernel,
  kernel,
  type View,
} from '@psilux/kernels'
import { gaussLegendre } from '@psilux/numerics'
import type { Meters } from './account.ts'
import type { Dipole } from './dipole.ts'
import type { Drives } from './drives.ts'
import type { Evolution } from './evolution.ts'
import { dampingOfMask, differentiate, OrbitalSums, once } from './flows.ts'
import type { Counting, MatterDefinition } from './matter-definition.ts'
import { preceded } from './orbital-meters.ts'

/** The places of the sums. */
const [ENERGY, NORM, DRIVES, TERMS, LOSS, LOST_NORM, SUMS] = [0, 1, 2, 3, 4, 5, 6]
/** The nodes of the integral over s, which is exact for a mean field of up to the third power of the density. */
const NODES = 4
/** A drive is smooth, so its derivative is a difference over this share of a step. */
const NUDGE = 1e-4

/** The matter, as its account needs to know it. */
export interface Defined {
  readonly definition: MatterDefinition
  readonly evolution: Evolution
  readonly dipole: Dipole
  readonly prescribed: Drives
  readonly psi: ComplexView
  readonly occupations: readonly number[]
  /** Adds the energy of any shifted levels. */
  withShifts(energy: Meter<number>): Meter<number>
}

class DefinedAccount {
  readonly sums: OrbitalSums
  /** The operator whose expectation is the energy, and whether that is the steps' own. */
  private readonly measured: Hamiltonian
  readonly isWhole: boolean
  private readonly counting: Counting
  private readonly weight: Expr
  private readonly box: Box
  /** What kernels multiply an expectation by. */
  private readonly factor: View
  private readonly held: readonly Float64Array[]
  private readonly spare: () => ComplexView

  constructor(
    private readonly matter: Defined,
    private readonly mask: Expr | undefined,
    private readonly context: PluginContext,
  ) {
    const { definition, evolution, psi, occupations } = matter
    const { hamiltonian: bare, withoutFields, inField, spans = [] } = definition
    const own = withoutFields ?? bare
    const hidesTerms = !withoutFields && inField !== undefined && spans.length > 0
    this.isWhole = definition.gauge === 'velocity' || own.lacks.hermitian !== undefined || hidesTerms
    this.measured = this.isWhole ? evolution.hamiltonian : own
    this.counting = definition.counting?.() ?? {}
    this.weight = expr(this.counting.share ?? 1).times(bare.weight)
    this.box = blockOf(bare.box, orbitalsOf(psi))
    this.sums = new OrbitalSums(SUMS, psi, occupations, context.engine)
    this.factor = context.engine.scalar()
    const coupled = definition.gauge === 'velocity' ? evolution.coupled : []
    this.held = coupled.map(({ stepPotential }) => new Float64Array(stepPotential.data.length))
    this.spare = once(
      () => evolution.stepper.idle ?? context.engine.complexArray(blockOf(bare.storage, orbitalsOf(psi)), bare.layout),
    )
  }

  norm(): Meter<number> {
    const measure = this.norms()
    return preceded(this.sums.meter(NORM), () => this.atPresent(measure))
  }

  energy(): Meter<number> {
    const { matter, measured, sums, factor } = this
    const { psi, evolution } = matter
    const expect = this.expectation(ENERGY)
    const norms = this.counting.omitted && this.norms()
    const scaled = measured.lacks.linear ? this.spare() : undefined
    const scale = scaled && sums.program([kernel(this.box, scaled.set(psi.times(factor)))])
    const refreshers = scaled ? [scaled, psi].map((state) => measured.refresher(state)) : []
    const rule = scaled ? gaussLegendre(NODES) : [{ node: 0.5, weight: 1 }]
    const measure = (): void => {
      measured.setTime(evolution.clock.time)
      for (const { node, weight } of rule) {
        factor.data[0] = node
        scale?.()
        refreshers[0]?.()
        factor.data[0] = 2 * node * weight
        expect()
      }
      refreshers[1]?.()
      norms?.()
      this.addOmitted(ENERGY, NORM, evolution.clock.time, 1)
    }
    return matter.withShifts(preceded(sums.meter(ENERGY), () => this.atPresent(measure)))
  }

  /** Builds the function that fills the sums of all flows. */
  flows(): () => void {
    const { matter, measured, factor, isWhole } = this
    const { psi, evolution, definition, prescribed } = matter
    const { clock, hamiltonian } = evolution
    const hasTerms = (definition.spans?.length ?? 0) > 0
    const loses = hamiltonian.lacks.hermitian !== undefined || this.mask !== undefined
    const place = hasTerms ? TERMS : DRIVES
    const expect = hasTerms || (isWhole && prescribed.all.length > 0) ? this.expectation(place) : undefined
    const norms = this.counting.omitted && this.norms()
    const refreshers = [...new Set([measured, hamiltonian])].map((one) => one.refresher(psi))
    const rates = isWhole ? this.ratesOfWhole(loses) : this.ratesInLengthGauge(loses)
    const add = (time: number, weight: number): void => {
      measured.setTime(time)
      factor.data[0] = weight
      expect?.()
      this.addOmitted(place, NORM, time, weight)
    }
    const measure = (): void => {
      const { time, step, count } = clock
      const nudge = (count > 0 ? -NUDGE : NUDGE) * step
      if (hamiltonian.lacks.linear) for (const refresh of refreshers) refresh()
      norms?.()
      if (hasTerms) differentiate(clock, add)
      else if (expect) {
        add(time + nudge, 1 / nudge)
        add(time, -1 / nudge)
      } else measured.setTime(time)
      rates()
      this.addOmitted(LOSS, LOST_NORM, time, 1)
    }
    return () => this.atPresent(measure)
  }

  private ratesOfWhole(loses: boolean): () => void {
    if (!loses) return () => undefined
    const { measured, sums, weight } = this
    const { psi } = this.matter
    const { hbar } = this.context.units
    const image = this.spare()
    const lost = (h: Complex, times: number): Expr =>
      psi
        .conjugate()
        .times(h)
        .im.times(weight.times(-times / hbar))
    return sums.program([
      ...measured.apply(psi, (h) => [...image.set(h), sums.add(LOST_NORM, lost(h, 2))]),
      ...measured.apply(image, (h) => [sums.add(LOSS, lost(h, 1))]),
      ...this.masking(image),
    ])
  }

  private ratesInLengthGauge(loses: boolean): () => void {
    const { measured, sums, weight } = this
    const { psi, dipole, prescribed, evolution } = this.matter
    const { clock, hamiltonian } = evolution
    const { directions } = prescribed
    if (!loses && directions.length === 0) return () => undefined
    const { engine, units } = this.context
    const image = this.spare()
    const rate = (bra: Complex, ket: Complex): Expr =>
      bra
        .conjugate()
        .times(ket)
        .im.times(weight.times(-2 / units.hbar))
    const fields = directions.map(() => engine.scalar())
    const run = sums.program([
      ...measured.apply(psi, (h) => image.set(h)),
      ...directions.flatMap((direction, n) =>
        dipole.apply(direction, psi, (moved) =>
          (loses ? [DRIVES, LOSS] : [DRIVES]).map((place) => sums.add(place, rate(image, moved).times(fields[n]))),
        ),
      ),
      ...(loses
        ? hamiltonian.apply(psi, (h) => [sums.add(LOSS, rate(image, h)), sums.add(LOST_NORM, rate(psi, h))])
        : []),
      ...this.masking(image),
    ])
    return () => {
      for (let n = 0; n < fields.length; n++) fields[n].data[0] = prescribed.total('field', directions[n], clock.time)
      if (loses) hamiltonian.setTime(clock.time)
      run()
    }
  }

  /** The kernels that add what a mask takes, given the energy's operator on ψ. */
  private masking(image: ComplexView): Kernel[] {
    const { mask, sums, matter } = this
    if (!mask) return []
    const { hbar } = this.context.units
    const share = dampingOfMask(mask, matter.evolution.clock.step, hbar).times(this.weight.times(2 / hbar))
    const taken = (ket: Complex): Expr => matter.psi.conjugate().times(ket).re.times(share)
    return [kernel(this.box, [sums.add(LOSS, taken(image)), sums.add(LOST_NORM, taken(matter.psi))])]
  }

  /** Builds the function that adds the energy's expectation, times the factor, to a sum. */
  private expectation(place: number): () => void {
    const { sums, measured, factor, weight } = this
    const { psi } = this.matter
    return sums.program(
      measured.apply(psi, (h) => [sums.add(place, psi.conjugate().times(h).re.times(weight).times(factor))]),
    )
  }

  private norms(): () => void {
    return this.sums.program([kernel(this.box, [this.sums.add(NORM, this.matter.psi.abs2().times(this.weight))])])
  }

  /** Adds to one sum the energy that the Hamiltonian leaves out, for the norm that is in another. */
  private addOmitted(place: number, ofNorm: number, time: number, weight: number): void {
    const { sums, counting, matter } = this
    for (let orbital = 0; counting.omitted && orbital < matter.occupations.length; orbital++)
      sums.raise(place, orbital, weight * counting.omitted(orbital, time) * sums.at(ofNorm, orbital))
  }

  /** Measures with the state and with a coupler's A of the clock's time, in place of the A that the last step held. */
  private atPresent(measure: () => void): void {
    const { held } = this
    const { evolution } = this.matter
    const { coupled } = evolution
    evolution.synchronise()
    this.sums.clear()
    for (let n = 0; n < held.length; n++) {
      held[n].set(coupled[n].stepPotential.data)
      coupled[n].stepPotential.data.set(coupled[n].potential.data)
    }
    measure()
    for (let n = 0; n < held.length; n++) coupled[n].stepPotential.data.set(held[n])
  }
}

export function definedMeters(matter: Defined, mask: Expr | undefined, context: PluginContext): Meters {
  const { definition, evolution, prescribed } = matter
  const { lacks } = evolution.hamiltonian
  const account = new DefinedAccount(matter, mask, context)
  const take = once(() => account.flows())
  const [isPushed, hasTerms] = [prescribed.all.length > 0, (definition.spans?.length ?? 0) > 0]
  const isHeld = definition.gauge === 'velocity' && evolution.coupled.length > 0
  // Re⟨H⟩ cannot tell drives from driven terms, and a feedback law does not recall the jumps of its field.
  const jumps = definition.gauge !== 'velocity' && prescribed.all.some(({ beforeStep }) => beforeStep)
  const isBlurred = account.isWhole && isPushed && (hasTerms || jumps)
  const meter = (place: number) => (): Meter<number> => {
    take()
    return account.sums.meter(place)
  }
  return {
    norm: () => account.norm(),
    energy: () => account.energy(),
    isDriven: lacks.static !== undefined && !isPushed && !hasTerms && !isHeld,
    flows: {
      drives: isBlurred ? undefined : meter(DRIVES),
      terms: isBlurred ? undefined : meter(TERMS),
      absorption: { rate: meter(LOSS), normRate: meter(LOST_NORM) },
      before: () => take()(),
      products: (isPushed ? 2 : 0) + (hasTerms ? 3 : 0) + (lacks.hermitian || mask ? 2 : 0),
    },
  }
}
