/**
 * The gauge of an atom. With a part F of the vector potential in the phase of the state, ψ = exp(iF·Σr)ψ_velocity, the
 * Hamiltonian holds A − F. Atomic units.
 *
 * The velocity gauge, F = 0, suits free electrons, and the surface flux needs it. But it gives a bound electron the
 * momentum −A, which a basis holds only while A is small, and a static field makes A grow without end. So an atom without
 * spectra moves A into the phase once it passes a limit, and from then on whenever a little has built up. That is the
 * length gauge, with a field that ends at the radius. Weak light never leaves the velocity gauge.
 */
import { brief, type PluginContext, refuse } from '@psilux/core'
import { Complex, type ComplexView, kernel } from '@psilux/kernels'
import { chebyshevExponential } from '@psilux/numerics'
import type { Electrons } from './electrons.ts'
import type { Space } from './hamiltonian/space.ts'
import type { Model } from './model.ts'
import { VectorOperator } from './observables/vector-operator.ts'

/** The largest A of the velocity gauge: in all, and for each partial wave above s. */
const VELOCITY = { most: 1.5, perWave: 0.1 }
/** The A that may build up in the length gauge. */
const BUILD_UP = 0.02
/** Steps allow for a field that is not known in advance changing A by this much within one. */
const JUMP = 1
/** Shifts act in the velocity gauge, on levels that a short series in A·r dresses. It holds up to this A. */
const SHIFTED = 1

/** A vector for each atom. */
type Potential = (direction: number, atom: number) => number

/** Builds the function that multiplies a block by exp(iA·Σr), in pieces of A up to a size. */
function boost(space: Space, psi: ComplexView, piece: number): (potential: Potential) => void {
  const reach = space.model.electrons * space.basis.radius
  const operator = new VectorOperator(space, (r) => r / reach)
  const hamiltonian = { apply: operator.apply.bind(operator), spectrum: { lower: -1, upper: 1 } }
  // With one electron the operator leaves the spare array alone, so the series may have it.
  const idle = space.model.electrons === 1 ? [space.spare] : []
  const operand = { hamiltonian, psi, box: space.part(), scratch: () => idle.pop() ?? space.array() }
  const series = chebyshevExponential(space.engine, operand, -piece * reach)
  const clear = space.engine.program([kernel(space.part(), space.spare.set(new Complex(0)))])
  const [first, last] = space.atoms
  return (potential) => {
    let largest = 0
    for (let atom = first; atom < last; atom++)
      largest = Math.max(largest, Math.hypot(potential(0, atom), potential(1, atom), potential(2, atom)))
    if (!(largest * reach > Number.EPSILON && largest < Infinity)) return
    const pieces = Math.ceil(largest / piece)
    operator.vector.set(potential, 1 / (pieces * piece))
    clear.run()
    for (let n = 0; n < pieces; n++) series.run()
  }
}

/** The state in the length gauge at the clock's time, and the function that updates it. */
export function lengthGauge(electrons: Electrons): { readonly psi: ComplexView; update(): void } {
  const { space, light, clock } = electrons
  const psi = space.array()
  const copy = space.engine.program([kernel(space.part(), psi.set(electrons.psi))])
  const turn = boost(space, psi, VELOCITY.perWave)
  const remainder: Potential = (direction, atom) => light.remainder(direction, clock.time, atom)
  return {
    psi,
    update() {
      electrons.state()
      copy.run()
      turn(remainder)
    },
  }
}

const velocityLimit = ({ isLine, maxL }: Model): number =>
  isLine ? VELOCITY.most : Math.min(VELOCITY.most, VELOCITY.perWave * maxL)

/** Whether the pulses are so strong that the atom is in the length gauge from the start. */
export const startsInLengthGauge = ({ light, model }: Electrons): boolean =>
  light.gauged !== undefined && light.peak > velocityLimit(model)

/** Keeps the A of the Hamiltonian within a bound, which it returns. `overwritten` tells the propagator of a new ψ. */
export function boundPotential(electrons: Electrons, overwritten: () => void, context: PluginContext): number {
  const { model, space, light, psi } = electrons
  const { peak, isForeseen } = light
  const limit = velocityLimit(model)
  const { heldMomentum } = model
  const lent = (size: number): string => `The field lends a bound electron a momentum of ${brief(size, 2)} a.u.`
  const stopBeyond = (bound: number, fault: (size: number) => string, remedy: string): number => {
    electrons.addMonitor({
      ignoresPhases: true,
      takesStrides: true,
      afterStep(time) {
        const size = light.largestRemainder(time)
        if (size > bound) refuse(`At t = ${model.units.format(time, 'time')}: ${fault(size)}`, remedy)
      },
    })
    return bound
  }
  if (electrons.shifts)
    return stopBeyond(
      SHIFTED,
      (size) => `${lent(size)}, and shifted levels can follow up to ${SHIFTED}.`,
      'Leave "shifts" out, and list atoms with potentials of their own under "matter".',
    )
  if (model.photoelectrons) {
    const fault = (size: number): string => `${lent(size)}, and the elements hold ${brief(heldMomentum, 2)}.`
    const remedy = 'Raise "maxEnergy", use smaller "elements", or leave "photoelectrons" out.'
    if (peak > heldMomentum) context.warn(`${fault(peak)} ${remedy}`)
    return isForeseen ? peak : stopBeyond(Math.max(peak, heldMomentum), fault, remedy)
  }
  if (isForeseen && peak <= limit) return peak
  const hasLeft = context.store.numbers('has left the velocity gauge', 1)
  hasLeft[0] = Number(peak > limit)
  const gauged = context.store.numbers('A in the phase of ψ', 3 * space.count)
  light.gauged = gauged
  const turn = boost(space, psi, 2 * BUILD_UP)
  let now = 0
  const remainder: Potential = (direction, atom) => light.remainder(direction, now, atom)
  electrons.addMonitor({
    ignoresPhases: true,
    takesStrides: true,
    afterStep(time) {
      if (!(light.largestRemainder(time) > (hasLeft[0] ? BUILD_UP : limit))) return
      now = time
      turn(remainder)
      light.moveIntoPhase(gauged, time)
      hasLeft[0] = 1
      overwritten()
    },
  })
  return isForeseen ? limit : limit + JUMP
}
