/** Whether matter, in a geometry and at a coupling level, fits a field. */
import {
  AXIS_NAMES,
  DIRECTIONS,
  type FieldSystem,
  type MatterPort,
  NODES,
  refuse,
  requireInterior,
  SNAP,
  type Units,
} from '@psilux/core'
import type { Box } from '@psilux/kernels'
import type { CoupledMatter } from './coupled-matter.ts'

/** A narrower Gaussian, in cells, falls between the lattice's points. */
const LEAST_WIDTH = 0.7
/** A Gaussian keeps this many widths clear of absorbers. */
const CLEARANCE = 3

/** The lowest and the highest corner of each atom. Matter that repeats with the field may be offset against it. */
export function cornersOf(
  field: FieldSystem,
  { matter, geometry }: CoupledMatter,
  { periodic = [] }: MatterPort,
): number[][] {
  return geometry.places.flatMap((at) =>
    (['min', 'max'] as const).map((end) =>
      DIRECTIONS.map((d) => {
        const own = geometry.resolved ? matter.grid.axis(d) : undefined
        const wraps = own && periodic.includes(d) && field.walls[d][0] === 'periodic'
        return wraps ? (field.grid.axis(d)?.[end] ?? 0) : at[d] + (own?.[end] ?? 0)
      }),
    ),
  )
}

/** Throws unless the matter lies within the field's grid, and outside the absorbers added so far. */
export function requireRoom(field: FieldSystem, coupled: CoupledMatter, port: MatterPort): void {
  const { geometry, level, matter } = coupled
  // Like a medium, a filling ends at the walls and may run into absorbers.
  if (geometry.cells) return
  for (const at of geometry.places)
    field.grid.around(
      at.map((x, d) => field.grid.axis(d)?.min ?? x),
      NODES,
      'The matter',
    )
  requireInterior(field, cornersOf(field, coupled, port), 'The matter')
  for (const axis of field.grid.axes) {
    const { direction, cells, spacing } = axis
    if (level === 'minimal' && matter.grid.axis(direction)) continue
    const reach = CLEARANCE * (geometry.width ?? field.spread * spacing)
    const [lo, hi] = [field.interior.lo[direction], field.interior.hi[direction] - 1]
    const tails = geometry.places.flatMap((at) => [
      ...(lo > 0 ? [at[direction] - reach] : []),
      ...(hi < cells ? [at[direction] + reach] : []),
    ])
    field.grid.requireWithin(axis, tails, [lo, hi], "The Gaussian over which the matter's current is spread")
  }
}

/** The field's nodes round the matter. */
export function nodesRound(field: FieldSystem, coupled: CoupledMatter, port: MatterPort): Box {
  const corners = cornersOf(field, coupled, port)
  return field.grid.box((axis) => {
    const indices = corners.map((corner) => axis.indexAt(corner[axis.direction]))
    return [
      Math.floor(indices.reduce((a, b) => Math.min(a, b))),
      Math.ceil(indices.reduce((a, b) => Math.max(a, b))) + 1,
    ]
  })
}

function requireLevel(
  field: FieldSystem,
  { matter, geometry, level }: CoupledMatter,
  { periodic = [], moments = [], isUniform }: MatterPort,
): void {
  if (
    level !== 'electric-dipole' &&
    matter.grid.axes.length === 0 &&
    (level !== 'magnetic-dipole' || moments.length === 0)
  )
    refuse(
      `Matter without a grid has electric dipoles only, so it cannot be coupled at the ${level} level.`,
      "Use level: 'electric-dipole', or matter on a grid.",
      'unsupported',
    )
  if (level === 'minimal' && geometry.frames)
    refuse(
      "Minimal coupling conserves charge only if the matter's edges run along the field's, so it takes no orientation.",
      "Use a multipole level, or turn the matter's potential.",
    )
  if (level !== 'electric-dipole' && isUniform)
    refuse(
      `This matter has an electric dipole only, so it cannot be coupled at the ${level} level.`,
      "Use level: 'electric-dipole'.",
      'unsupported',
    )
  if (level === 'minimal' && !geometry.resolved)
    refuse(
      'A point has no extent over which minimal coupling could follow the field.',
      'Use a multipole level, or another geometry.',
      'unsupported',
    )
  for (const direction of level === 'electric-dipole' ? [] : periodic) {
    const [own, axis, name] = [matter.grid.axis(direction), field.grid.axis(direction), AXIS_NAMES[direction]]
    if (level !== 'minimal')
      refuse(
        `Matter that repeats along ${name} has no origin for multipoles beyond the electric dipole.`,
        "Use level: 'minimal'.",
        'unsupported',
      )
    if (!own || !axis) continue
    if (field.walls[direction][0] !== 'periodic' || Math.abs((own.max - own.min) / (axis.max - axis.min) - 1) > SNAP)
      refuse(
        `The matter repeats along ${name}, and the field does not with the same period.`,
        'Give both periodic walls, the same distance apart.',
        'unsupported',
      )
  }
}

function requireWidth(field: FieldSystem, { matter, geometry: { width }, level }: CoupledMatter, units: Units): void {
  if (width === undefined) return
  const thin = field.grid.axes.filter(({ direction }) => level !== 'minimal' || !matter.grid.axis(direction))
  if (thin.length === 0)
    refuse('The field resolves this matter along every axis, so "width" has no effect.', 'Leave it out.')
  const least = Math.max(field.spread, LEAST_WIDTH) * Math.max(...thin.map(({ spacing }) => spacing))
  if (width >= least * (1 - SNAP)) return
  refuse(
    `A width of ${units.format(width, 'length')} is too narrow for the field's lattice${field.spread > 0 ? ', and would radiate into its checkerboard waves' : ''}.`,
    `Give at least ${units.format(least, 'length')}, refine the field's grid, or leave "width" out.`,
  )
}

/** Throws unless all that is known during setup fits. */
export function requireFit(field: FieldSystem, coupled: CoupledMatter, port: MatterPort, units: Units): void {
  const { geometry, selfField, level } = coupled
  const sets = [...port.links, ...(port.moments ?? [])]
  if (sets.length === 0)
    refuse('The matter has nothing that a field could act on.', 'Give it "dipoles".', 'unsupported')
  const places = geometry.places.length
  const atoms = sets[0].box.hi[0]
  if (places > 1 && atoms !== places)
    refuse(
      `The geometry has ${places} places, and the matter ${atoms} initial state${atoms === 1 ? '' : 's'}.`,
      'Give "initial" a list, with one state for each place.',
    )
  if (geometry.shifts && !port.shiftLevels)
    refuse(
      level === 'electric-dipole'
        ? 'This matter does not say which of its levels a shift would raise.'
        : 'A shift of levels is not local, so only a field that is uniform across the atom can be gauged away from it.',
      level === 'electric-dipole'
        ? 'Give its port `shiftLevels`, or leave "shifts" out.'
        : "Use level: 'electric-dipole'.",
    )
  requireLevel(field, coupled, port)
  requireWidth(field, coupled, units)
  requireRoom(field, coupled, port)
  if (port.holdsCoulomb && (selfField === 'frozen-background' || selfField === 'hartree'))
    refuse(
      `This matter holds its own Coulomb field, which selfField: '${selfField}' would count again.`,
      "Use 'corrected', or 'none'.",
      'unsupported',
    )
  if (selfField === 'hartree' && level !== 'minimal')
    refuse(
      `At the ${level} level the field does not see where the charge is, so it cannot start as its Hartree field.`,
      "Use level: 'minimal', or selfField: 'frozen-background'.",
      'unsupported',
    )
}
