import { blockOf, type MatterLinks, type MatterPort } from '@psilux/core'
import { type ComplexView, type Expr, total } from '@psilux/kernels'
import { edgesOf } from './hamiltonians/vector-potential.ts'
import type { Model, Settings } from './model.ts'
import { COMPONENT } from './space.ts'

/** Why orbitals can take no vector potential that varies in space, if they cannot. */
export function whyUniformOnly({ grid, kinetic, propagator }: Settings): string | undefined {
  const { needs, summary } = propagator
  if (grid.axes.some(({ isUniform }) => !isUniform)) return "the cells of a mapped grid do not match a field's lattice"
  if (!kinetic.weights) return `the kinetic operator (${kinetic.summary}) works by transforms, which need one A for all`
  if (needs.splittable)
    return `the propagator (${summary}) takes the kinetic energy by transforms, which need one A for all`
  if (needs.real) return `the propagator (${summary}) needs a real Hamiltonian, and only a uniform A can be gauged away`
  return (needs.static ?? needs.uncoupled)
    ? `the propagator (${summary}) does not see the current on each edge within a step`
    : undefined
}

/** Gives a model its links: one set for all orbitals of a block, or in an ensemble one for each. */
export function linkPort(model: Model, psi: ComplexView, ensemble: boolean): MatterPort {
  const { space, settings } = model
  const { grid, context } = space
  const { initial, charge } = settings
  model.links = grid.axes.map((axis): MatterLinks => {
    const box = ensemble ? blockOf(edgesOf(space, axis), initial.length) : edgesOf(space, axis)
    return {
      direction: axis.direction,
      box,
      potential: context.store.array(`A${axis.name}`, box, { domain: grid.domain }),
      stepPotential: context.engine.array(box, { domain: grid.domain }),
      dipoleChange: context.engine.array(box, { domain: grid.domain }),
    }
  })
  const density = (of: ComplexView): Expr =>
    total(Array.from({ length: space.components }, (_, level) => of.map((part) => part.slice(COMPONENT, level)).abs2()))
  const occupations = initial.map(({ occupation = 1 }) => occupation)
  const particles = ensemble
    ? density(psi).times(
        context.engine
          .array({ lo: [0], hi: [initial.length] })
          .write(occupations)
          .arrange([0, null, null, null]),
      )
    : total(
        occupations.map((occupation, orbital) => density(psi.map((part) => part.slice(0, orbital))).times(occupation)),
      )
  return {
    links: model.links,
    nodeCharge: particles.times(charge * grid.cellVolume),
    sumRule: () => particles.times((charge ** 2 * grid.cellVolume) / settings.mass),
    periodic: grid.axes.filter((axis) => space.walls(axis) === 'periodic').map(({ direction }) => direction),
  }
}
