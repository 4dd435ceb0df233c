/**
 * The polarisability of a stationary state ψ with energy E₀, as a sum over all levels:
 *
 *     α(z) = ⟨v| (H − E₀ − ħz)⁻¹ + (H − E₀ + ħz)⁻¹ |v⟩,   v = (d − ⟨d⟩)ψ.
 *
 * The Lanczos recurrence from v makes H tridiagonal, and each term a continued fraction, so no level need be found.
 */
import { blockOf, type ComplexNumber, type MatterSystem, orbitalsOf, type PluginContext, refuse } from '@psilux/core'
import { type ComplexView, expr, kernel, sizeOf } from '@psilux/kernels'
import { complex, diagonalise } from '@psilux/numerics'
import type { Pole } from '../media/pole-sum.ts'
import { LEAST_ASKEW, type Polarisability, type Sampling, type Spectrometer } from './polarisability.ts'

/** A state is stationary if its spread of energies is a smaller share of the spectrum's width. */
const STATIONARY = 1e-6
/** A system of at most this many levels hands over each of its lines. */
const FEW_LEVELS = 64
/** The fraction is lengthened by this many terms at a time, until that changes it by less than `CONVERGED`. */
const [BATCH, CONVERGED, MOST_TERMS] = [100, 1e-6, 100_000]
/** Weaker lines, as a share of all, are round-off. */
const FAINTEST = 1e-10
/** So many vectors are searched for a part at right angles. In later ones round-off has grown. */
const ASKEW_TERMS = 8

/** The matrix of H − E₀ in the Lanczos basis of one direction, which grows on demand. */
interface Chain {
  /** ⟨v|v⟩ */
  readonly strength: number
  readonly diagonal: number[]
  readonly beside: number[]
  isComplete: boolean
  isAskew: boolean
  lengthen(terms: number): void
}

function fractionOf({ strength, diagonal, beside }: Chain, energy: ComplexNumber): ComplexNumber {
  const resolvent = ([re, im]: ComplexNumber): ComplexNumber =>
    diagonal.reduceRight<ComplexNumber>(
      (tail, own, n) => complex.over([1, 0], complex.minus([own - re, -im], complex.scaled(tail, beside[n] ** 2))),
      [0, 0],
    )
  return complex.scaled(complex.plus(resolvent(energy), resolvent(complex.scaled(energy, -1))), strength)
}

function linesOf({ strength, diagonal, beside }: Chain, hbar: number): Pole[] {
  const { values, vectors } = diagonalise(
    diagonal.map((own, j) =>
      diagonal.map((_, k) => (j === k ? own : Math.abs(j - k) === 1 ? beside[Math.min(j, k)] : 0)),
    ),
  )
  const closest = 1e-9 * Math.max(...values.map(Math.abs))
  const lines: { energy: number; share: number }[] = []
  for (const [n, energy] of values.entries()) {
    const [share, last] = [vectors[n][0] ** 2, lines.at(-1)]
    // Round-off makes the recurrence find a level again, and the copies share its strength.
    if (last && energy - last.energy < closest) last.share += share
    else lines.push({ energy, share })
  }
  return lines
    .filter(({ energy, share }) => share > FAINTEST && Math.abs(energy) > closest)
    .map(({ energy, share }) => ({
      weight: (2 * energy * share * strength) / hbar ** 2,
      resonance: Math.abs(energy) / hbar,
      damping: 0,
    }))
}

class LevelSpectrometer implements Spectrometer {
  readonly method = 'levels'
  private readonly psi: ComplexView
  private readonly energy: number
  private readonly width: number
  private readonly chains = new Map<string, Chain>()

  constructor(
    private readonly system: MatterSystem,
    private readonly context: PluginContext,
  ) {
    const { bare } = system
    const [psi, image] = [system.state(), this.vector()]
    this.psi = psi
    this.width = bare.spectrum.upper - bare.spectrum.lower
    context.engine.program(bare.apply(psi, (h) => image.set(h))).run()
    this.energy = this.product(psi, image)()[0]
    this.run(image.set(image.minus(psi.times(this.energy))))
    if (Math.sqrt(this.product(image, image)()[0]) > STATIONARY * this.width)
      refuse(
        'The matter does not start in a stationary state, so its response changes with time.',
        'Start it in one level.',
      )
  }

  typicalFrequency(along: readonly number[]): number {
    const chain = this.chainOf(along)
    const eta = 1e-9 * this.width
    this.converge(chain, [[0, eta]])
    return chain.strength > 0
      ? Math.abs((2 * chain.strength) / fractionOf(chain, [0, eta])[0]) / this.context.units.hbar
      : 0
  }

  measure(along: readonly number[], { omegas, eta }: Sampling): Polarisability {
    const { hbar } = this.context.units
    const chain = this.chainOf(along)
    const energyOf = (omega: number): ComplexNumber => [hbar * omega, hbar * eta]
    this.converge(chain, omegas.map(energyOf))
    const isFew = this.isSmall || (chain.isComplete && chain.diagonal.length <= FEW_LEVELS)
    return {
      at: (omega) => fractionOf(chain, energyOf(omega)),
      lines: isFew ? (chain.strength > 0 ? linesOf(chain, hbar) : []) : undefined,
      isAskew: chain.isAskew,
    }
  }

  private get isSmall(): boolean {
    return this.system.grid.axes.length === 0 && sizeOf(this.system.bare.box) <= FEW_LEVELS
  }

  private converge(chain: Chain, energies: readonly ComplexNumber[]): void {
    if (this.isSmall) {
      chain.lengthen(3 * sizeOf(this.system.bare.box) - chain.diagonal.length)
      return
    }
    for (let change = Infinity; change > CONVERGED && !chain.isComplete; ) {
      if (chain.diagonal.length > MOST_TERMS)
        refuse('The sum over levels does not converge.', 'Raise "resolution".', 'not-converged')
      const before = energies.map((energy) => fractionOf(chain, energy))
      chain.lengthen(Math.max(BATCH, chain.diagonal.length / 4))
      const after = energies.map((energy) => fractionOf(chain, energy))
      const changes = after.map((value, n) => complex.modulus(complex.minus(value, before[n])))
      change = Math.max(...changes) / Math.max(...after.map(complex.modulus))
    }
  }

  private vector(): ComplexView {
    const { storage, layout } = this.system.bare
    return this.context.engine.complexArray(blockOf(storage, 1), layout)
  }

  private run(statements: ReturnType<ComplexView['set']>): void {
    this.context.engine.program([kernel(blockOf(this.system.bare.box, 1), statements)]).run()
  }

  /** Builds the function that takes ⟨a|b⟩. */
  private product(a: ComplexView, b: ComplexView): () => ComplexNumber {
    const { box, weight } = this.system.bare
    const { engine } = this.context
    const [re, im] = [engine.scalar(), engine.scalar()]
    const term = a.conjugate().times(b).times(weight)
    const program = engine.program([kernel(blockOf(box, 1), [re.sum(term.re), im.sum(term.im)])])
    return () => {
      program.run()
      return [re.data[0], im.data[0]]
    }
  }

  /** (d − ⟨d⟩)ψ along a direction. */
  private displaced(along: readonly number[]): ComplexView {
    const { system, psi } = this
    const moved = this.vector()
    for (const direction of system.directions.filter((d) => along[d] !== 0)) {
      const adding = system.applyDipole(direction, psi, (d) => moved.set(moved.plus(d.times(along[direction]))))
      this.context.engine.program(adding).run()
    }
    this.run(moved.set(moved.minus(psi.times(this.product(psi, moved)()[0]))))
    return moved
  }

  private chainOf(along: readonly number[]): Chain {
    const chain = this.chains.get(along.join()) ?? this.startChain(along)
    this.chains.set(along.join(), chain)
    return chain
  }

  private startChain(along: readonly number[]): Chain {
    const { bare, directions } = this.system
    const { engine } = this.context
    const box = blockOf(bare.box, 1)
    const [now, next] = [this.vector(), this.displaced(along)]
    const [factor, last] = [engine.scalar(), this.vector()]
    const [square, overlap] = [this.product(next, next), this.product(now, next)]
    const across = directions
      .filter((d) => along[d] === 0)
      .map((d) => this.product(now, this.displaced([0, 0, 0].with(d, 1))))
    const step = engine.program([
      kernel(box, [...last.set(now), ...now.set(next.times(expr(1).over(factor)))]),
      ...bare.apply(now, (h) => next.set(h.minus(now.times(this.energy)).minus(last.times(factor)))),
    ])
    const orthogonalise = engine.program([kernel(box, next.set(next.minus(now.times(factor))))])
    const [strength] = square()
    const chain: Chain = {
      strength,
      diagonal: [],
      beside: [],
      isComplete: strength === 0,
      isAskew: false,
      lengthen: (terms) => {
        for (let n = 0; n < terms && !chain.isComplete; n++) {
          factor.data[0] = chain.beside.at(-1) ?? Math.sqrt(strength)
          step.run()
          if (chain.diagonal.length < ASKEW_TERMS)
            chain.isAskew ||= across.some((other) => complex.modulus(other()) > LEAST_ASKEW * Math.sqrt(strength))
          factor.data[0] = overlap()[0]
          chain.diagonal.push(factor.data[0])
          orthogonalise.run()
          const beside = Math.sqrt(square()[0])
          chain.beside.push(beside)
          chain.isComplete = beside < 1e-12 * this.width
        }
      },
    }
    return chain
  }
}

/** The spectrometer that needs no steps in time, if levels and dipoles describe all of the matter. */
export function fromLevels(system: Partial<MatterSystem>, context: PluginContext): Spectrometer | undefined {
  const isDescribed = system.omissions?.().others.length === 0 && system.state && orbitalsOf(system.state()) === 1
  return isDescribed ? new LevelSpectrometer(system as MatterSystem, context) : undefined
}
