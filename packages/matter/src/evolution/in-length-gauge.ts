/** H − E(t)·d − iW, for any Hamiltonian and dipole. The current is that of H alone, (2/ħ) Im⟨dψ|Hψ⟩. */
import {
  blockOf,
  type Hamiltonian,
  orbitalsOf,
  type PluginContext,
  type Position,
  type Splitting,
  type WaveAbsorber,
} from '@psilux/core'
import { boxOf, Complex, type ComplexView, exp, type Kernel, kernel, type View } from '@psilux/kernels'
import { amended } from './amended.ts'
import type { Dipole } from './dipole.ts'
import type { Influences, MatterDefinition } from './matter-definition.ts'

function sample(
  value: (position: Position) => number,
  { hamiltonian, position }: MatterDefinition,
  { engine }: PluginContext,
): View {
  const { storage, layout, box } = hamiltonian
  return engine.array(storage, layout).fill((index) => value(position?.(index) as Position), box)
}

/** The factor on ψ after each step, if any absorber is a mask. */
export function maskOf(
  absorbers: readonly WaveAbsorber[],
  step: number,
  definition: MatterDefinition,
  context: PluginContext,
): View | undefined {
  if (!absorbers.some(({ mask }) => mask)) return undefined
  const factor = (at: Position): number => absorbers.reduce((all, one) => all * (one.mask?.(at, step) ?? 1), 1)
  return sample(factor, definition, context)
}

export function inLengthGauge(
  definition: MatterDefinition,
  dipole: Dipole,
  { driven, coupled, absorbers, occupations }: Influences,
  context: PluginContext,
): Hamiltonian {
  const { hamiltonian: bare } = definition
  const { engine, units } = context
  const absorber = absorbers.find(({ damping }) => damping)
  if (driven.length === 0 && !absorber) return bare
  const rate = (at: Position): number => absorbers.reduce((sum, one) => sum + (one.damping?.(at) ?? 0), 0)
  const damping = absorber && sample(rate, definition, context)
  const fields = driven.map(() => engine.scalar())
  const boxOfBlock = (psi: ComplexView) => blockOf(bare.box, orbitalsOf(psi))
  const spares = new Map<number, ComplexView>()
  const spareFor = (psi: ComplexView): ComplexView => {
    const orbitals = orbitalsOf(psi)
    if (!spares.has(orbitals)) spares.set(orbitals, engine.complexArray(blockOf(bare.storage, orbitals), bare.layout))
    return spares.get(orbitals) as ComplexView
  }

  /** The field's factor over a duration is the turn by the change of A that it makes. */
  const push = (psi: ComplexView, duration: number): Kernel[] => {
    const changes = driven.map(({ direction }, n) => ({ direction, change: fields[n].times(-duration) }))
    return changes.length > 0 ? (dipole.turn?.(psi, changes) ?? []) : []
  }
  const split = (parts: Splitting): Splitting => ({
    kinetic: (psi, duration, after) => [
      ...(after === undefined ? [] : push(psi, after)),
      ...parts.kinetic(psi, duration, after),
    ],
    potential: (psi, duration) => [...parts.potential(psi, duration), ...push(psi, duration)],
    damping: (psi, duration) => [
      ...parts.damping(psi, duration),
      ...(damping ? [kernel(boxOfBlock(psi), psi.set(psi.times(exp(damping.times(-duration / units.hbar)))))] : []),
    ],
  })
  const isDiagonal = driven.length === 0 || !('apply' in definition.dipole)

  const { lower, upper, imaginary } = bare.spectrum
  const swing = driven.reduce((sum, { direction, peak }) => sum + peak * dipole.largest(direction), 0)
  const depth = damping?.read(bare.box).reduce((most, value) => Math.max(most, value), 0) ?? 0
  return amended(bare, {
    spectrum: {
      lower: lower - swing,
      upper: upper + swing,
      imaginary: damping ? { lower: (imaginary?.lower ?? 0) - depth, upper: imaginary?.upper ?? 0 } : imaginary,
    },
    lacks: {
      ...(driven.length > 0 && { static: 'a field drives it' }),
      ...(!isDiagonal && { splittable: 'its dipole is not diagonal', real: 'its dipole may be complex' }),
      ...(absorber && { real: `${absorber.summary} makes it complex`, hermitian: `${absorber.summary} damps it` }),
      ...bare.lacks,
    },
    splitting: isDiagonal && bare.splitting ? split(bare.splitting) : undefined,
    stiffPart: undefined,
    setTime(time) {
      bare.setTime(time)
      for (let n = 0; n < driven.length; n++) fields[n].data[0] = driven[n].at(time)
    },
    apply(psi, use) {
      const force = spareFor(psi)
      const pulls = driven.flatMap(({ direction }, n) =>
        dipole.apply(direction, psi, (moved) => force[n === 0 ? 'set' : 'add'](moved.times(fields[n]))),
      )
      const lost = damping ? psi.times(new Complex(0, damping)) : new Complex(0)
      return [...pulls, ...bare.apply(psi, (h) => use(h.minus(driven.length > 0 ? force.plus(lost) : lost)))]
    },
    deposit(psi, duration) {
      if (!damping) return bare.deposit(psi, duration)
      const moved = spareFor(psi)
      const particles = engine
        .array(boxOf(occupations.length))
        .write(occupations.map((count) => (2 * count * duration * bare.weight) / units.hbar))
        .arrange([0, ...bare.box.lo.map(() => null)])
      return coupled.flatMap(({ direction, dipoleChange }) => [
        ...dipole.apply(direction, psi, (result) => moved.set(result)),
        ...bare.apply(psi, (h) => [dipoleChange.add(moved.conjugate().times(h).im.times(particles))]),
      ])
    },
  })
}
