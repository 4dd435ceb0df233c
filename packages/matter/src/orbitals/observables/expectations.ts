/** Sums over the occupied orbitals, Σ f⟨ψ|O|ψ⟩, none of which is divided by the norm. */
import { blockOf, type ComplexNumber, orbitalsOf, type Position, PsiluxError } from '@psilux/core'
import { Complex, type ComplexView, type Expr, kernel, type Operand } from '@psilux/kernels'
import type { Action } from '../kinetic/kinetic.ts'
import { COMPONENT } from '../space.ts'
import { applyTerms } from '../terms/term.ts'
import type { WaveSystem } from '../wave-system.ts'
import { coverage, extentsOf, type Region } from './region.ts'
import { identity, orbitalOf, summed } from './sums.ts'

/** A function that measures the integral of a value, after some kernels, over every orbital by its occupation. */
export function integral(
  system: WaveSystem,
  value: Expr,
  before: Action['before'] = [],
  box = system.space.blockBox(system.psi),
): () => number {
  const { space } = system
  const sum = space.context.engine.scalar()
  const program = space.context.engine.program([...before, kernel(box, [sum.sum(value.times(space.occupation))])])
  return () => {
    system.state()
    program.run()
    return sum.data[0] * space.grid.cellVolume
  }
}

/** The same for a value that reads the mechanical Hamiltonian, which is first brought up to date. */
export function mechanically<Value>(system: WaveSystem, measure: () => Value): () => Value {
  const { mechanical } = system.model
  const refresh = mechanical.refresher(system.psi)
  return () => {
    system.state()
    mechanical.setTime(system.clock.time)
    refresh()
    return measure()
  }
}

export const mean = (system: WaveSystem, weight: Operand): (() => number) =>
  integral(system, system.psi.abs2().times(weight))

export const meanOf = (system: WaveSystem, value: (position: Position) => number): (() => number) =>
  mean(system, system.space.sample('function to average', value))

export function variance(system: WaveSystem, direction: number): () => number {
  const { space } = system
  const centre = space.context.engine.scalar()
  const x = space.coordinate(direction)
  const [norm, first, second] = [1, x, x.minus(centre).times(x.minus(centre))].map((weight) => mean(system, weight))
  return () => {
    const count = norm()
    centre.data[0] = first() / count
    return second() / count
  }
}

const expectation = (system: WaveSystem, { before, value }: Action): (() => number) =>
  integral(system, system.psi.conjugate().times(value).re, before)

export const kineticEnergy = (system: WaveSystem): (() => number) =>
  mechanically(system, expectation(system, system.model.mechanical.kinetic.apply(system.psi)))

/** `external` is the expectation value of all terms that do not count their energy themselves. */
export function energies(system: WaveSystem, withKinetic: boolean = true): () => Record<string, number> {
  const { psi, model } = system
  const { mechanical, measuredTerms } = model
  const kinetic = withKinetic ? expectation(system, mechanical.kinetic.apply(psi)) : () => 0
  const external = expectation(
    system,
    applyTerms(
      measuredTerms.filter((term) => !term.energies),
      system.space,
      psi,
    ),
  )
  const counted = measuredTerms.flatMap((term) => term.energies?.(psi) ?? [])
  return mechanically(system, () => {
    const parts: Record<string, number> = { kinetic: kinetic(), external: external() }
    for (const measure of counted)
      for (const [name, value] of Object.entries(measure())) parts[name] = (parts[name] ?? 0) + value
    return parts
  })
}

export function energy(system: WaveSystem, withKinetic: boolean): () => number {
  const measure = energies(system, withKinetic)
  return () => Object.values(measure()).reduce((a, b) => a + b, 0)
}

export function population(system: WaveSystem, levels: readonly number[]): () => number {
  const { bare, space, settings } = system
  const frame = system.frame()
  const states = levels.map((level) => system.levels(level + 1)[level].state)
  const overlaps = settings.initial.flatMap(({ occupation = 1 }, orbital) =>
    states.map((state) => {
      const measure = summed(space.context.engine, identity(bare, orbitalOf(frame.psi, orbital)), (psi) => {
        const { re, im } = state.conjugate().times(psi)
        return [re, im]
      })
      return { occupation, measure }
    }),
  )
  return () => {
    frame.update()
    let sum = 0
    for (const { occupation, measure } of overlaps) {
      const overlap = measure()
      sum += occupation * (overlap[0] ** 2 + overlap[1] ** 2)
    }
    return sum * bare.weight ** 2
  }
}

export function autocorrelation(system: WaveSystem): () => ComplexNumber {
  const { bare, space } = system
  system.evolution.requirePhases('the autocorrelation')
  const frame = system.frame()
  const start = system.initialState()
  const measure = summed(space.context.engine, identity(bare, frame.psi), (psi) => {
    const { re, im } = start.conjugate().times(psi).times(space.occupation.times(bare.weight))
    return [re, im]
  })
  return () => {
    frame.update()
    const sums = measure()
    return [sums[0], sums[1]]
  }
}

/** The amplitude on one diabatic level or adiabatic surface, which does not depend on the level's axis. */
export function amplitudeOn(
  system: WaveSystem,
  psi: ComplexView,
  { diabatic, adiabatic }: { readonly diabatic?: number; readonly adiabatic?: number },
): Complex | undefined {
  const { space, model } = system
  if (diabatic === undefined && adiabatic === undefined) return undefined
  if (diabatic !== undefined && adiabatic !== undefined)
    throw new PsiluxError({
      code: 'invalid-option',
      problem: 'Both diabatic and adiabatic are given.',
      remedy: 'Give one of them.',
    })
  space.requireComponent((diabatic ?? adiabatic) as number)
  const on = (level: number): ComplexView => psi.map((part) => part.pin(COMPONENT, level))
  if (adiabatic === undefined) return on(diabatic as number)
  const vector = model.surfaces.vectors.slice(0, adiabatic)
  return Array.from({ length: space.components }, (_, level) => on(level).times(vector.slice(0, level))).reduce(
    (sum, term) => sum.plus(term),
    new Complex(0),
  )
}

export function probability(
  system: WaveSystem,
  options: { readonly within?: Region; readonly diabatic?: number; readonly adiabatic?: number },
): () => number {
  const { psi, space } = system
  const share = coverage(extentsOf(options.within, space), space)
  const amplitude = amplitudeOn(system, psi, options)
  if (!amplitude) return mean(system, share)
  return integral(system, amplitude.abs2().times(share), [], blockOf(blockOf(space.nodes, 1), orbitalsOf(psi)))
}
