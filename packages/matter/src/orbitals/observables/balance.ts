/**
 * What leapfrog conserves exactly in any box of nodes (Bekmambetova and Triverio 2023). With the nodes' volumes W, the
 * box's own Hamiltonian H, I⁻ = Iⁿ⁻½ and changes Δ over one step,
 *
 *     Pⁿ = RWR + I⁻WI⁻ − (Δt/ħ)I⁻HR,   Eⁿ = RHR + I⁻HI⁻ + (ħ/Δt)ΔRⁿ⁻½ W ΔIⁿ.
 *
 * The box's equations of motion replace HR and HI⁻ by those changes and by b = (ħ²/2m) area × ∂ψ/∂n on its faces. Between
 * joined boxes the two half cells add up to an ordinary one, and b is then the central difference.
 */
import { type Axis, orbitalsOf, refuse } from '@psilux/core'
import { type Box, forEachCell, kernel, withRange } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { LeapfrogStepper, Staggered } from '../../propagators/leapfrog.ts'
import { type BoxFace, faceOf } from '../terms/sources.ts'
import type { WaveSystem } from '../wave-system.ts'
import { coverage, type Extent, extentsOf, type Region } from './region.ts'
import { summed } from './sums.ts'

/** What left a box through one face per time, during the last step. */
export interface FaceFlow {
  /** Of probability. */
  readonly current: number
  /** Of energy. */
  readonly power: number
}

/** The contents of a box. Over each step they fall by exactly the step times the sum of the flows. */
export interface Balance {
  /** It differs from ∫|ψ|² at second order in the step. */
  readonly probability: number
  /** Likewise. */
  readonly energy: number
  /** Each face that is open or lies within the grid. */
  readonly faces: Readonly<Partial<Record<BoxFace, FaceFlow>>>
}

/** Rⁿ, Iⁿ⁻½, Rⁿ⁻¹ and Iⁿ⁻³ᐟ², or their slopes. */
type Levels = readonly number[]

interface Face {
  readonly axis: Axis
  readonly side: number
  readonly node: number
}

const ON_NODE = 1e-6

/** The faces that cut the grid. */
function cutsOf({ axis, ends }: Extent, { space, settings }: WaveSystem): Face[] {
  const isPeriodic = space.walls(axis) === 'periodic'
  return ends.flatMap((end, n) => {
    const place = end === null ? n * axis.cells : (end - axis.min) / axis.spacing
    const node = Math.round(place)
    const isWall = n === 0 ? place < ON_NODE : place > axis.cells - ON_NODE
    if (isWall && !isPeriodic) return []
    if (settings.kinetic.weights?.length !== 2 || !axis.isUniform)
      refuse(
        'A part of the grid has a balance only with the three-point stencil on uniform axes.',
        'Leave the region out, or use flux().',
        'unsupported',
      )
    if (Math.abs(place - node) > ON_NODE || node <= 0 || node >= axis.cells)
      refuse(`A face of the region along ${axis.name} is not on an inner node.`, 'Move it to one.', 'unsupported')
    return [{ axis, side: 2 * n - 1, node }]
  })
}

/** Calls `visit` at each point of a face with the levels of ψ there, and those of b. */
function walk(
  face: Face,
  cuts: readonly Face[],
  system: WaveSystem,
  { state, last }: Staggered,
  visit: (psi: Levels, b: Levels) => void,
): void {
  const { space, settings, clock, grid, occupations } = system
  const { axis, side, node } = face
  const slope = node === (side < 0 ? 0 : axis.cells) ? settings.openFaces?.[faceOf(axis, side)] : undefined
  const across = cuts.filter((cut) => cut.axis !== axis)
  const clip = (box: Box, { axis: { direction }, side: end, node: at }: Face): Box =>
    withRange(box, direction, end < 0 ? at : box.lo[direction], end < 0 ? box.hi[direction] : at + 1)
  const scale = (side * space.context.units.hbar ** 2 * grid.cellVolume) / (2 * settings.mass * axis.spacing)
  forEachCell(withRange(across.reduce(clip, space.nodes), axis.direction, node, node + 1), (index) => {
    const edges = across.filter((cut) => cut.node === index[cut.axis.direction]).length
    const area = space.shareAt(index) / space.share(axis, node) / 2 ** edges
    for (let row = 0; row < orbitalsOf(state) * space.components; row++) {
      const orbital = Math.floor(row / space.components)
      const levels = (by: number): Levels => {
        const place = index.with(axis.direction, node + by)
        const at = state.re.positionOf([orbital, row % space.components, ...place])
        const [r, i] = [state.re.data[at], state.im.data[at]]
        return [r, i, r - last.re.data[at], i - last.im.data[at]].map(
          (value) => value / Math.sqrt(space.shareAt(place)),
        )
      }
      const [ahead, behind] = slope ? [[], []] : [levels(1), levels(-1)]
      const slopes = [0, 1, 2, 3].map((n) =>
        slope
          ? complex.of(slope(grid.position(index), clock.time - (n * clock.step) / 2))[n % 2]
          : (ahead[n] - behind[n]) / (2 * axis.spacing),
      )
      visit(
        levels(0),
        slopes.map((value) => value * scale * area * occupations[orbital]),
      )
    }
  })
}

function staggeredOf({ evolution, settings }: WaveSystem): Staggered {
  const { stepper, hamiltonian, isMasked } = evolution
  if (!('staggered' in stepper))
    refuse(
      'Only second-order leapfrog keeps an exact balance of boxes.',
      'Use leapfrog(), or measure probability() and flux().',
      'unsupported',
    )
  const reason =
    hamiltonian.lacks.static ?? (isMasked ? 'a mask damps it' : settings.source?.[0] && 'a source feeds it')
  if (reason)
    refuse(
      `The wave function has no exact balance, since ${reason}.`,
      'Measure probability() and flux().',
      'unsupported',
    )
  return (stepper as LeapfrogStepper).staggered()
}

export function balance(system: WaveSystem, region: Region | undefined): () => Balance {
  const { space, grid, clock, settings } = system
  const { engine, units } = space.context
  const staggered = staggeredOf(system)
  const { state, last, next } = staggered
  const extents = extentsOf(region, space)
  const cuts = extents.flatMap((extent) => cutsOf(extent, system))
  const open = grid.axes
    .flatMap((axis) => [-1, 1].map((side) => ({ axis, side, node: side < 0 ? 0 : axis.cells })))
    .filter(
      ({ axis, side }) =>
        settings.openFaces?.[faceOf(axis, side)] && !cuts.some((cut) => cut.axis === axis && cut.side === side),
    )
  const weight = coverage(extents, space).times(space.occupation).times(grid.cellVolume)
  const volume = summed(
    engine,
    (use) => [kernel(space.blockBox(state), use(state))],
    ({ re, im }) =>
      [re.times(re).plus(im.times(im.plus(next))), im.times(last.re).minus(re.minus(last.re).times(next))].map((sum) =>
        sum.times(weight),
      ),
  )
  return () => {
    const { step, time } = clock
    staggered.update(time)
    const sums = volume()
    let [probability, energy] = [sums[0], (units.hbar * sums[1]) / step]
    const faces: Partial<Record<BoxFace, FaceFlow>> = {}
    for (const face of [...cuts, ...open]) {
      let [current, power] = [0, 0]
      walk(face, cuts, system, staggered, (psi, b) => {
        probability -= (step * psi[1] * b[0]) / units.hbar
        energy += psi[0] * b[0] + psi[1] * b[1]
        current += ((psi[0] + psi[2]) * b[1] - (psi[1] + psi[3]) * b[2]) / units.hbar
        power -= ((psi[0] - psi[2]) * (b[0] + b[2]) + (psi[1] - psi[3]) * (b[1] + b[3])) / step
      })
      faces[faceOf(face.axis, face.side)] = { current, power }
    }
    return { probability, energy, faces }
  }
}
