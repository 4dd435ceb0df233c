/** Two-component spinors, with up and down along z on the axis of the electronic levels. */
import { blockOf, type Lacks, orbitalsOf } from '@psilux/core'
import { type Box, boxOf, Complex, type ComplexView, type Expr, kernel, type Operand, type View } from '@psilux/kernels'
import { COMPONENT, type OrbitalSpace } from '../orbital-space.ts'

/** What a Hamiltonian with a term b·σ is not. */
export const SPINOR_LACKS: Lacks = { real: 'it acts on spin', splittable: 'it acts on spin' }

const componentsOf = (psi: ComplexView): ComplexView[] => [0, 1].map((n) => psi.map((part) => part.pin(COMPONENT, n)))

/** The nodes of each of some spinors, once and not for either component. */
export const spinorBox = ({ nodes }: OrbitalSpace, orbitals: number): Box => blockOf(blockOf(nodes, 1), orbitals)

/** ψ†σψ along x, y and z. It does not depend on the component's axis. */
export function spinDensity(psi: ComplexView): Expr[] {
  const [up, down] = componentsOf(psi)
  const across = up.conjugate().times(down).times(2)
  return [across.re, across.im, up.abs2().minus(down.abs2())]
}

/** (b·σ)ψ */
export function pauli(space: OrbitalSpace, [x, y, z]: readonly Operand[], psi: ComplexView): Complex {
  const [up, down] = componentsOf(psi)
  const [isUp, isDown] = [0, 1].map(
    (n): View =>
      space.context.engine
        .array(boxOf(2))
        .fill(([component]) => Number(component === n))
        .arrange([0, null, null, null]),
  )
  const sign = isUp.minus(isDown)
  const other = down.times(isUp).plus(up.times(isDown))
  return psi.times(sign.times(z)).plus(other.times(new Complex(x, sign.times(y).negate())))
}

/** Builds the function that measures Σ f⟨σ⟩ along x, y and z. */
export function totalSpin(space: OrbitalSpace, psi: ComplexView): () => number[] {
  const { engine } = space.context
  const sums = engine.array(boxOf(3))
  const statements = spinDensity(psi).map((part, d) => sums.slice(0, d).sum(part.times(space.occupation)))
  const program = engine.program([kernel(spinorBox(space, orbitalsOf(psi)), statements)])
  return () => {
    program.run()
    return Array.from(sums.data, (sum) => sum * space.grid.cellVolume)
  }
}

/** Turns all spinors alike, so that one unit vector goes to another. */
export function turnSpins(space: OrbitalSpace, psi: ComplexView, from: readonly number[], to: readonly number[]): void {
  const unit = (vector: readonly number[]): number[] => vector.map((part) => part / Math.hypot(...vector))
  const sum = from.map((part, d) => part + to[d])
  const across = Math.abs(from[0]) < 0.5 ? [0, from[2], -from[1]] : [-from[2], 0, from[0]]
  // Half a turn about the start, and half a turn about the bisector.
  const bisector = unit(Math.hypot(...sum) > 1e-8 ? sum : across)
  const between = space.block(orbitalsOf(psi))
  const box = space.blockBox(psi)
  space.context.engine
    .program([kernel(box, between.set(pauli(space, from, psi))), kernel(box, psi.set(pauli(space, bisector, between)))])
    .run()
}
