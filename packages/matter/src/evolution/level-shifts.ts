/**
 * Raises the excited levels of each atom of an ensemble by its own energy δ:
 *
 *     H + δQ,   Q = 1 − Σ |k⟩⟨k| over the levels that stay.
 *
 * Q commutes with the bare Hamiltonian, so half of exp(−iδQΔt/ħ) on each side of a step puts every line exactly where it
 * is asked, and is second order in the fields. Q is not local, so in the velocity gauge it acts with A gauged away, and
 * it carries a current of its own: the change of ⟨d⟩ under it.
 */
import { blockOf, type Hamiltonian, type Level, orbitalsOf, type PluginContext, type UniformDrive } from '@psilux/core'
import {
  boxOf,
  Complex,
  ComplexView,
  type Expr,
  expr,
  type Kernel,
  kernel,
  sqrt,
  total,
  type View,
} from '@psilux/kernels'
import type { PotentialChange } from './dipole.ts'
import type { UniformPort } from './uniform-port.ts'

/** A level that is not shifted, the same for all orbitals or one for each. */
type Staying = Pick<Level, 'state'>

/** The value of each orbital, as kernels over the block see it. */
const byOrbital = (values: View, psi: ComplexView): View =>
  values.arrange(psi.re.box.lo.map((_, axis) => (axis === 0 ? 0 : null)))

/** The terms of exp(iA·d/ħ)|k⟩, which hold to 10⁻⁴ while A turns the phase across the level by a radian. */
const TERMS = 6

export class LevelShifts {
  /** `shifts` has one for each orbital, or one for all. */
  constructor(
    private readonly shifts: ArrayLike<number>,
    private readonly staying: readonly Level[],
    private readonly port: UniformPort,
    private readonly drives: readonly UniformDrive[],
    private readonly context: PluginContext,
  ) {}

  /**
   * Builds the function that applies exp(−iδQτ/ħ) at a time. With `particles`, the number in each orbital, it also
   * deposits its current.
   */
  flow(hamiltonian: Hamiltonian, psi: ComplexView, duration: number, particles?: Expr): (time: number) => void {
    const { port, drives } = this
    const { engine } = this.context
    const { dipole } = port
    const driven = port.coupled.map(() => engine.scalar())
    const potentials = (sign: number): PotentialChange[] =>
      port.coupled.map(({ direction, stepPotential }, n) => ({
        direction,
        change: stepPotential.plus(driven[n]).times(sign),
      }))
    const turn = (sign: number): Kernel[] =>
      port.gauge === 'length' ? [] : (dipole.turn?.(psi, potentials(sign)) ?? [])
    // Where the dipole cannot turn the whole state, the levels that stay are turned the other way.
    const dressed =
      port.gauge === 'velocity' && !dipole.turn
        ? this.staying.map(({ state }) => this.dress(state, hamiltonian, psi, potentials(1)))
        : undefined
    const deposit = (sign: number): Kernel[] =>
      particles
        ? port.coupled.flatMap(({ direction, dipoleChange }) =>
            dipole.apply(direction, psi, (moved) => [
              dipoleChange.add(
                psi
                  .conjugate()
                  .times(moved)
                  .re.times(particles)
                  .times(sign * hamiltonian.weight),
              ),
            ]),
          )
        : []
    const program = engine.program([
      ...turn(1),
      ...deposit(-1),
      ...(dressed?.flatMap(({ kernels }) => kernels) ?? []),
      ...this.shift(dressed ?? this.staying, hamiltonian, psi, duration),
      ...deposit(1),
      ...turn(-1),
    ])
    return (time) => {
      for (let n = 0; n < driven.length && port.gauge === 'velocity'; n++) {
        driven[n].data[0] = 0
        for (const drive of drives)
          if (drive.direction === port.coupled[n].direction) driven[n].data[0] += drive.potential(time)
      }
      program.run()
    }
  }

  /** Builds the function that measures δ⟨ψ|Q|ψ⟩ of each orbital of a state that has A gauged away, in a reused array. */
  energies(hamiltonian: Hamiltonian, psi: ComplexView): () => ArrayLike<number> {
    const { engine } = this.context
    const orbitals = boxOf(orbitalsOf(psi))
    const { kernels, amplitudes } = this.projections(this.staying, hamiltonian, psi)
    const energies = engine.array(orbitals)
    const excited = energies.minus(total(amplitudes.map((amplitude) => amplitude.abs2())))
    const program = engine.program([
      ...kernels,
      kernel(blockOf(hamiltonian.box, orbitalsOf(psi)), [
        byOrbital(energies, psi).sum(psi.abs2().times(hamiltonian.weight)),
      ]),
      kernel(orbitals, [energies.set(excited.times(this.ofEach(psi, (shift) => shift)))]),
    ])
    return () => {
      program.run()
      return energies.data
    }
  }

  /** exp(iA·d/ħ)|k⟩ for each orbital, normalised. The series is short, since a bound level is small. */
  private dress(
    level: ComplexView,
    { box, storage, layout, weight }: Hamiltonian,
    psi: ComplexView,
    potentials: readonly PotentialChange[],
  ): { kernels: Kernel[]; state: ComplexView } {
    const { engine, units } = this.context
    const block = blockOf(box, orbitalsOf(psi))
    const sums = [0, 1].map(() => engine.complexArray(blockOf(storage, orbitalsOf(psi)), layout))
    const kernels = [kernel(block, sums[TERMS % 2].set(level))]
    for (let n = TERMS; n > 0; n--) {
      const [inner, outer] = [sums[n % 2], sums[(n - 1) % 2]]
      kernels.push(kernel(block, outer.set(level)))
      for (const { direction, change } of potentials) {
        const factor = new Complex(0, change.over(n * units.hbar))
        kernels.push(...this.port.dipole.apply(direction, inner, (moved) => outer.set(outer.plus(moved.times(factor)))))
      }
    }
    const [state] = sums
    const norm = byOrbital(engine.array(boxOf(orbitalsOf(psi))), psi)
    kernels.push(
      kernel(block, [norm.sum(state.abs2().times(weight))]),
      kernel(block, state.set(state.times(expr(1).over(sqrt(norm))))),
    )
    return { kernels, state }
  }

  private ofEach(psi: ComplexView, value: (shift: number) => number): View {
    const { shifts } = this
    return this.context.engine.array(boxOf(orbitalsOf(psi))).fill(([n]) => value(shifts[n % shifts.length]))
  }

  /** ⟨k|ψ⟩ by orbital, for each level that stays. */
  private projections(
    staying: readonly Staying[],
    { box, weight }: Hamiltonian,
    psi: ComplexView,
  ): { kernels: Kernel[]; amplitudes: ComplexView[] } {
    const amplitudes = staying.map(() => this.context.engine.complexArray(boxOf(orbitalsOf(psi))))
    const kernels = staying.map(({ state }, k) =>
      kernel(
        blockOf(box, orbitalsOf(psi)),
        amplitudes[k].map((part) => byOrbital(part, psi)).sum(state.conjugate().times(psi).times(weight)),
      ),
    )
    return { kernels, amplitudes }
  }

  private shift(staying: readonly Staying[], hamiltonian: Hamiltonian, psi: ComplexView, duration: number): Kernel[] {
    const { box, weight } = hamiltonian
    const block = blockOf(box, orbitalsOf(psi))
    const angle = (shift: number): number => (-shift * duration) / this.context.units.hbar
    const phase = new ComplexView(
      this.ofEach(psi, (shift) => Math.cos(angle(shift))),
      this.ofEach(psi, (shift) => Math.sin(angle(shift))),
    ).map((part) => byOrbital(part, psi))
    const isOnePoint = ({ state }: Staying): boolean =>
      [state.re, state.im].flatMap((part) => [...part.read(box)]).filter((value) => value !== 0).length === 1
    const keeping = (kept: Complex): Kernel => kernel(block, psi.set(psi.minus(kept).times(phase).plus(kept)))
    // Plain levels need no sum: the projector is diagonal.
    if (staying === this.staying && staying.every(isOnePoint))
      return [keeping(psi.times(total(staying.map(({ state }) => state.abs2().times(weight)))))]
    const { kernels, amplitudes } = this.projections(staying, hamiltonian, psi)
    const kept = staying.reduce<Complex>(
      (sum, { state }, k) => sum.plus(state.times(amplitudes[k].map((part) => byOrbital(part, psi)))),
      new Complex(0),
    )
    return [...kernels, keeping(kept)]
  }
}
