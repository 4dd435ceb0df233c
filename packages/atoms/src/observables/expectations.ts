/** What is measured within the radius, in atomic units. */
import { DIRECTIONS } from '@psilux/core'
import { boxOf, ComplexView, type Expr, kernel, type Operand, type View } from '@psilux/kernels'
import type { Counting } from '@psilux/matter'
import { dot } from '@psilux/numerics'
import type { BoundState } from '../bound-states/singlets.ts'
import type { Electrons } from '../electrons.ts'
import { lengthGauge, startsInLengthGauge } from '../gauge.ts'
import { FIRST, SECOND, type Space } from '../hamiltonian/space.ts'
import { alongAxis } from './vector-operator.ts'

/** The relative step of the difference that gives the force. */
const NUDGE = 1e-5

/** The stiff levels lie within this distance of the nucleus. */
const CORE = 5

/** The share with which a point of a coordinate counts. */
type Share = (point: number) => number

const weightOf = (space: Space, first: Share, second: Share): Expr =>
  space.line(FIRST, first).times(space.model.electrons === 2 ? space.line(SECOND, second) : 1)

const inside =
  ({ basis }: Space): Share =>
  (point) =>
    basis.shares[point] ?? 0

export const norm = (system: Electrons): (() => number) =>
  probability(system, inside(system.space), inside(system.space))

/** The ledger counts what is within the radius, with the A²/2 of each electron that the Hamiltonian leaves out. */
export function countingOf({ space, light, model }: Electrons): Counting {
  const square = (atom: number, time: number): number =>
    DIRECTIONS.reduce((sum, direction) => sum + light.inStep(direction, time, atom) ** 2, 0)
  return {
    share: weightOf(space, inside(space), inside(space)),
    omitted: (atom, time) => (model.electrons * model.scales.energy * square(atom, time)) / 2,
  }
}

/** The sum over the atoms, each times a factor. */
export function probability(system: Electrons, first: Share, second: Share, factor: Operand = 1): () => number {
  const { space, psi } = system
  const sum = space.engine.scalar()
  const program = space.engine.program([
    kernel(space.part(), [
      sum.sum(
        psi
          .abs2()
          .times(weightOf(space, first, second))
          .times(factor),
      ),
    ]),
  ])
  return () => {
    system.state()
    program.run()
    return sum.data[0]
  }
}

/** ⟨Σ f(r) n⟩ along an axis. */
function mean(system: Electrons, direction: number, radial: (r: number) => number): () => number {
  const { space, psi } = system
  const operator = alongAxis(space, direction, radial)
  const sum = space.engine.scalar()
  const program = space.engine.program(
    operator.apply(psi, (image) => [
      sum.sum(
        psi
          .conjugate()
          .times(image)
          .re.times(weightOf(space, inside(space), inside(space))),
      ),
    ]),
  )
  return () => {
    system.state()
    program.run()
    return sum.data[0]
  }
}

export const dipole = (system: Electrons, direction: number): (() => number) => mean(system, direction, (r) => -r)

/** Below this innermost level, in hartree, changes of gauge show in the force. */
const DEEP_CORE = 3

/**
 * The force magnifies an error in a level by the square of its energy, and implicit steps leave theirs in the highest. The
 * momentum does not. So near the core the force gives way to the momentum's rate of change along the steps, which for
 * their residual r differs from it by 2 Re⟨r|p|ψ⟩.
 */
export function dipoleAcceleration(system: Electrons, direction: number): () => number {
  const { space, model, psi, hamiltonian } = system
  const force = meanForce(system, direction)
  const residual = system.light.isOn ? system.residual() : undefined
  if (residual && startsInLengthGauge(system) && -system.orbitals.find(0).energy > DEEP_CORE)
    system.warn(
      'The length gauge disturbs a core this deep: the lowest harmonics of "dipoleAcceleration" may be off by a tenth, and those beyond the cutoff by more. Take them from "dipole", or keep the velocity gauge with "photoelectrons".',
    )
  if (!residual) return force
  const reach = Math.min(CORE, space.basis.radius / 4)
  const near: Share = (point) => Math.exp(-(((space.basis.positions[point]?.[0] ?? 0) / reach) ** 4))
  const sum = space.engine.scalar()
  const bra = residual.values.times(weightOf(space, near, inside(space)))
  const program = space.engine.program(hamiltonian.momentum(bra, psi, direction, space, sum))
  const corrected = (): number => {
    sum.data[0] = 0
    program.run()
    return force() - 2 * model.electrons * model.scales.time * sum.data[0]
  }
  return () => residual.during(corrected)
}

/** By Ehrenfest's theorem, ⟨Σ ∇V + E⟩. The forces between the electrons cancel. */
function meanForce(system: Electrons, direction: number): () => number {
  const { model, space, light, clock } = system
  const pull = mean(system, direction, (r) => {
    const step = NUDGE * (Math.abs(r) || 1)
    return (model.potential(r + step) - model.potential(r - step)) / (2 * step)
  })
  const fields = space.perAtom()
  const push = probability(system, inside(space), inside(space), space.spread(fields))
  return () => {
    fields.fill(([atom]) => light.presentField(direction, clock.time, atom))
    return pull() + model.electrons * push()
  }
}

/** Σ |⟨state|ψ⟩|² over the states, for the space of one atom. */
export function population(psi: ComplexView, atom: Space, states: readonly BoundState[]): number {
  let sum = 0
  for (const { box, values } of states)
    for (const part of [psi.re, psi.im]) sum += dot(part.read(atom.own(box)), values) ** 2
  return sum
}

/** Builds the function that measures ⟨level|ψ⟩ and ⟨level|Σr|ψ⟩ of each atom in the length gauge, with r in the simulation's units. */
export function projector(system: Electrons, level: ComplexView, direction: number): () => ArrayLike<number> {
  const { space, model } = system
  const { psi, update } = lengthGauge(system)
  const sums = space.engine.array(boxOf(space.count, 4))
  const column = (n: number): View => sums.slice(1, n).arrange([0, null, null, null])
  const into = (first: number): ComplexView => new ComplexView(column(first), column(first + 1))
  const program = space.engine.program([
    kernel(space.part(), into(0).sum(psi.times(level.re))),
    ...alongAxis(space, direction, (r) => r * model.scales.length).apply(psi, (moved) =>
      into(2).sum(moved.times(level.re)),
    ),
  ])
  return () => {
    update()
    program.run()
    return sums.data
  }
}
