/**
 * exp(∓iH₀Δt/ħ) to round-off, for any step: a phase where H₀ is diagonal, and otherwise its Chebyshev series
 * (Tal-Ezer and Kosloff 1984). The backward series has the conjugate coefficients, so it is the exact adjoint.
 */

import { type ComplexNumber, orbitalsOf, PsiluxError } from '@psilux/core'
import { boxOf, Complex, ComplexView, type Kernel, kernel } from '@psilux/kernels'
import { besselJ } from '@psilux/numerics'
import type { ControlledSystem } from './controlled-system.ts'

const MOST_TERMS = 100_000

/** The free evolution of one block over a step. */
export interface Drift {
  /** Sets the step, which is negative for going back, and no longer than the first one. */
  tune(step: number): void
  run(): void
}

/** The coefficients of exp(−i(centre + radius·x)) on [−1, 1]. */
function coefficients(centre: number, radius: number): ComplexNumber[] {
  if (Math.abs(radius) > MOST_TERMS) {
    const problem = `A step turns the spectrum by over ${MOST_TERMS} radians.`
    const remedy = 'Give more "samples", or cap the potential where the wave function does not reach.'
    throw new PsiluxError({ code: 'invalid-option', problem, remedy })
  }
  return besselJ(Math.max(Math.abs(radius), 1e-16), 1e-17).map((value, k) => {
    const [size, angle] = [k === 0 ? value : 2 * value, -centre - (Math.sign(radius) * (k % 4) * Math.PI) / 2]
    return [size * Math.cos(angle), size * Math.sin(angle)]
  })
}

function phaseDrift(system: ControlledSystem, psi: ComplexView, energies: Float64Array): Drift {
  const { engine, units } = system.context
  const turn = new ComplexView(system.spread(energies), system.spread(energies))
  const program = engine.program([kernel(system.boxOf(psi), psi.set(psi.times(turn)))])
  return {
    tune(step) {
      turn.re.data.set(energies.map((energy) => Math.cos((energy * step) / units.hbar)))
      turn.im.data.set(energies.map((energy) => -Math.sin((energy * step) / units.hbar)))
    },
    run: () => program.run(),
  }
}

function seriesDrift(system: ControlledSystem, psi: ComplexView, longest: number): Drift {
  const { engine, units } = system.context
  const { lower, upper } = system.matter.bare.spectrum
  const [centre, radius] = [(upper + lower) / 2, (upper - lower) / 2]
  const series = (step: number): ComplexNumber[] =>
    coefficients((centre * step) / units.hbar, (radius * step) / units.hbar)
  const table = engine.complexArray(boxOf(Math.ceil(series(longest).length / 2) + 1, 2))
  const entry = (which: number): ComplexView => table.map((part) => part.slice(1, which).sweep(0))
  const [even, odd] = [0, 1].map(() => system.block(orbitalsOf(psi)))
  const box = system.boxOf(psi)
  const mapped = (from: ComplexView, h: Complex): Complex => h.minus(from.times(centre)).times(1 / radius)
  /** Adds the term in `from` to ψ, and turns the one before it into the one after. */
  const term = (from: ComplexView, other: ComplexView, weight: Complex): Kernel[] =>
    system.matter.bare.apply(from, (h) => [
      ...psi.add(from.times(weight)),
      ...other.set(mapped(from, h).times(2).minus(other)),
    ])
  // T₋₁ = T₁ starts the recurrence.
  const begin = engine.program([
    ...system.matter.bare.apply(psi, (h) => odd.set(mapped(psi, h))),
    kernel(box, [...even.set(psi), ...psi.set(new Complex(0))]),
  ])
  const recurrence = engine.program([...term(even, odd, entry(0)), ...term(odd, even, entry(1))])
  let rounds = 0
  return {
    tune(step) {
      const terms = series(step)
      rounds = Math.ceil(terms.length / 2)
      for (const [which, part] of [table.re, table.im].entries())
        part.data.fill(0).set(terms.map((value) => value[which]))
    },
    run() {
      begin.run()
      recurrence.run(rounds)
    },
  }
}

/** The free evolution of a block, tuned to a step. */
export function drift(system: ControlledSystem, psi: ComplexView, step: number): Drift {
  const { diagonal } = system.hamiltonian
  const made = diagonal ? phaseDrift(system, psi, diagonal) : seriesDrift(system, psi, step)
  made.tune(step)
  return made
}
