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
import { amplifies, type Line, reflection, type Wave } from './admittance.ts'
import { type CrossSection, crossSection, isStaggered, linedWalls } from './cross-section.ts'
import { damped, type Grading, nearFieldGrading, powerLaw } from './grading.ts'

/** The frequency, times the index, of a wave of ten cells. Reflection is judged up to it. */
const RESOLVED = 0.63
/** Matter's near field of a higher wave number ends within a cell or two. */
const SHORT_RANGE = 1
/** The damping is raised by this factor at a time, and by `MARGIN` at the end, for the fields between those tried. */
const [RAISE, MARGIN] = [1.25, 1.4]
const [LEAST_DAMPING, MOST_DAMPING] = [1e-9, 1]
/** The ratios of the damping at the wall to that at the face that are tried. */
const RISES = [1, 10, 100]
const POLARISATIONS = ['TE', 'TM'] as const

/** Numbers from `low` up to `high`, in a constant ratio. */
const ladder = (low: number, high: number, ratio: number): number[] =>
  Array.from(
    { length: Math.max(0, Math.floor(Math.log(high / low) / Math.log(ratio)) + 1) },
    (_, n) => low * ratio ** n,
  )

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
    const stretch = this.stretch(cells)
    if (!this.mayBind) return { grading: stretch, isPassive: true }
    const lines = this.lines(cells)
    const waves = this.travellingWaves()
    const worstOf = (grading: Grading): number =>
      waves.reduce((worst, wave) => Math.max(worst, reflection(lines[0], grading, wave)), 0)
    const [best] = RISES.map((rise) => {
      const rate = this.leastDamping(lines, stretch, rise)
      return { rate, rise, reflected: worstOf(damped(stretch, rate, rise)) }
    }).sort(
      (a, b) =>
        Number(a.rate > MOST_DAMPING) - Number(b.rate > MOST_DAMPING) || a.reflected - b.reflected || a.rate - b.rate,
    )
    // At 45°, ten cells of the plain power law reflect up to 3 × 10⁻³. Thicker layers are held to −70 dB.
    const allowed = Math.max(2 * worstOf(powerLaw({})), 3e-3 * Math.min(1, (10 / cells) ** 3), 3e-4)
    let rate = Math.min(best.rate, MOST_DAMPING)
    while (rate > LEAST_DAMPING && worstOf(damped(stretch, rate, best.rise)) > allowed) rate /= RAISE
    return { grading: damped(stretch, rate, best.rise), isPassive: rate === best.rate }
  }

  /** The frequencies at which waves are to be expected. */
  private get band(): readonly number[] {
    return (this.surroundings.band ?? [0, Infinity]).map((omega) => omega * this.crossing)
  }

  private stretch(cells: number): Grading {
    const { isClosed, hasUniformWave, waveNumbers } = this.section
    // Where all that arrives is resolved travelling waves, there is no near field to make room for.
    if (isClosed && (!this.mayBind || (hasUniformWave && waveNumbers[0] > SHORT_RANGE))) return powerLaw({})
    return nearFieldGrading({
      cells,
      index: this.index,
      crossover: isClosed ? waveNumbers[0] : 1 / this.distance,
      lowestWave: hasUniformWave || this.surroundings.hasTransmissionLine ? this.band[0] : Infinity,
      fall: isClosed ? Math.max(0.5, 12 / cells) : 2.5,
    })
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
  private travellingWaves(): Wave[] {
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
    return (isClosed ? sparse : ladder(waveNumbers[0], Math.max(2, waveNumbers[0]), 1.5)).flatMap((k) =>
      [...ladder(0.01, Math.min(3, steepest), 1.2), ...ladder(3, steepest, 1.8), steepest]
        .filter((decay) => decay > 0)
        .flatMap((decay) =>
          POLARISATIONS.map((polarisation) => ({ omega: k / (index * Math.hypot(1, decay)), k, polarisation })),
        ),
    )
  }

  /** The least rate at which a damping makes all lines passive. Above `MOST_DAMPING` if there is none. */
  private leastDamping(lines: readonly Line[], stretch: Grading, rise: number): number {
    const cases = lines.flatMap((line) => this.boundFields(line).map((wave) => ({ line, wave })))
    let rate = LEAST_DAMPING
    // More damping can shift the phase of a field that was passive, so all must pass at one rate.
    for (let n = 0, passed = 0; passed < cases.length && rate <= MOST_DAMPING; ) {
      if (amplifies(cases[n].line, damped(stretch, rate, rise), cases[n].wave)) [rate, passed] = [rate * RAISE, 0]
      else [n, passed] = [(n + 1) % cases.length, passed + 1]
    }
    return rate * MARGIN
  }
}
