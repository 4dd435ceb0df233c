/**
 * Couples levels to a field through −E·d. The state stays in the length gauge, and whenever A changes it is turned by
 *
 *     exp(−i ΔA·d/ħ),
 *
 * so that a step sees no field, and its current is the change of ⟨d⟩. That is minimal coupling in the form that stays
 * gauge invariant for few levels (Di Stefano et al. 2019). It is unitary, and second order in the step.
 */
import { type ComplexNumber, type MatterLinks, orbitalsOf, type PluginContext } from '@psilux/core'
import { boxOf, Complex, type ComplexView, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import { type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'
import { MatrixHamiltonian } from './matrix-hamiltonian.ts'

/** The largest entry of AB − BA. */
function commutatorOf(a: ComplexMatrix, b: ComplexMatrix): number {
  const entry = (j: number, k: number): ComplexNumber =>
    a.reduce<ComplexNumber>(
      (sum, _, n) => complex.plus(sum, complex.minus(complex.times(a[j][n], b[n][k]), complex.times(b[j][n], a[n][k]))),
      [0, 0],
    )
  return a.reduce((most, row, j) => Math.max(most, ...row.map((_, k) => complex.modulus(entry(j, k)))), 0)
}

export class DipolePort {
  readonly links: readonly MatterLinks[]
  readonly largestDipole: number
  /** Whether all dipole matrices commute, so that a turn changes no dipole. */
  readonly commutes: boolean
  /** Turns the state to the potential of the step, and to that of the clock's time. */
  readonly enter: Program
  readonly settle: Program
  /** Adds what the dipoles have changed by since it last ran. */
  readonly deposit: Program

  /** `dipoles` are by direction. In an ensemble each state of the block has its own links. */
  constructor(
    psi: ComplexView,
    dipoles: readonly (ComplexMatrix | undefined)[],
    ensemble: boolean,
    context: PluginContext,
  ) {
    const { engine, store, units } = context
    const { box } = psi.re
    const [states, size] = [orbitalsOf(psi), box.hi[1]]
    const linkBox = ensemble ? boxOf(states, 1, 1, 1) : boxOf(1, 1, 1)
    const byState = (view: View): View =>
      view
        .slice(-1, 0)
        .slice(-1, 0)
        .slice(-1, 0)
        .arrange([ensemble ? 0 : null, null])
    const turned = engine.complexArray(box)
    const axes = dipoles.flatMap((matrix, direction) => {
      if (!matrix) return []
      const { values, vectors } = diagonalise(matrix)
      const basis = engine.complexArray(boxOf(size, size))
      basis.re.fill(([n, row]) => vectors[n][row][0])
      basis.im.fill(([n, row]) => vectors[n][row][1])
      const links = {
        direction,
        box: linkBox,
        potential: store.array(`A along ${direction}`, linkBox),
        stepPotential: engine.array(linkBox),
        dipoleChange: engine.array(linkBox),
      }
      const frame = store.array(`A of the state, along ${direction}`, linkBox)
      return [{ matrix, values, basis, links, frame, eigenvalues: engine.array(boxOf(size)).write(values) }]
    })
    const product = (entry: (k: number) => Complex, of: ComplexView): Complex =>
      Array.from({ length: size }, (_, k) => entry(k).times(of.map((part) => part.pin(1, k)))).reduce((sum, term) =>
        sum.plus(term),
      )
    const turn = (
      { basis, links, frame, eigenvalues }: (typeof axes)[number],
      to: 'potential' | 'stepPotential',
    ): Kernel[] => {
      const phase = Complex.phase(byState(frame).minus(byState(links[to])).times(eigenvalues).over(units.hbar))
      return [
        kernel(
          box,
          turned.set(product((row) => basis.map((part) => part.slice(1, row)).conjugate(), psi).times(phase)),
        ),
        kernel(box, psi.set(product((n) => basis.map((part) => part.slice(0, n)), turned))),
        kernel(linkBox, [frame.set(links[to])]),
      ]
    }
    this.links = axes.map(({ links }) => links)
    this.largestDipole = Math.max(0, ...axes.flatMap(({ values }) => values.map(Math.abs)))
    this.commutes = axes.every((a) =>
      axes.every((b) => commutatorOf(a.matrix, b.matrix) <= 1e-12 * this.largestDipole ** 2),
    )
    // Opposite orders keep a step symmetric when the dipoles do not commute.
    this.enter = engine.program(axes.flatMap((axis) => turn(axis, 'stepPotential')))
    this.settle = engine.program(axes.toReversed().flatMap((axis) => turn(axis, 'potential')))
    this.deposit = engine.program(
      axes.flatMap(({ matrix, links: { direction, dipoleChange } }) => {
        const [now, last] = [engine.array(linkBox), store.array(`dipole along ${direction}`, linkBox)]
        return [
          ...new MatrixHamiltonian(engine, matrix).apply(psi, (moved) => [
            byState(now).sum(psi.conjugate().times(moved).re),
          ]),
          kernel(linkBox, [dipoleChange.add(now.minus(last)), last.set(now)]),
        ]
      }),
    )
  }
}
