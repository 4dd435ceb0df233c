/** The uniform port of orbitals on a grid, whose dipole is qr. */
import { AXIS_NAMES, blockOf, type MatterLinks, type MatterPort, refuse } from '@psilux/core'
import { Complex, ComplexView, exp, kernel, sizeOf, type View } from '@psilux/kernels'
import type { Dipole } from '../evolution/dipole.ts'
import type { Evolution } from '../evolution/evolution.ts'
import type { Gauge } from '../evolution/uniform-port.ts'
import { FeltField } from './felt-field.ts'
import { boxOfLine, edgesOf, lineOf } from './hamiltonians/vector-potential.ts'
import type { Model } from './model.ts'

function dipoleOf({ space, absorption, settings: { charge } }: Model, atoms: number | undefined): Dipole {
  const { grid, context } = space
  return {
    directions: grid.axes.map(({ direction }) => direction),
    largest: (direction) => Math.abs(charge) * Math.max(-space.axis(direction).min, space.axis(direction).max),
    apply: (direction, psi, use) => [
      kernel(space.blockBox(psi), use(psi.times(space.coordinate(direction).times(charge)))),
    ],
    turn(psi, changes) {
      // Under complex scaling it follows the complex coordinate, as a drive's −qE·r does.
      const stretch = absorption.stretch(({ continuation }) => continuation)
      const factors = changes.map(({ direction, change }) => {
        const axis = space.axis(direction)
        const place = space.coefficients(
          axis,
          (node) => stretch?.(axis, axis.coordinate(node)) ?? [axis.coordinate(node), 0],
        )
        const wavenumber = change.times(charge / context.units.hbar)
        const value = Complex.phase(wavenumber.times(place.re).negate()).times(
          stretch ? exp(wavenumber.times(place.im)) : 1,
        )
        const line = new ComplexView(lineOf(space, axis, atoms), lineOf(space, axis, atoms))
        return { line, fill: kernel(boxOfLine(space, axis, atoms), line.set(value)) }
      })
      const turned = factors.reduce<Complex>((product, { line }) => product.times(line), psi)
      return [...factors.map(({ fill }) => fill), kernel(space.blockBox(psi), psi.set(turned))]
    },
  }
}

/** The length gauge where it is asked for, or where the propagator needs a Hamiltonian without A. A ring has none. */
function gaugeOf({ settings: { gauge, propagator } }: Model, periodic: readonly number[]): Gauge {
  const { needs, takesHeldField, summary } = propagator
  const needsLength = needs.real !== undefined || (needs.static !== undefined && !takesHeldField)
  if (periodic.length === 0) return needsLength ? 'length' : gauge
  if (!needsLength) return 'velocity'
  return refuse(
    `The propagator (${summary}) needs a Hamiltonian without a vector potential, and along the periodic axis ${AXIS_NAMES[periodic[0]]} none can be gauged away.`,
    'Use splitOperator(), rungeKutta() or crankNicolson(), or give that axis walls.',
    'unsupported',
  )
}

/** Opens it, and gives the model links on which all edges along a direction share one value. */
export function dipolePort(model: Model, evolution: Evolution, atoms: number | undefined): MatterPort {
  const { space } = model
  const periodic = space.grid.axes.filter((axis) => space.walls(axis) === 'periodic').map(({ direction }) => direction)
  model.portGauge = gaugeOf(model, periodic)
  const port = evolution.openUniformPort(dipoleOf(model, atoms), model.portGauge, atoms !== undefined, periodic)
  const onAllEdges = (link: View): View => link.pin(-3, 0).pin(-2, 0).pin(-1, 0)
  model.links = port.links.map(({ direction, potential, stepPotential, dipoleChange }): MatterLinks => {
    const edges = edgesOf(space, space.axis(direction))
    return {
      direction,
      box: atoms ? blockOf(edges, atoms) : edges,
      potential: onAllEdges(potential),
      stepPotential: onAllEdges(stepPotential),
      dipoleChange: onAllEdges(dipoleChange),
    }
  })
  const felt = new FeltField(port.links, space.context)
  model.feltField = felt
  // Substeps move the state before the clock follows.
  let reached: number | undefined
  const substep = (duration: number): ((time: number) => void) => {
    const flow = evolution.substep(duration)
    return (time) => {
      flow(time)
      reached = time + duration
    }
  }
  const settle = (deposits: boolean): void => {
    port.settle?.(deposits)
    if (deposits) return
    const { count, step } = evolution.clock
    felt.note(reached === undefined ? count : Math.round(reached / step))
    reached = undefined
  }
  // State version 1 has the potential on every edge, and the state in the velocity gauge.
  space.context.store.upgrade(2, (earlier) => {
    for (const { direction, box, potential } of port.links) {
      const [edges, count] = [earlier(`A${AXIS_NAMES[direction]}`), sizeOf(box)]
      if (edges) potential.write(Array.from({ length: count }, (_, atom) => edges[(atom * edges.length) / count]))
    }
    felt.forget()
    settle(false)
  })
  const { initial, charge, mass } = model.settings
  const particles = initial.reduce(
    (all, { occupation = 1 }) => (atoms ? Math.max(all, occupation) : all + occupation),
    0,
  )
  return { ...port, substep, settle, periodic, sumRule: () => (particles * charge ** 2) / mass }
}
