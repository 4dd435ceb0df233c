/**
 * What changes the energy ⟨M⟩ of orbitals on a grid, where M has the mechanical momentum, and neither absorbers nor −qE·r.
 * With D for all that absorbers add to it, in either gauge
 *
 *     d⟨M⟩/dt = qE·⟨v⟩ + ⟨∂V/∂t⟩ + (2/ħ) Im⟨Mψ|Dψ⟩,      d⟨ψ|ψ⟩/dt = (2/ħ) Im⟨ψ|Dψ⟩.
 */
import type { Meter } from '@psilux/core'
import { Complex, type Expr, kernel, total } from '@psilux/kernels'
import { dampingOfMask, differentiate, type Flows, OrbitalSums, once } from '../../evolution/flows.ts'
import { added, preceded } from '../../evolution/orbital-meters.ts'
import { GridHamiltonian } from '../hamiltonians/grid-hamiltonian.ts'
import type { Action } from '../kinetic/kinetic.ts'
import { applyTerms } from '../terms/term.ts'
import type { WaveSystem } from '../wave-system.ts'
import { flow } from './currents.ts'
import { mechanically } from './expectations.ts'

const [ENERGY, NORM] = [0, 1]

type Current = (direction: number) => number

const sumsOf = ({ psi, occupations, space }: WaveSystem, count: number): OrbitalSums =>
  new OrbitalSums(count, psi, occupations, space.context.engine)

function powerOfDrives(system: WaveSystem, classical: Current | undefined): Meter<number> {
  const { model, space, psi, charge, clock } = system
  const { directions } = model.drives
  const forces = directions.map(() => space.context.engine.scalar())
  const sums = sumsOf(system, 1)
  const run = sums.program(
    directions.flatMap((direction, n) => {
      const { before, value } = flow(system, space.axis(direction))
      const power = value.times(forces[n]).times(space.grid.cellVolume)
      return [...before, kernel(space.blockBox(psi), [sums.add(0, power)])]
    }),
  )
  const ofTerms = directions.flatMap((direction, n) =>
    model.measuredTerms.flatMap((term): Meter<number>[] => {
      const velocity = term.velocity?.(psi, direction)
      return velocity ? [() => forces[n].data[0] * velocity()] : []
    }),
  )
  const ofCharges = classical
    ? directions.map((direction) => () => model.drives.total('field', direction, clock.time) * classical(direction))
    : []
  return preceded([...ofTerms, ...ofCharges].reduce<Meter<number>>(added, sums.meter(0)), () => {
    system.state()
    model.mechanical.setTime(clock.time)
    for (const [n, direction] of directions.entries())
      forces[n].data[0] = charge * model.drives.total('field', direction, clock.time)
    sums.clear()
    run()
  })
}

function powerOfPotentials(system: WaveSystem): Meter<number> {
  const { model, space, psi, clock } = system
  const weight = space.context.engine.scalar()
  const sums = sumsOf(system, 1)
  const { value } = applyTerms(model.drivenTerms, space, psi)
  const run = sums.program([kernel(space.blockBox(psi), [sums.add(0, psi.conjugate().times(value).re.times(weight))])])
  const add = (time: number, factor: number): void => {
    for (const term of model.drivenTerms) term.setTime?.(time)
    weight.data[0] = factor * space.grid.cellVolume
    run()
  }
  return preceded(sums.meter(0), () => {
    system.state()
    sums.clear()
    differentiate(clock, add)
  })
}

/** Dψ, and the function that brings it to the clock's time. */
function absorbing(system: WaveSystem, mask: Expr | undefined): Action & { update(): void } {
  const { model, space, psi, clock, charge } = system
  const { engine, units } = space.context
  const { absorbingTerms, continuedForces } = model
  const directions = continuedForces.length > 0 ? model.drives.directions : []
  // Of a force that follows a complex coordinate, the part on the real one is the drive's work.
  const forces = directions.map(() => engine.scalar())
  const plain = total(directions.map((direction, n) => space.coordinate(direction).times(forces[n])))
  const masking = mask ? dampingOfMask(mask, clock.step, units.hbar).negate() : 0
  const terms = applyTerms([...absorbingTerms, ...continuedForces], space, psi)
  const stretch = model.absorption.stretch()
  const stretched =
    stretch && new GridHamiltonian(model.motion, { terms: [], field: model.field('potential', true), stretch })
  const kinetic = stretched ? [stretched, model.mechanical].map((one) => one.kinetic.apply(psi)) : []
  const local = terms.value.plus(psi.times(new Complex(plain, masking)))
  return {
    before: kinetic.flatMap(({ before }) => before),
    value: stretched ? local.plus(kinetic[0].value).minus(kinetic[1].value) : local,
    update() {
      stretched?.setTime(clock.time)
      for (const term of continuedForces) term.setTime?.(clock.time)
      for (const [n, direction] of directions.entries())
        forces[n].data[0] = charge * model.drives.total('field', direction, clock.time)
    },
  }
}

function absorption(system: WaveSystem, mask: Expr | undefined): { sums: OrbitalSums; take(): void } {
  const { model, space, psi } = system
  const { before, value, update } = absorbing(system, mask)
  const taken = value.times((-2 * space.grid.cellVolume) / space.context.units.hbar)
  const sums = sumsOf(system, 2)
  const run = sums.program([
    ...before,
    ...model.mechanical.apply(psi, (h) => [
      sums.add(ENERGY, h.conjugate().times(taken).im),
      sums.add(NORM, psi.conjugate().times(taken).im),
    ]),
  ])
  const take = mechanically(system, () => {
    update()
    sums.clear()
    run()
  })
  return { sums, take }
}

export function gridFlows(system: WaveSystem, mask: Expr | undefined, classical: Current | undefined): Flows {
  const { model } = system
  const absorbs = model.absorption.all.length > 0 && !model.mechanical.lacks.hermitian
  const absorbed = once(() => absorption(system, mask))
  const ofAbsorption = 1 + (model.absorption.stretch() ? 2 : 0.5) + (model.mechanical.lacks.linear ? 1 : 0)
  return {
    drives: () => powerOfDrives(system, classical),
    terms: model.drivenTerms.length > 0 ? () => powerOfPotentials(system) : undefined,
    absorption: absorbs
      ? { rate: () => absorbed().sums.meter(ENERGY), normRate: () => absorbed().sums.meter(NORM) }
      : undefined,
    before: absorbs ? () => absorbed().take() : undefined,
    products: 0.7 * model.drives.directions.length + model.drivenTerms.length + (absorbs ? ofAbsorption : 0),
  }
}
