/**
 * H = (p − qA)²/2m + V on the nodes, second order in space, with A as a phase on each edge (Peierls 1933):
 *
 *     (Hψ)ᵢ = Vᵢψᵢ − Σⱼ t (Uᵢⱼψⱼ − ψᵢ),   Uᵢⱼ = exp(−iqAᵢⱼΔ/ħ),   t = ħ²/2mΔ²,
 *     Jᵢⱼ = (qħ/mΔ) Im(ψᵢ* Uᵢⱼ ψⱼ).
 *
 * It is Hermitian and gauge covariant for any A, and J = −∂H/∂A, diamagnetic part included. ψ vanishes on the walls.
 */
import {
  type Axis,
  edgesAlong,
  type Grid,
  type Hamiltonian,
  type PluginContext,
  type SpectralBounds,
} from '@psilux/core'
import {
  type Box,
  Complex,
  type ComplexView,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import type { PotentialEnergy } from './potential-energy.ts'
import type { VectorPotential } from './vector-potential.ts'

/** A particle in a static potential. */
export interface Particle {
  readonly grid: Grid
  readonly mass: number
  readonly charge: number
  readonly potential: PotentialEnergy
}

const hopping = ({ spacing }: Axis, mass: number, hbar: number): number => hbar ** 2 / (2 * mass * spacing ** 2)

/** Gershgorin's bounds, which hold for any vector potential. */
export function spectrumOf({ grid, mass, potential }: Particle, hbar: number): SpectralBounds {
  const kinetic = grid.axes.reduce((sum, axis) => sum + 4 * hopping(axis, mass, hbar), 0)
  return { lower: potential.lower, upper: potential.upper + kinetic }
}

export class LatticeHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly spectrum: SpectralBounds
  private readonly hbar: number
  private readonly phases = new Map<Axis, ComplexView>()
  private readonly refresh: Program

  /** Without a `field`, the bare Hamiltonian, which is real. */
  constructor(
    private readonly particle: Particle,
    { engine, units }: Pick<PluginContext, 'engine' | 'units'>,
    private readonly field?: VectorPotential,
  ) {
    const { grid } = particle
    this.hbar = units.hbar
    this.box = grid.inner()
    this.storage = grid.padded(0)
    this.spectrum = spectrumOf(particle, units.hbar)
    this.refresh = engine.program(
      (field?.axes ?? []).map((axis) => {
        const phases = engine.complexArray(this.storage, { alignAt: 1 })
        this.phases.set(axis, phases)
        const angle = (field as VectorPotential).angle(axis, 'stepPotential')
        return kernel(grid.inner(edgesAlong(axis.direction)), phases.set(Complex.phase(angle).conjugate()))
      }),
    )
  }

  setTime(time: number): void {
    this.field?.setTime(time)
    this.refresh.run()
  }

  apply(psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    const { grid, mass, potential } = this.particle
    const diagonal = grid.axes.reduce((sum, axis) => sum + 2 * hopping(axis, mass, this.hbar), 0)
    const result = grid.axes.reduce(
      (sum, axis) =>
        sum.minus(
          this.hop(psi, axis, 1)
            .plus(this.hop(psi, axis, -1))
            .times(hopping(axis, mass, this.hbar)),
        ),
      psi.times(potential.values.plus(diagonal)),
    )
    const { lo, hi } = psi.re.box
    return [kernel({ lo: [...lo.slice(0, -3), ...this.box.lo], hi: [...hi.slice(0, -3), ...this.box.hi] }, use(result))]
  }

  deposit(psi: ComplexView, duration: number): Kernel[] {
    const { grid, mass, charge } = this.particle
    return (this.field?.links ?? []).map(({ direction, box, dipoleChange }) => {
      const axis = grid.axis(direction) as Axis
      const scale = (duration * grid.cellVolume * charge * this.hbar) / (mass * axis.spacing)
      return kernel(box, [
        dipoleChange.add(
          psi
            .conjugate()
            .times(this.hop(psi, axis, 1))
            .im.times(scale),
        ),
      ])
    })
  }

  /** The kernels that set `sum` to ⟨ψ|H|ψ⟩, with the vector potential of measurements. No terms cancel in this form. */
  energy(psi: ComplexView, sum: View): Kernel[] {
    const { grid, mass, potential } = this.particle
    const kinetic = grid.axes.map((axis) => {
      const ahead = psi.shift(axis.direction, 1)
      const carried =
        this.field && this.phases.has(axis)
          ? ahead.times(Complex.phase(this.field.angle(axis, 'potential')).conjugate())
          : ahead
      const weight = hopping(axis, mass, this.hbar) * grid.cellVolume
      return kernel(grid.inner(edgesAlong(axis.direction)), [sum.add(carried.minus(psi).abs2().times(weight))])
    })
    return [kernel(this.box, [sum.sum(psi.abs2().times(potential.values).times(grid.cellVolume))]), ...kinetic]
  }

  /** Uᵢⱼψⱼ for the neighbour on one side. Axes count from the end, since ψ may be a block. */
  private hop(psi: ComplexView, axis: Axis, side: 1 | -1): Complex {
    const neighbour = psi.shift(axis.direction - 3, side)
    const phases = this.phases.get(axis)
    if (!phases) return neighbour
    return neighbour.times(side > 0 ? phases : phases.shift(axis.direction, -1).conjugate())
  }
}
