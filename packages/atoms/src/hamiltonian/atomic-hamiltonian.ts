/**
 * H = Σ (p²/2 + V + A·p) + repulsion, in the velocity gauge. The current is −Σ⟨p + A⟩, of the electrons within the radius.
 */
import {
  type Hamiltonian,
  type Interval,
  type Lacks,
  orbitalsOf,
  type SpectralBounds,
  type StiffPart,
} from '@psilux/core'
import { type ArrayOptions, type Box, Complex, type ComplexView, type Kernel, kernel, type View } from '@psilux/kernels'
import { span } from '../angular/channels.ts'
import type { Light } from '../light.ts'
import type { Model } from '../model.ts'
import { Damping } from './damping.ts'
import { ElectronTerms } from './electron-terms.ts'
import type { RadialTerms } from './radial-terms.ts'
import type { Repulsion } from './repulsion.ts'
import { rangeOf, type Space, type UniformVector, type Use } from './space.ts'
import { type Pace, stiffPartOf } from './stiff-part.ts'

/** What acts on an atom from outside. */
export interface Surroundings {
  readonly light: Light
  /** A bound on the A that the Hamiltonian holds. */
  readonly peak: number
  /** W of the absorbers that have been added, on each node. */
  readonly absorption?: readonly number[]
  /** Unknown for an electron that starts from no level. */
  readonly pace?: Pace
}

/** The bounds for all electrons, from those of one. `deepest` is the highest W of any absorbing potential. */
export function boundsOf(
  { scales, electrons }: Model,
  single: Required<SpectralBounds>,
  { largest }: Repulsion,
  deepest: number,
): SpectralBounds {
  const whole = ({ lower, upper }: Interval, below: number, above: number): Interval => ({
    lower: scales.energy * (electrons * lower - below),
    upper: scales.energy * (electrons * upper + above),
  })
  return { ...whole(single, largest, largest), imaginary: whole(single.imaginary, electrons * deepest, 0) }
}

/** Its bounds are those of the eigenvalues, which the rows of the surface flux leave alone. */
export class AtomicHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions
  readonly weight = 1
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  readonly stiffPart: StiffPart | undefined
  private readonly potential: UniformVector
  private readonly damping: Damping | undefined
  private built: ElectronTerms | undefined
  private time = 0
  private readonly held = (direction: number, atom: number): number =>
    this.surroundings?.light.inStep(direction, this.time, atom) ?? 0

  /** Without surroundings it is the bare atom's. */
  constructor(
    private readonly space: Space,
    private readonly radial: RadialTerms,
    private readonly repulsion: Repulsion,
    private readonly surroundings?: Surroundings,
  ) {
    const { model } = space
    const { light, peak = 0, absorption = [], pace } = surroundings ?? {}
    const isOn = light?.isOn ?? false
    this.box = this.storage = space.box
    this.layout = space.layout
    this.potential = space.vector()
    this.damping = Damping.isNeeded(peak) ? new Damping(space) : undefined
    const deepest = Math.max(0, ...absorption) + (this.damping?.strength(peak) ?? 0)
    this.spectrum = boundsOf(model, radial.bounds(model, peak), repulsion, deepest)
    const absorbs = 'complex scaling absorbs what leaves the atom'
    this.lacks = {
      real: absorbs,
      hermitian: absorbs,
      splittable: 'its kinetic energy is held in finite elements',
      local: 'it is held in partial waves',
      ...(isOn && { static: 'a field drives it' }),
    }
    this.stiffPart = pace && stiffPartOf(space, this.terms, repulsion, this.potential, pace)
  }

  /** They are built when they are first needed, which those of a bare atom may never be. */
  private get terms(): ElectronTerms {
    const { space, radial, potential, damping, surroundings } = this
    const field = surroundings?.light.isOn ? { potential, damping } : undefined
    this.built ??= new ElectronTerms(space, radial, surroundings?.absorption ?? [], field)
    return this.built
  }

  setTime(time: number): void {
    const { damping, space } = this
    this.time = time
    this.potential.set(this.held)
    for (let atom = 0; damping && atom < space.atoms[1]; atom++)
      damping.set(atom, Math.hypot(this.held(0, atom), this.held(1, atom), this.held(2, atom)))
  }

  refresher(): () => void {
    return () => undefined
  }

  /** A block that is not the ensemble's, as the bare Hamiltonian may be given, is taken orbital by orbital. */
  apply(psi: ComplexView, use: Use): Kernel[] {
    const { space } = this
    const count = orbitalsOf(psi)
    const parts = count === space.atoms[1] ? [space] : span(0, count - 1).map((orbital) => space.only(orbital))
    return parts.flatMap((on) => [
      ...this.terms.apply(psi, on, { energy: 0, field: true }),
      ...this.repulsion.apply(psi, on),
      ...on.finish((result) => use(result.times(space.model.scales.energy))),
    ])
  }

  /** The kernels that add Re⟨bra|p|ψ⟩ of the first electron along a direction to a sum, within the radius. */
  momentum(bra: Complex, psi: ComplexView, direction: number, on: Space, sum: View): Kernel[] {
    const { inner } = on.basis
    const terms = this.terms.momenta.flatMap(({ run, angular, radial }) => {
      const [re, im] = on.axisComponent(direction, run.q)
      if (re === 0 && im === 0) return []
      const element = bra.conjugate().times(radial(psi)).times(angular).times(new Complex(re, im))
      return [kernel(on.part({ channels: rangeOf(run), first: inner, second: inner }), [sum.add(element.re)])]
    })
    return terms.length > 0 ? [...this.terms.differentiate(psi), ...terms] : []
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { space, potential } = this
    const coupled = this.surroundings?.light.coupled ?? []
    if (coupled.length === 0) return []
    const { basis, model } = space
    const { charge, length, time } = model.scales
    const perMomentum = (-model.electrons * charge * length * duration) / time
    const within = { first: basis.inner, second: basis.inner }
    const currents = this.terms.momenta.flatMap(({ run, angular, radial }) => {
      const flux = psi.conjugate().times(radial(psi)).times(angular)
      const statements = coupled.flatMap(({ direction, dipoleChange }) => {
        const [re, im] = space.axisComponent(direction, run.q)
        return re === 0 && im === 0 ? [] : [dipoleChange.add(flux.times(new Complex(re, im)).re.times(perMomentum))]
      })
      return statements.length > 0 ? [kernel(space.part({ channels: rangeOf(run), ...within }), statements)] : []
    })
    return [
      ...this.terms.differentiate(psi),
      ...currents,
      kernel(
        space.part(within),
        coupled.map(({ direction, dipoleChange }) =>
          dipoleChange.add(psi.abs2().times(potential.along(direction)).times(perMomentum)),
        ),
      ),
    ]
  }
}
