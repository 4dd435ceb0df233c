/**
 * Half a step with the Hamiltonian of either end (Castro, Marques and Rubio 2004):
 *
 *     ψⁿ⁺¹ = exp(−iHⁿ⁺¹Δt/2ħ) exp(−iHⁿΔt/2ħ) ψⁿ.
 *
 * Second order. Each exponential is a Taylor series of degree four, which is stable for ‖H‖Δt/ħ < 4√2. The products of
 * the first half also predict ψⁿ⁺¹, whose density is right to third order, so a Hamiltonian that depends on the state
 * is rebuilt only once a step. The prediction halves the limit.
 */
import { definePart, type Hamiltonian, type Part, type Propagator, propagatorContract } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel, type Statement } from '@psilux/kernels'
import { radiusOf, stepsBelow } from '../evolution/stability.ts'
import { rungeKuttaLimit } from './runge-kutta.ts'

const limitOf = ({ spectrum, lacks }: Hamiltonian): number => (lacks.linear ? 1 : 2) * rungeKuttaLimit(4, spectrum)

/** The series loses least norm near its origin. This is the origin nearest to an energy that keeps a step Δt/ħ stable. */
function originNear(energy: number, hamiltonian: Hamiltonian, step: number): number {
  const { spectrum } = hamiltonian
  const radius = radiusOf(spectrum) * (spectrum.imaginary ? 1 : Math.max(1, limitOf(hamiltonian) / step))
  return Math.min(Math.max(energy, spectrum.upper - radius), spectrum.lower + radius)
}

/** An explicit propagator for Hamiltonians that are costly to rebuild. */
export const enforcedTimeReversal: () => Part<Propagator> = definePart({
  name: 'enforcedTimeReversal',
  fills: propagatorContract,
  options: () => ({}),
  create: (_, { hbar }): Propagator => ({
    summary: 'enforced time reversal, second order',
    needs: {},
    composesTo: 2,
    steps: (hamiltonian) => stepsBelow(hbar * limitOf(hamiltonian)),
    build({ hamiltonian, psi, box, step, referenceEnergy, scratch, declare, tally }, { engine, store }) {
      const [a, b, c] = [scratch(), scratch(), scratch()]
      const predicted = hamiltonian.lacks.linear ? declare('predicted ψ') : undefined
      const origin = originNear(referenceEnergy, hamiltonian, step / hbar)
      const turn = new Complex(Math.cos((origin * step) / hbar), -Math.sin((origin * step) / hbar))
      const term = (of: ComplexView, degree: number, use: (term: Complex) => Statement[]): Kernel[] =>
        hamiltonian.apply(of, (h) => use(h.minus(of.times(origin)).times(new Complex(0, -step / (2 * hbar * degree)))))
      const sum = (last: Complex, halves: number): Complex =>
        [c, b, a, psi].reduce((inner: Complex, part) => inner.times(halves).plus(part), last)
      // The current is summed by Simpson's rule. Its middle is shared by the Hamiltonians of both ends, if they differ there.
      const { hasHeldCurrent } = hamiltonian
      const first = engine.program([
        ...hamiltonian.deposit(psi, step / 6),
        ...term(psi, 1, (next) => a.set(next)),
        ...term(a, 2, (next) => b.set(next)),
        ...term(b, 3, (next) => c.set(next)),
        ...term(c, 4, (last) => [...a.set(sum(last, 1)), ...(predicted?.set(sum(last, 2)) ?? [])]),
        ...hamiltonian.deposit(a, ((hasHeldCurrent ? 2 : 1) * step) / 3),
      ])
      const second = engine.program([
        ...(hasHeldCurrent ? [] : hamiltonian.deposit(a, step / 3)),
        ...term(a, 4, (next) => b.set(a.plus(next))),
        ...term(b, 3, (next) => c.set(a.plus(next))),
        ...term(c, 2, (next) => b.set(a.plus(next))),
        ...term(b, 1, (next) => psi.set(a.plus(next).times(turn))),
        ...hamiltonian.deposit(psi, step / 6),
      ])
      if (predicted) engine.program([kernel(box, predicted.set(psi))]).run()
      const refresh = hamiltonian.refresher(predicted ?? psi)
      // After a rollback, the stored count of predictions is behind the one that the Hamiltonian follows.
      const predictions = store.numbers('predictions', 1)
      let followed = -1
      return {
        step(time) {
          hamiltonian.setTime(time)
          if (predictions[0] !== followed) refresh()
          first.run()
          hamiltonian.setTime(time + step)
          refresh()
          second.run()
          followed = ++predictions[0]
          tally(8)
        },
      }
    },
  }),
})
