/** Sums over the occupied orbitals, Σ f⟨ψ|O|ψ⟩, none of which is divided by the norm. */
import { blockOf, type ComplexNumber, type Meter, orbitalsOf, type Position, PsiluxError } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Expr, kernel, type Operand } from '@psilux/kernels'
import { added, overOrbitals, preceded, withShifts } from '../../evolution/orbital-meters.ts'
import type { Action } from '../kinetic/kinetic.ts'
import { COMPONENT } from '../space.ts'
import { applyTerms } from '../terms/term.ts'
import type { WaveSystem } from '../wave-system.ts'
import { coverage, extentsOf, type Region } from './region.ts'
import { identity, summed } from './sums.ts'

/** A function that measures the integral of a value, after some kernels, over every orbital by its occupation. */
export function integral(
  system: WaveSystem,
  value: Expr,
  before: Action['before'] = [],
  box = system.space.blockBox(system.psi),
): Meter<number> {
  const { space } = system
  const { engine } = space.context
  /** Sums into one number, or into one for each orbital. */
  const summing = (count: number): (() => number[]) => {
    const sums = engine.array(boxOf(count))
    const into = count === 1 ? sums.slice(0, 0) : sums.arrange(box.lo.map((_, axis) => (axis === 0 ? 0 : null)))
    const program = engine.program([...before, kernel(box, [into.sum(value.times(space.occupation))])])
    return () => {
      system.state()
      program.run()
      return Array.from(sums.read(), (sum) => sum * space.grid.cellVolume)
    }
  }
  const whole = summing(1)
  return Object.assign(() => whole()[0], { byAtom: () => summing(orbitalsOf(system.psi)) })
}

/** The same for a value that reads the mechanical Hamiltonian, which is first brought up to date. */
export function mechanically<Value>(system: WaveSystem, measure: Meter<Value>): Meter<Value> {
  const { mechanical } = system.model
  const refresh = mechanical.refresher(system.psi)
  return preceded(measure, () => {
    system.state()
    mechanical.setTime(system.clock.time)
    refresh()
  })
}

export const mean = (system: WaveSystem, weight: Operand): Meter<number> =>
  integral(system, system.psi.abs2().times(weight))

export const meanOf = (system: WaveSystem, value: (position: Position) => number): Meter<number> =>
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

const expectation = (system: WaveSystem, { before, value }: Action): Meter<number> =>
  integral(system, system.psi.conjugate().times(value).re, before)

export const kineticEnergy = (system: WaveSystem): Meter<number> =>
  mechanically(system, expectation(system, system.model.mechanical.kinetic.apply(system.psi)))

/** The parts of the energy that are expectation values. `external` is that of all terms that do not count theirs themselves. */
function linearEnergies(system: WaveSystem, withKinetic: boolean): Record<string, Meter<number>> {
  const { psi, model, space, evolution, occupations } = system
  const terms = model.measuredTerms.filter((term) => !term.energies)
  const frame = evolution.isShifted ? system.frame() : undefined
  return {
    kinetic: withKinetic
      ? expectation(system, model.mechanical.kinetic.apply(psi))
      : overOrbitals(occupations, () => () => 0),
    external: withShifts(
      expectation(system, applyTerms(terms, space, psi)),
      frame && evolution.shiftEnergies(frame.psi),
      occupations,
      () => frame?.update(),
    ),
  }
}

export function energies(system: WaveSystem, withKinetic: boolean = true): () => Record<string, number> {
  const { kinetic, external } = linearEnergies(system, withKinetic)
  const counted = system.model.measuredTerms.flatMap((term) => term.energies?.(system.psi) ?? [])
  return mechanically(system, () => {
    const parts: Record<string, number> = { kinetic: kinetic(), external: external() }
    for (const measure of counted)
      for (const [name, value] of Object.entries(measure())) parts[name] = (parts[name] ?? 0) + value
    return parts
  })
}

export function energy(system: WaveSystem, withKinetic: boolean): Meter<number> {
  if (!system.model.measuredTerms.some((term) => term.energies))
    return mechanically(system, Object.values(linearEnergies(system, withKinetic)).reduce(added))
  const measure = energies(system, withKinetic)
  return () => Object.values(measure()).reduce((a, b) => a + b, 0)
}

export function population(system: WaveSystem, levels: readonly number[]): Meter<number> {
  const { bare, space, occupations } = system
  const { engine } = space.context
  const frame = system.frame()
  const overlaps = levels.map(() => engine.complexArray(boxOf(occupations.length)))
  const program = engine.program(
    levels.map((level, n) => {
      const { state } = system.levels(level + 1)[level]
      const into = overlaps[n].map((part) => part.arrange([0, null, null, null, null]))
      return kernel(space.blockBox(frame.psi), into.sum(state.conjugate().times(frame.psi)))
    }),
  )
  return overOrbitals(occupations, () => {
    frame.update()
    program.run()
    return (orbital) =>
      overlaps.reduce((sum, { re, im }) => sum + re.data[orbital] ** 2 + im.data[orbital] ** 2, 0) * bare.weight ** 2
  })
}

export function autocorrelation(system: WaveSystem): Meter<ComplexNumber> {
  const { bare, space } = system
  system.evolution.requirePhases('the autocorrelation')
  const frame = system.frame()
  const start = system.initialState()
  const measure = summed(space.context.engine, identity(bare, frame.psi), (psi) => {
    const { re, im } = start.conjugate().times(psi).times(space.occupation.times(bare.weight))
    return [re, im]
  })
  const meter = (): ComplexNumber => {
    frame.update()
    const sums = measure()
    return [sums[0], sums[1]]
  }
  return Object.assign(meter, system.settings.propagator.needs.real && { stepOfShears: system.clock.step })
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
