/**
 * The far field of what lies within a closed surface, from the equivalent currents J = n×H and M = E×n on it:
 *
 *     E → ik g(r) (Z N⊥ − r̂×L),   N = ∮ J exp(−ik r̂·r′) dS′,   L likewise from M,
 *
 * with g = exp(ikr)/4πr in three dimensions, and exp(ikr + iπ/4)/√(8πkr) in two.
 */

import {
  type ComplexNumber,
  DIRECTIONS,
  type FieldSystem,
  type PlainMedium,
  parseOptions,
  refuse,
  type Units,
} from '@psilux/core'
import type { Box } from '@psilux/kernels'
import { complex, dot } from '@psilux/numerics'
import { added, cross, type Direction, type Vector } from '../geometry/vectors.ts'
import { mediumOn } from '../sources/huygens-surface.ts'
import { isClearOutside } from '../sources/incident-wave.ts'
import type { Values } from './running-transform.ts'
import { acrossNode, type Surface } from './surface.ts'

/** The largest box whose fields can be read without reaching into the absorbers. */
export function outermostSurface(field: FieldSystem): Box {
  const { grid, interior } = field
  const margin = Math.max(1, -acrossNode(field, field.magneticStagger(1)[0])[0].by)
  return grid.box(({ direction }) => [interior.lo[direction] + margin, interior.hi[direction] - margin])
}

/** A surface is small while its diagonal times the wave number is below this. Few multipoles then radiate. */
const SMALL = 4
const RINGS = 8

/** Directions and weights that integrate over a circle, or over a sphere by Fejér's rule. */
function everyWay(directions: readonly number[]): { way: Vector; weight: number }[] {
  const turns = Array.from({ length: 2 * RINGS }, (_, n) => (Math.PI * n) / RINGS)
  const isFlat = directions.length === 2
  return (isFlat ? [Math.PI / 2] : turns.slice(0, RINGS).map((turn) => turn + Math.PI / (2 * RINGS))).flatMap(
    (polar) => {
      let band = 2 / RINGS
      for (let m = 1; m <= RINGS / 2; m++) band -= (4 * Math.cos(2 * m * polar)) / (RINGS * (4 * m * m - 1))
      return turns.map((turn) => {
        const parts = [Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn), Math.cos(polar)]
        return {
          way: DIRECTIONS.map((d) => parts[directions.indexOf(d)] ?? 0),
          weight: ((isFlat ? 1 : band) * Math.PI) / RINGS,
        }
      })
    },
  )
}

/** exp(ikx) at some coordinates. */
const phasesOf = (coordinates: readonly number[], k: number): Values => ({
  re: new Float64Array(coordinates.map((x) => Math.cos(k * x))),
  im: new Float64Array(coordinates.map((x) => Math.sin(k * x))),
})

/** Sums values times phases over their last axis. A plane wave is a product of one factor for each axis. */
function sumAlongRows(values: Values, phases: Values): Values {
  const { length } = phases.re
  const rows = values.re.length / length
  const [re, im] = [new Float64Array(rows), new Float64Array(rows)]
  for (let row = 0, n = 0; row < rows; row++) {
    let [real, imaginary] = [0, 0]
    for (let place = 0; place < length; place++, n++) {
      real += values.re[n] * phases.re[place] - values.im[n] * phases.im[place]
      imaginary += values.re[n] * phases.im[place] + values.im[n] * phases.re[place]
    }
    re[row] = real
    im[row] = imaginary
  }
  return { re, im }
}

export class Radiation {
  private readonly medium: PlainMedium
  private readonly impedance: number

  constructor(
    private readonly field: FieldSystem,
    private readonly surface: Surface,
    private readonly angularFrequencies: readonly number[],
    private readonly units: Units,
  ) {
    const { grid, interior } = field
    const { lo, hi } = surface.nodes
    if (grid.axes.length === 1) refuse('On a 1D grid waves do not spread.', 'Measure them with flux().', 'unsupported')
    const walled = grid.axes.find(({ direction: d, cells }) => interior.lo[d] === 0 || interior.hi[d] > cells)
    if (walled)
      refuse(
        `Waves cannot leave along ${walled.name}, so there is no far field.`,
        'Absorb them at every wall.',
        'unsupported',
      )
    if (grid.axes.some(({ direction }) => hi[direction] - lo[direction] < 2))
      refuse('The surface is not closed.', 'Give a range along each axis.')
    const enclosure = DIRECTIONS.map((d) => [lo[d], hi[d] - 1] as const)
    const remedy = 'Make it enclose every body, or enlarge the grid.'
    this.medium = mediumOn(field, enclosure, 'The monitor’s surface', remedy)
    this.impedance = units.mu0 * units.c * Math.sqrt(this.medium.mu / this.medium.epsilon)
    if (!isClearOutside(field, enclosure)) refuse('A body lies outside the monitor’s surface.', remedy)
  }

  /** Directions as a user gives them, as unit vectors within the grid's axes. */
  directions(given: readonly Direction[]): Vector[] {
    const { directions } = parseOptions(
      (kit) => ({ directions: kit.z.array(kit.direction()) }),
      { directions: given },
      this.units,
    )
    if (directions.some((way) => DIRECTIONS.some((d) => Math.abs(way[d]) > 1e-12 && !this.field.grid.axis(d)))) {
      refuse('A direction leaves the plane of the grid.', 'Give it components along the grid’s axes only.')
    }
    return directions
  }

  /** For each direction, the components of E times r exp(−ikr), or √r exp(−ikr) in two dimensions. */
  amplitudes(frequency: number, directions: readonly Vector[]): ComplexNumber[][] {
    const k = this.waveNumber(frequency)
    const zeros = (): number[][] => [
      [0, 0, 0],
      [0, 0, 0],
    ]
    const sums = directions.map(() => ({ N: zeros(), L: zeros() }))
    for (const { e, h, coordinates, areas, electric, magnetic } of this.surface.sheets) {
      const [currents, magneticCurrents] = [magnetic, electric].map((sums) => {
        const { re, im } = sums.read(frequency)
        return { re: re.map((value, n) => -areas[n] * value), im: im.map((value, n) => -areas[n] * value) }
      })
      for (const [n, { N, L }] of sums.entries()) {
        const phases = coordinates.map((along, d) => phasesOf(along, -k * directions[n][d]))
        const [J, M] = [currents, magneticCurrents].map((values) => phases.reduceRight(sumAlongRows, values))
        N[0][e] += J.re[0]
        N[1][e] += J.im[0]
        L[0][h] += M.re[0]
        L[1][h] += M.im[0]
      }
    }
    const factor =
      this.field.grid.axes.length === 3
        ? complex.polar(k / (4 * Math.PI), Math.PI / 2)
        : complex.polar(Math.sqrt(k / (8 * Math.PI)), 0.75 * Math.PI)
    return sums.map(({ N, L }, n) => {
      const way = directions[n]
      const [re, im] = [0, 1].map((part) =>
        added(
          added(N[part], way, -dot(N[part], way)).map((value) => value * this.impedance),
          cross(way, L[part]),
          -1,
        ),
      )
      return DIRECTIONS.map((d) => complex.times(factor, [re[d], im[d]]))
    })
  }

  /**
   * The energy per frequency that reaches infinity. Round a body far smaller than the wavelength, the flux is a small
   * remainder of a large near field, and the least flaw of the absorbers spoils it. There the far field is summed instead.
   */
  total(frequency: number): number {
    const { axes } = this.field.grid
    const { lo, hi } = this.surface.nodes
    const diagonal = Math.hypot(...axes.map(({ direction: d, spacing }) => (hi[d] - 1 - lo[d]) * spacing))
    if (this.waveNumber(frequency) * diagonal > SMALL) return this.surface.flux(frequency)
    const rays = everyWay(axes.map(({ direction }) => direction))
    return this.intensities(
      frequency,
      rays.map(({ way }) => way),
    ).reduce((sum, value, n) => sum + value * rays[n].weight, 0)
  }

  /** For each direction, the energy per frequency and solid angle, or per angle in two dimensions. */
  intensities(frequency: number, directions: readonly Vector[]): number[] {
    return this.amplitudes(frequency, directions).map(
      (vector) => (2 * Math.hypot(...vector.flat()) ** 2) / this.impedance,
    )
  }

  private waveNumber(frequency: number): number {
    return (this.angularFrequencies[frequency] * Math.sqrt(this.medium.epsilon * this.medium.mu)) / this.units.c
  }
}
