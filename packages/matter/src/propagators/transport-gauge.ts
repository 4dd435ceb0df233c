/**
 * The parallel-transport gauge (An and Lin 2020). With M = Φ†HΦ and S = Φ†Φ,
 *
 *     iħ ∂Φ/∂t = HΦ − ΦM,   or, in Hamiltonian form,   HΦ(2 − S) + UΦ(1 − S) − ΦM,
 *
 * where U is the potential that depends on the state. Any Hermitian M that commutes with the occupations leaves the
 * density matrix as it is. So M is the Hermitian part where H absorbs, and joins only orbitals of equal occupation.
 */
import { blockOf, type PluginContext, type Propagation } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Engine, type Kernel, kernel } from '@psilux/kernels'
import type { Rate } from '../evolution/rate.ts'

/** Kernels over pairs of orbitals have a matrix's row as their first axis. A plain block runs along its column. */
const asRow = (block: ComplexView): ComplexView =>
  block.map((part) => part.arrange([0, null, ...part.box.lo.slice(1).map((_, axis) => axis + 1)]))

const onPairs = (matrix: ComplexView, { hamiltonian }: Propagation): ComplexView =>
  matrix.map((part) => part.arrange([0, 1, ...hamiltonian.box.lo.map(() => null)]))

/** matrix ← bra†ket */
function product(matrix: ComplexView, bra: ComplexView, ket: ComplexView, propagation: Propagation): Kernel {
  const { hamiltonian, box, occupations } = propagation
  const value = asRow(bra).conjugate().times(ket).times(hamiltonian.weight)
  return kernel(blockOf(box, occupations.length), onPairs(matrix, propagation).sum(value))
}

/** The equation of motion, in the plain or the Hamiltonian form. */
export function transportRate(
  propagation: Propagation,
  isHamiltonian: boolean,
  { engine, units }: PluginContext,
): Rate {
  const { hamiltonian, box, occupations, scratch } = propagation
  const square = boxOf(occupations.length, occupations.length)
  const [image, turned] = [scratch(), scratch()]
  const [energies, overlaps, rotation] = [0, 1, 2].map(() => engine.complexArray(square))
  const joins = engine.array(square).fill(([j, k]) => (occupations[j] === occupations[k] ? 0.5 : 0))
  const adjoint = energies.map((part) => part.arrange([1, 0])).conjugate()
  const interaction = hamiltonian.interaction ?? 0
  return (state, use) => {
    let mixed = asRow(state).times(onPairs(rotation, propagation))
    let force = image.minus(turned)
    if (isHamiltonian) {
      mixed = mixed.plus(asRow(image).plus(asRow(state).times(interaction)).times(onPairs(overlaps, propagation)))
      force = force.plus(image).plus(state.times(interaction))
    }
    return [
      ...hamiltonian.apply(state, (h) => image.set(h)),
      product(energies, state, image, propagation),
      ...(isHamiltonian ? [product(overlaps, state, state, propagation)] : []),
      kernel(square, rotation.set(energies.plus(adjoint).times(joins))),
      kernel(blockOf(box, occupations.length), turned.sum(mixed)),
      kernel(box, use(force.times(new Complex(0, -1 / units.hbar)))),
    ]
  }
}

/** The largest entry of Φ†Φ − 1. */
export function skewOf(propagation: Propagation, engine: Engine): number {
  const { psi, occupations } = propagation
  const { length } = occupations
  const overlaps = engine.complexArray(boxOf(length, length))
  engine.program([product(overlaps, psi, psi, propagation)]).run()
  return overlaps.re
    .read()
    .reduce((most, re, n) => Math.max(most, Math.hypot(re - Number(n % (length + 1) === 0), overlaps.im.data[n])), 0)
}
