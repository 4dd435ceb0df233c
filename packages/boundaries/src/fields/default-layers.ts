/**
 * The grading of a matched layer that was given none.
 *
 * No stretch alone is passive. At each evanescent ω and k, its admittances for the two polarisations are one complex number
 * times factors of opposite sign, so it amplifies one as it damps the other. Two things are done about that:
 *
 * - A shift α and a real stretch κ let near fields die away in the layer, which makes the error small. In an open box it is
 *   then outweighed by what a resonator radiates.
 * - Between walls that do not absorb, a mode can be bound and radiate nothing. There the layer also damps the fields normal
 *   to it, at the least rate at which it amplifies no such mode. Waves that meet it head-on do not feel that.
 *
 * Lengths are in cells across the layer, and c = 1.
 */
import type { Axis, FieldSystem, Surroundings } from '@psilux/core'
import { gainTest, type Line, reflection, type Wave } from './admittance.ts'
import { type CrossSection, crossSection, isStaggered, linedWalls } from './cross-section.ts'
import { damped, type Grading, nearFieldGrading, orderFor, powerLaw, type Rise, stretched } from './grading.ts'

/** The frequency, times the index, of a wave of ten cells. Reflection is judged up to it. */
const RESOLVED = 0.63
/** Layers of fewer cells than this are thin. */
const THIN = 6
/** A pulse has a little power up to this factor above its band. */
const BEYOND_BAND = 1.3
/** Matter's near field of a higher wave number ends within a cell or two. */
const SHORT_RANGE = 1
/** The damping is raised by this factor at a time, and by `MARGIN` at the end, for the fields between those tried. */
const [RAISE, MARGIN] = [1.25, 1.4]
const [LEAST_DAMPING, MOST_DAMPING] = [1e-9, 1]
/** The shapes of the damping that are tried. */
const RISES: readonly Rise[] = [
  [3, 6],
  [100, 10],
  [100, 6],
]
/** Real stretches that are tried for a bound mode, from the largest: κ − 1 at the wall, and its power beyond that of σ. */
const STRETCHES = [
  [14, 0],
  [8, 0.1],
  [5, 0.6],
  [3, 0.6],
]
/** The reflection that any layer is allowed, −70 dB. */
const FAINT = 3e-4
const POLARISATIONS = ['TE', 'TM'] as const

/** Numbers from `low` up to `high`, in a constant ratio. */
const ladder = (low: number, high: number, ratio: number): number[] =>
  Array.from(
    { length: Math.max(0, Math.floor(Math.log(high / low) / Math.log(ratio)) + 1) },
    (_, n) => low * ratio ** n,
  )

const worstReflection = (line: Line, grading: Grading, waves: readonly Wave[]): number =>
  waves.reduce((worst, wave) => Math.max(worst, reflection(line, grading, wave)), 0)

/** The layers across one axis, and what lies between them. */
export class LayerDesign {
  private readonly section: CrossSection
  private readonly index: number
  /** The distance from the middle of the box to the layers. A mirror wall is the middle of a box twice as large. */
  private readonly distance: number
  /** The time in which light crosses a cell. */
  private readonly crossing: number

  constructor(
    private readonly field: FieldSystem,
    private readonly axis: Axis,
    private readonly surroundings: Surroundings,
    c: number,
  ) {
    const { lo, hi } = field.interior
    this.section = crossSection(field, axis)
    this.index = Math.sqrt(surroundings.indices[0] * surroundings.indices[1])
    this.distance = (hi[axis.direction] - 1 - lo[axis.direction]) / linedWalls(field, axis)
    this.crossing = axis.spacing / c
  }

  /** Whether a mode can be bound between the walls, with a tail that reaches the layers. */
  get mayBind(): boolean {
    const { waveNumbers } = this.section
    const { guidingIndex, indices, hasMatter } = this.surroundings
    return waveNumbers.length > 0 && (guidingIndex > indices[0] || (hasMatter && waveNumbers[0] < SHORT_RANGE))
  }

  /** The grading for a thickness. It is not passive if the damping needed for that would reflect too much. */
  grading(cells: number): { grading: Grading; isPassive: boolean } {
    if (!this.mayBind && !this.isThinBesideMetal(cells)) return { grading: this.stretch(cells), isPassive: true }
    const lines = this.lines(cells)
    const stretch = this.longestStretch(lines[0])
    const waves = this.obliqueWaves()
    const worstOf = (grading: Grading): number => worstReflection(lines[0], grading, waves)
    const trials = RISES.map((rise) => {
      const least = this.leastDamping(lines, stretch, rise)
      // Where no wave is oblique, the least rate wins.
      return { least, rise, cost: least > MOST_DAMPING ? Infinity : worstOf(damped(stretch, least, rise)) || least }
    })
    const { least, rise } = trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best))
    // At 45°, ten cells of the plain power law reflect up to 3 × 10⁻³.
    const allowed = Math.max(2 * worstOf(powerLaw({})), 3e-3 * Math.min(1, (10 / cells) ** 3), FAINT)
    let rate = Math.min(least * MARGIN, MOST_DAMPING)
    while (rate > LEAST_DAMPING && worstOf(damped(stretch, rate, rise)) > allowed) rate /= RAISE
    return { grading: damped(stretch, rate, rise), isPassive: rate >= least }
  }

  /** The frequencies at which waves are to be expected. */
  private get band(): readonly number[] {
    return (this.surroundings.band ?? [0, Infinity]).map((omega) => omega * this.crossing)
  }

  /** In an open box, a metal's higher multipoles radiate too little to outweigh the error of a thin layer. */
  private isThinBesideMetal(cells: number): boolean {
    return cells < THIN && !this.section.isClosed && this.surroundings.guidingIndex === Infinity
  }

  /** Whether only waves that meet the layers head-on are resolved. They are then absorbed just as on a line. */
  private get isLine(): boolean {
    return this.section.hasUniformWave && !(this.section.waveNumbers[0] <= SHORT_RANGE)
  }

  private stretch(cells: number): Grading {
    const { isClosed, hasUniformWave, waveNumbers } = this.section
    if (this.isLine || (isClosed && !this.mayBind)) return powerLaw({})
    return nearFieldGrading({
      cells,
      index: this.index,
      crossover: isClosed ? waveNumbers[0] : 1 / this.distance,
      lowestWave: hasUniformWave || this.surroundings.hasTransmissionLine ? this.band[0] : Infinity,
      fall: isClosed ? Math.max(0.5, 12 / cells) : 2.5,
    })
  }

  /** The largest real stretch that the band's shortest waves bear. It shortens a mode's tail, so less damping will do. */
  private longestStretch(line: Line): Grading {
    const stretch = this.stretch(line.cells)
    if (this.isLine) return stretch
    const index = this.surroundings.indices[1]
    const highest = Math.min(BEYOND_BAND * this.band[1], RESOLVED / index)
    const waves = [1, 0.7, 0.4].map((share): Wave => ({ omega: share * highest, k: 0, polarisation: 'TE' }))
    const worstOf = (grading: Grading): number => worstReflection({ ...line, index }, grading, waves)
    const allowed = Math.max(worstOf(powerLaw({})), (FAINT / 2) * Math.min(1, (10 / line.cells) ** 2))
    const candidates = STRETCHES.map(([size, power]) => stretched(stretch, size, orderFor(line.cells) + power))
    return candidates.find((candidate) => worstOf(candidate) <= allowed) ?? stretch
  }

  /** The lines of the lattice that must be passive. The first has the lowest index and the solver's own time error. */
  private lines(cells: number): Line[] {
    const { field, axis } = this
    const isLeapfrog = field.latticeFrequency(1 / field.clock.step) !== 1 / field.clock.step
    const walls = new Set(field.walls[axis.direction].filter((wall) => wall !== 'periodic'))
    const step = isLeapfrog ? field.clock.step / this.crossing : 0
    const shared = { cells, step, stencil: field.stencil, isStaggered: isStaggered(field, axis) }
    return [...new Set(this.surroundings.indices)].flatMap((index) =>
      [...walls].map((wall) => ({ ...shared, index, wall })),
    )
  }

  /** The waves within the band that meet the layers obliquely, at up to 45°. */
  private obliqueWaves(): Wave[] {
    const { isClosed, waveNumbers } = this.section
    const [index] = this.surroundings.indices
    const [low, high] = this.band
    return (isClosed ? waveNumbers : ladder(2 / this.distance, RESOLVED, 1.5)).flatMap((k) =>
      ladder(Math.max(low, (Math.SQRT2 * k) / index), Math.min(high, RESOLVED / index), 1.5).flatMap((omega) =>
        POLARISATIONS.map((polarisation) => ({ omega, k, polarisation })),
      ),
    )
  }

  /** The evanescent fields that a bound mode can have on a line, by their decay rate over the wave number in the medium. */
  private boundFields({ index }: Line): Wave[] {
    const { guidingIndex, hasMatter } = this.surroundings
    const { isClosed, waveNumbers } = this.section
    const steepest = hasMatter ? 1e3 : Math.min(1e3, Math.sqrt(Math.max(0, (guidingIndex / index) ** 2 - 1)))
    const sparse = waveNumbers.filter((_, n) => n < 4 || n % 3 === 0)
    const lowest = this.mayBind ? waveNumbers[0] : 2 / this.distance
    return (isClosed ? sparse : ladder(lowest, Math.max(2, lowest), 1.5)).flatMap((k) =>
      [...ladder(0.01, Math.min(3, steepest), 1.2), ...ladder(3, steepest, 1.8), steepest]
        .filter((decay) => decay > 0)
        .flatMap((decay) =>
          POLARISATIONS.map((polarisation) => ({ omega: k / (index * Math.hypot(1, decay)), k, polarisation })),
        ),
    )
  }

  /** The least rate at which a damping makes all lines passive. Above `MOST_DAMPING` if there is none. */
  private leastDamping(lines: readonly Line[], stretch: Grading, rise: Rise): number {
    const cases = lines.flatMap((line) => {
      const amplifies = gainTest(line)
      return this.boundFields(line).map((wave) => (grading: Grading) => amplifies(grading, wave))
    })
    let rate = LEAST_DAMPING
    // More damping can shift the phase of a field that was passive, so all must pass at one rate.
    for (let n = 0, passed = 0; passed < cases.length && rate <= MOST_DAMPING; ) {
      if (cases[n](damped(stretch, rate, rise))) [rate, passed] = [rate * RAISE, 0]
      else [n, passed] = [(n + 1) % cases.length, passed + 1]
    }
    return rate
  }
}
