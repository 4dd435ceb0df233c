/** What is measured within the radius, in atomic units. */

import { Complex, type ComplexView, type Expr, kernel } from '@psilux/kernels'
import { besselJ } from '@psilux/numerics'
import { quarterTurns } from '../angular/channels.ts'
import type { AtomicSystem } from '../atomic-system.ts'
import type { BoundState } from '../bound-states/singlets.ts'
import { FIRST, SECOND, type Space } from '../hamiltonian/space.ts'
import { VectorOperator } from './vector-operator.ts'

/** The relative step of the difference that gives the force. */
const NUDGE = 1e-5

/** The share with which a point of a coordinate counts. */
type Share = (point: number) => number

const weightOf = (space: Space, first: Share, second: Share): Expr =>
  space.line(FIRST, first).times(space.model.electrons === 2 ? space.line(SECOND, second) : 1)

const inside =
  ({ basis }: Space): Share =>
  (point) =>
    basis.shares[point] ?? 0

export const norm = (system: AtomicSystem): (() => number) =>
  probability(system, inside(system.space), inside(system.space))

export function probability(system: AtomicSystem, first: Share, second: Share): () => number {
  const { space, psi } = system
  const sum = space.engine.scalar()
  const program = space.engine.program([
    kernel(space.part(), [sum.sum(psi.abs2().times(weightOf(space, first, second)))]),
  ])
  return () => {
    system.state()
    program.run()
    return sum.data[0]
  }
}

/** ⟨Σ f(r) n⟩ along an axis. */
function mean(system: AtomicSystem, direction: number, radial: (r: number) => number): () => number {
  const { space, psi } = system
  const operator = new VectorOperator(space, radial)
  operator.vector.set(Number(direction === 0), Number(direction === 1), Number(direction === 2))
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

export const dipole = (system: AtomicSystem, direction: number): (() => number) => mean(system, direction, (r) => -r)

/** By Ehrenfest's theorem, ⟨Σ ∇V + E⟩. The forces between the electrons cancel. */
export function dipoleAcceleration(system: AtomicSystem, direction: number): () => number {
  const { model, light, clock } = system
  const pull = mean(system, direction, (r) => {
    const step = NUDGE * (Math.abs(r) || 1)
    return (model.potential(r + step) - model.potential(r - step)) / (2 * step)
  })
  const left = norm(system)
  return () => pull() + model.electrons * left() * light.field(direction, clock.time)
}

/** Builds the function that gives exp(iA·Σr)ψ, the state in the length gauge, by its Chebyshev series. */
export function lengthGauge(system: AtomicSystem): () => ComplexView {
  const { space, psi, light, clock, model } = system
  const { engine } = space
  const reach = model.electrons * space.basis.radius
  const operator = new VectorOperator(space, (r) => r / reach)
  const [previous, current, sum] = [space.array(), space.array(), space.array()]
  const [factor, re, im] = [engine.scalar(), engine.scalar(), engine.scalar()]
  const begin = engine.program([
    kernel(space.part(), [...previous.set(new Complex(0)), ...current.set(psi), ...sum.set(psi.times(re))]),
  ])
  const recur = engine.program(
    operator.apply(current, (image) => {
      const next = image.times(factor).minus(previous)
      return [...previous.set(current), ...current.set(next), ...sum.add(next.times(new Complex(re, im)))]
    }),
  )
  return () => {
    system.state()
    const [x, y, z] = [0, 1, 2].map((direction) => light.potential(direction, clock.time))
    const size = Math.hypot(x, y, z)
    if (size * reach < Number.EPSILON) return psi
    operator.vector.set(x / size, y / size, z / size)
    for (const [n, bessel] of besselJ(size * reach, Number.EPSILON).entries()) {
      const [real, imaginary] = quarterTurns(n)
      factor.data[0] = Math.min(n, 2)
      re.data[0] = (n > 0 ? 2 : 1) * bessel * real
      im.data[0] = -2 * bessel * imaginary
      ;(n > 0 ? recur : begin).run()
    }
    return sum
  }
}

/** Σ |⟨state|ψ⟩|² */
export function population(psi: ComplexView, states: readonly BoundState[]): number {
  let sum = 0
  for (const { box, values } of states)
    for (const part of [psi.re, psi.im])
      sum += part.read(box).reduce((all, value, n) => all + value * values[n], 0) ** 2
  return sum
}
