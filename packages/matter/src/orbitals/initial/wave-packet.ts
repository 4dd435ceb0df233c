import { type Axis, brief, type ComplexNumber, type Position, refuse } from '@psilux/core'
import { type ComplexView, forEachCell, withRange } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { Motion } from '../kinetic/kinetic.ts'
import type { Space } from '../space.ts'
import type { Wavefunction } from './initial-state.ts'

/** The most that may be lost at a wall, relative to the peak amplitude: a thousandth of the density. */
const CUT_OFF = 0.03
/** The share of a cell over which the wave function's own slope is taken. */
const NUDGE = 1e-4
/** A kinetic energy that the stencil gets wrong by more than this share earns a warning. */
const DISPERSION = 0.1

type Values = (position: Position) => ComplexNumber

function requireWhole(values: Values, peak: number, axis: Axis, space: Space): void {
  const walls = space.walls(axis)
  if (walls === 'neumann') return
  forEachCell(withRange(space.nodes, axis.direction, 0, 1), (index) => {
    const ends = [axis.min, axis.max].map((end) => ({ ...space.grid.position(index), [axis.name]: end }))
    const [low, high] = ends.map(values)
    const lost =
      walls === 'periodic'
        ? complex.modulus(complex.minus(high, low))
        : Math.max(complex.modulus(low), complex.modulus(high))
    if (!(lost > CUT_OFF * peak)) return
    refuse(
      `The initial wave function is cut off by the box: it jumps by ${brief((100 * lost) / peak, 2)}% of its peak at ${space.format(ends[Number(complex.modulus(high) > complex.modulus(low))])}.`,
      'Enlarge the grid or move the packet; if that is meant, set rough: true.',
    )
  })
}

/** Samples cannot tell a wave from its alias, so the wavenumbers come from the function's slope between them. */
function requireResolved(values: Values, axis: Axis, { space, operator }: Motion): void {
  const { direction, name } = axis
  let [norm, first, second] = [0, 0, 0]
  forEachCell(space.nodes, (index) => {
    const position = space.grid.position(index)
    const here = values(position)
    const change = complex.minus(values({ ...position, [name]: axis.coordinate(index[direction] + NUDGE) }), here)
    const share = space.shareAt(index)
    norm += share * complex.modulus(here) ** 2
    first += (share * complex.times(complex.conjugate(here), change)[1]) / NUDGE
    second += share * (complex.modulus(change) / NUDGE) ** 2
  })
  const [mean, rms] = [Math.abs(first / norm), Math.sqrt(second / norm)]
  const spread = Math.sqrt(Math.max(0, rms ** 2 - mean ** 2))
  const reach = mean > spread ? mean + 3 * spread : rms
  if (reach >= Math.PI) {
    refuse(
      `The initial wave function's momenta along ${name} reach ${brief(reach / Math.PI, 3)} times the grid's largest, πħ/Δ.`,
      `Make the spacing several times finer than ${space.context.units.format((axis.spacing * Math.PI) / reach, 'length')}; for a spike or noise, set rough: true.`,
    )
  }
  const error = 1 - operator.symbol(rms) / rms ** 2
  if (!(error > DISPERSION)) return
  space.context.warn(
    `The ${operator.summary} gets the initial kinetic energy along ${name} wrong by about ${brief(100 * error, 2)}%. Refine the grid, or raise the order.`,
  )
}

/**
 * Writes a user's function into one orbital, normalised. `spinor` gives its share on each electronic level at a node.
 * Unless it is `rough`, it must fit the box and the spacing.
 */
export function placePacket(
  orbital: ComplexView,
  { wavefunction, rough }: { readonly wavefunction: Wavefunction; readonly rough?: boolean },
  spinor: (index: readonly number[]) => readonly number[],
  motion: Motion,
): void {
  const { space } = motion
  const { grid } = space
  const values: Values = (position) => complex.of(wavefunction(position))
  let [norm, peak] = [0, 0]
  forEachCell(space.nodes, (index) => {
    const position = grid.position(index)
    const [re, im] = values(position)
    if (!(Number.isFinite(re) && Number.isFinite(im))) {
      refuse(
        `The initial wave function is ${wavefunction(position)} at ${space.format(position)}.`,
        'Return a finite number or [re, im].',
      )
    }
    const share = space.shareAt(index)
    for (const [level, amplitude] of spinor(index).entries()) {
      orbital.re.put([level, ...index], re * amplitude * Math.sqrt(share))
      orbital.im.put([level, ...index], im * amplitude * Math.sqrt(share))
    }
    norm += (re * re + im * im) * share * grid.cellVolume
    peak = Math.max(peak, Math.hypot(re, im))
  })
  if (!(norm > 1e-280 && norm < Infinity)) {
    refuse(
      `The initial wave function has norm ${norm} on the grid.`,
      "Check its centre and width, in the simulation's units.",
    )
  }
  for (const axis of rough ? [] : grid.axes) {
    requireWhole(values, peak, axis, space)
    requireResolved(values, axis, motion)
  }
  for (const part of [orbital.re, orbital.im])
    part.fill((index) => part.at(index) / Math.sqrt(norm), part.held(space.box))
}
