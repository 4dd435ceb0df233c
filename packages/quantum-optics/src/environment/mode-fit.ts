/**
 * A few lossy, interacting modes whose response is that of the environment (Medina, García-Vidal, Fernández-Domínguez and
 * Feist 2021). The modes and the dipoles share one matrix M = A − (i/2)B², with A and B real and symmetric, so every fit is
 * passive and has a Lindblad form. The dipoles' self-energy is
 *
 *     Σ(ω) = M_dd + M_dm (ω − M_mm)⁻¹ M_md.
 *
 * Theirs is the case without M_dd and with a real M_md. Here a smooth background takes no modes, and may interfere with
 * them. Modes are added one by one, and all of A and B then moved by Levenberg and Marquardt's method.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex, diagonalise, levenbergMarquardt, type NormalEquations } from '@psilux/numerics'
import { Dense, squareRoot } from './dense.ts'
import type { OneExcitation } from './one-excitation.ts'

/** A weak pull on all entries keeps a mode that the fit hardly needs within the window, and about as broad. */
const PULL = 1e-8
/** The guesses that are tried for each new mode, the steps that each gets, and those that the best gets. */
const [GUESSES, TRIAL_STEPS, STEPS] = [3, 12, 120]
/** A loss of exactly 0 could never grow. */
const LEAST_LOSS = 1e-6

/** The modes come first in both matrices. */
export class ModeNetwork {
  private readonly matrix: Dense

  constructor(
    readonly modes: number,
    /** A */
    readonly energies: Dense,
    /** B */
    readonly losses: Dense,
  ) {
    this.matrix = energies.plus(losses.times(losses), [0, -1 / 2])
  }

  /** The amplitudes of the modes and the dipoles that each dipole makes. */
  amplitudes(frequency: ComplexNumber): Dense {
    const { modes, matrix } = this
    const dipoles = matrix.rows - modes
    return Dense.diagonal(modes, () => frequency)
      .minus(matrix.block(0, modes, 0, modes))
      .solve(matrix.block(0, modes, modes, dipoles))
      .above(Dense.diagonal(dipoles, () => 1))
  }

  selfEnergy(frequency: ComplexNumber, amplitudes: Dense = this.amplitudes(frequency)): Dense {
    const { modes, matrix } = this
    return matrix.block(modes, matrix.rows - modes, 0, matrix.rows).times(amplitudes)
  }

  /** The same, with the modes turned so that only their losses mix them, by rising frequency. */
  diagonalised(): ModeNetwork {
    const { modes, energies, losses } = this
    const { vectors } = diagonalise(energies.block(0, modes, 0, modes).part(0))
    const turn = Dense.of(energies.rows, energies.rows, (a, b) =>
      a < modes && b < modes ? vectors[a][b] : Number(a === b),
    )
    const [turned, turnedLosses] = [energies, losses].map((matrix) => turn.times(matrix).times(turn.transposed()))
    const cleared = Dense.of(turn.rows, turn.rows, (a, b) => (a < modes && b < modes && a !== b ? 0 : turned.at(a, b)))
    return new ModeNetwork(modes, cleared, turnedLosses)
  }

  withMode({ pole: [frequency, decay], couplings }: Guess): ModeNetwork {
    const { modes, energies, losses } = this
    const bordered = (matrix: Dense, edge: (n: number) => number): Dense =>
      Dense.of(matrix.rows + 1, matrix.rows + 1, (a, b) => (a > 0 && b > 0 ? matrix.at(a - 1, b - 1) : edge(a + b)))
    return new ModeNetwork(
      modes + 1,
      bordered(energies, (n) => (n === 0 ? frequency : (couplings[n - 1 - modes] ?? 0))),
      bordered(losses, (n) => (n === 0 ? Math.sqrt(Math.max(LEAST_LOSS, -2 * decay)) : 0)),
    )
  }
}

interface Guess {
  readonly pole: ComplexNumber
  readonly couplings: readonly number[]
}

interface Trial {
  readonly network: ModeNetwork
  readonly cost: number
}

/** The cost has a term ‖Wᵀ δΣ W‖² for each weighting W of each frequency. */
interface Target {
  readonly frequency: ComplexNumber
  readonly selfEnergy: Dense
  readonly weightings: Dense[]
}

/** With these weights the cost bounds the square of the error, to first order, and adds that of the spectral error. */
function targetsOf({ samples, windowed, linear }: OneExcitation): Target[] {
  const total = samples.reduce((sum, { width, propagator }) => sum + width * linear.times(propagator).norm() ** 2, 0)
  const weights = new Map(windowed.map(({ sample, weight }) => [sample, weight]))
  return samples.map((sample) => {
    const amplitudes = linear.times(sample.propagator)
    const weight = (total * sample.width) / (2 * Math.PI * amplitudes.norm()) ** 2
    const inWindow = weights.has(sample) ? [linear.scaled((weights.get(sample) as number) ** 0.25)] : []
    return { ...sample, weightings: [amplitudes.scaled(weight ** 0.25), ...inWindow] }
  })
}

const pairsOf = (size: number): number[][] =>
  Array.from({ length: size }, (_, a) => Array.from({ length: a + 1 }, (_, b) => [a, b])).flat()

export class ModeFit {
  private readonly targets: readonly Target[]
  private readonly reach: number
  private best: Trial

  constructor(private readonly exact: OneExcitation) {
    this.targets = targetsOf(exact)
    this.reach = Math.max(1, exact.window)
    const atLine = exact.selfEnergy([0, 1])
    const energies = Dense.of(atLine.rows, atLine.rows, (a, b) => atLine.at(a, b)[0])
    this.best = this.trial(new ModeNetwork(0, energies, squareRoot(atLine.scaled(-2).part(1), LEAST_LOSS)))
  }

  /** The best fit that is found with one more mode. */
  addMode(): ModeNetwork {
    const { network } = this.best
    const starts = [
      ...this.guesses().map((guess) => network.withMode(guess)),
      ...this.fromResonances(network.modes + 1),
    ]
    const [first] = starts.map((start) => this.improved(this.trial(start), TRIAL_STEPS)).sort((a, b) => a.cost - b.cost)
    this.best = this.improved(first, STEPS)
    return this.best.network.diagonalised()
  }

  /** A start from the structure's own strongest resonances, if it has so many. */
  private fromResonances(count: number): ModeNetwork[] {
    const { exact } = this
    const guesses = exact.resonances
      .flatMap(({ pole, residue, share }) => {
        const { values, vectors } = diagonalise(residue.part(0))
        return values.map((value, n) => ({
          pole,
          share: (share * value) / residue.norm(),
          couplings: vectors[n].map((part) => part * Math.sqrt(value)),
        }))
      })
      .filter(({ share }) => share > 0)
      .sort((a, b) => b.share - a.share)
      .slice(0, count)
    if (guesses.length < count) return []
    const size = exact.used.length
    const withModes = (background: ModeNetwork): ModeNetwork =>
      guesses.reduce((network, guess) => network.withMode(guess), background)
    const bare = withModes(new ModeNetwork(0, new Dense(size, size), new Dense(size, size)))
    const rest = exact.selfEnergy([0, 1]).minus(bare.selfEnergy([0, 1]))
    const energies = Dense.of(size, size, (a, b) => rest.at(a, b)[0])
    return [withModes(new ModeNetwork(0, energies, squareRoot(rest.scaled(-2).part(1), LEAST_LOSS)))]
  }

  /** The modes from a table that would each, alone, take most off the cost. */
  private guesses(): Guess[] {
    const { exact, reach, best } = this
    const size = exact.used.length
    const terms = this.targets.flatMap(({ frequency, selfEnergy, weightings }) => {
      const miss = selfEnergy.minus(best.network.selfEnergy(frequency))
      return weightings.map((weighting) => {
        const gram = weighting.times(weighting.adjoint())
        return { frequency, gram, pull: gram.transposed().times(miss).times(gram) }
      })
    })
    const table = [0.1, 0.3, 1, 3].flatMap((width) =>
      [-2, -1, -0.5, 0, 0.5, 1, 2].map((x): ComplexNumber => [x * reach, -width * reach]),
    )
    return [...exact.resonances.map(({ pole }) => pole), ...table]
      .map((pole) => {
        const shapes = terms.map(({ frequency }) => complex.inverse(complex.minus(frequency, pole)))
        const slope = terms.reduce(
          (sum, { pull }, n) => sum.plus(pull, complex.conjugate(shapes[n])),
          new Dense(size, size),
        )
        const { values, vectors } = diagonalise(
          slope
            .plus(slope.transposed())
            .scaled(1 / 2)
            .part(0),
        )
        const [descent, way] = [values[size - 1], vectors[size - 1]]
        const overlap = ({ re }: Dense): number =>
          re.reduce((sum, value, n) => sum + value * way[n % size] * way[Math.floor(n / size)], 0)
        const curvature = terms.reduce((sum, { gram }, n) => sum + (complex.modulus(shapes[n]) * overlap(gram)) ** 2, 0)
        const strength = Math.sqrt(Math.abs(descent) / curvature)
        return { pole, couplings: way.map((part) => part * strength), gain: (descent * Math.abs(descent)) / curvature }
      })
      .sort((a, b) => b.gain - a.gain)
      .slice(0, GUESSES)
  }

  /** B, less what the pull draws it to. An idle mode without loss would leave no unique steady state. */
  private strayLosses({ modes, losses }: ModeNetwork): Dense {
    return losses.minus(Dense.diagonal(losses.rows, (n) => (n < modes ? Math.sqrt(this.reach) : 0)))
  }

  private trial(network: ModeNetwork): Trial {
    let cost = PULL * ((network.energies.norm() / this.reach) ** 2 + this.strayLosses(network).norm() ** 2 / this.reach)
    for (const { frequency, selfEnergy, weightings } of this.targets) {
      const miss = network.selfEnergy(frequency).minus(selfEnergy)
      for (const weighting of weightings) cost += weighting.transposed().times(miss).times(weighting).norm() ** 2
    }
    return { network, cost }
  }

  private improved(start: Trial, maxIterations: number): Trial {
    const { modes, energies } = start.network
    const triangle = (energies.rows * (energies.rows + 1)) / 2
    const moved = (matrix: Dense, change: readonly number[], first: number): Dense =>
      Dense.of(matrix.rows, matrix.rows, (a, b) => {
        const [row, column] = [Math.max(a, b), Math.min(a, b)]
        return matrix.at(a, b)[0] + change[first + (row * (row + 1)) / 2 + column]
      })
    return levenbergMarquardt(start, {
      linearise: ({ network }) => this.normalEquations(network),
      move: ({ network }, change) =>
        this.trial(new ModeNetwork(modes, moved(network.energies, change, 0), moved(network.losses, change, triangle))),
      maxIterations,
      tolerance: 1e-3,
      caution: { initial: 1e-3, worse: 5, better: 0.2 },
    })
  }

  /** From δΣ = Vᵀ δM V, with V the amplitudes. The parameters are the lower triangles of A and of B. */
  private normalEquations(network: ModeNetwork): NormalEquations {
    const pairs = pairsOf(network.energies.rows)
    const entries = pairsOf(this.exact.linear.columns)
    const count = 2 * pairs.length
    const curvature = Array.from({ length: count }, () => new Float64Array(count))
    const descent = new Float64Array(count)
    const [re, im] = [new Float64Array(count), new Float64Array(count)]
    for (const { frequency, selfEnergy, weightings } of this.targets) {
      const amplitudes = network.amplitudes(frequency)
      const difference = network.selfEnergy(frequency, amplitudes).minus(selfEnergy)
      for (const weighting of weightings) {
        const miss = weighting.transposed().times(difference).times(weighting)
        const weighted = amplitudes.times(weighting)
        const lost = network.losses.times(weighted).scaled([0, -1 / 2])
        for (const [a, b] of entries) {
          re.fill(0)
          im.fill(0)
          addSlopes(re, im, 0, weighted, a, weighted, b)
          addSlopes(re, im, pairs.length, weighted, a, lost, b)
          addSlopes(re, im, pairs.length, lost, a, weighted, b)
          const [[missRe, missIm], times] = [miss.at(a, b), a === b ? 1 : 2]
          for (let i = 0; i < count; i++) {
            const [row, real, imaginary] = [curvature[i], times * re[i], times * im[i]]
            descent[i] -= real * missRe + imaginary * missIm
            for (let j = 0; j <= i; j++) row[j] += real * re[j] + imaginary * im[j]
          }
        }
      }
    }
    for (const [kind, matrix] of [network.energies, this.strayLosses(network)].entries())
      for (const [n, [a, b]] of pairs.entries()) {
        const [i, pull] = [kind * pairs.length + n, ((a === b ? 1 : 2) * PULL) / this.reach ** (2 - kind)]
        curvature[i][i] += pull
        descent[i] -= pull * matrix.at(a, b)[0]
      }
    return { curvature, descent, free: [...descent.keys()] }
  }
}

/** Adds the slopes of uᵀSv by the lower triangle of a symmetric S, where u and v are columns of two matrices. */
function addSlopes(
  re: Float64Array,
  im: Float64Array,
  first: number,
  left: Dense,
  u: number,
  right: Dense,
  v: number,
): void {
  const { rows, columns } = left
  for (let p = 0; p < rows; p++)
    for (let q = 0; q < rows; q++) {
      const [i, j] = [p * columns + u, q * columns + v]
      const n = first + (p > q ? (p * (p + 1)) / 2 + q : (q * (q + 1)) / 2 + p)
      re[n] += left.re[i] * right.re[j] - left.im[i] * right.im[j]
      im[n] += left.re[i] * right.im[j] + left.im[i] * right.re[j]
    }
}
