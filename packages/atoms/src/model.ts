import { type Output, refuse, type Units } from '@psilux/core'
import type { partialWaveShape } from './options.ts'
import type { Mesh } from './radial/element-basis.ts'

/** The atomic units, in those of the simulation. */
export type Scales = Readonly<Record<'length' | 'energy' | 'time' | 'momentum' | 'charge', number>>

/** The options once checked, in the simulation's units. */
export type Settings = Output<ReturnType<typeof partialWaveShape>> & {
  readonly electrons: 1 | 2
  readonly maxTotalL?: number
  /** For a run that began on the plain basis: a point nucleus's potential is tapered too, and no core is looked for. */
  readonly isEarlier?: boolean
  readonly repulsion?: boolean | ((distance: number) => number)
}

/** What stands for the options that are left out, in atomic units. */
export interface BasisSize {
  readonly radius: number
  /** That of one electron. */
  readonly maxL: number
  /** The elements resolve this momentum, besides those of the bound electron or of `maxEnergy`. */
  readonly momentum: number
}

/** That for weak light. */
export const PLAIN: BasisSize = { radius: 20, maxL: 3, momentum: 0 }

/** An atom with every default filled in, in atomic units. */
export interface Model {
  readonly units: Units
  readonly scales: Scales
  readonly electrons: 1 | 2
  readonly isLine: boolean
  readonly directions: readonly number[]
  readonly maxL: number
  readonly maxTotalL: number
  readonly mesh: Mesh
  /** The highest momentum that all elements resolve. */
  readonly heldMomentum: number
  /** The charge that an electron feels beyond the radius. */
  readonly tailCharge: number
  /** Tapered, unless it is a point nucleus's on one electron. */
  readonly potential: (r: number) => number
  /** True for Coulomb's, in multipoles. Not tapered. */
  readonly repulsion: boolean | ((distance: number) => number)
  /** 1 − 3s² + 2s³, from 1 to 0. */
  readonly taper: (r: number) => number
  /** Its width, if there is one and the user has not chosen it. */
  readonly defaultTaper?: number
  readonly photoelectrons?: { readonly maxMomentum: number; readonly points: number }
}

/** The phase kh that an element can hold per interval between its nodes: by default, and before a warning. */
const PHASE = { preferred: 8 / 7, most: 1.7 }
/** For a given potential: where its charge is read, the first element times that charge, and the largest first element. */
const CORE = { probe: 0.01, shell: 5, plain: 2 }
const MOST_NODES = 3000

function scalesOf({ hbar, epsilon0, electronMass, elementaryCharge: charge }: Units): Scales {
  const length = (4 * Math.PI * epsilon0 * (hbar / charge) ** 2) / electronMass
  const energy = (hbar / length) ** 2 / electronMass
  return { length, energy, time: hbar / energy, momentum: hbar / length, charge }
}

/** Elements that double from a first size up to the largest, and then share the rest equally. */
function graded(first: number, largest: number, radius: number): number[] {
  const edges = [0]
  let reach = 0
  for (let size = first; size < largest && reach + 2 * size <= radius; size *= 2) {
    reach += size
    edges.push(reach)
  }
  const count = Math.ceil((radius - reach) / largest - 1e-9)
  if (count > MOST_NODES) refuse(`The radius takes ${count} elements.`, 'Use a smaller radius or larger elements.')
  for (let n = 1; n < count; n++) edges.push(reach + ((radius - reach) * n) / count)
  return [...edges, radius]
}

/** The element at the nucleus holds the 1s shell. That of a given potential follows from the charge that it shows there. */
function firstElement(
  { potential, electrons, dimensions, isEarlier }: Settings,
  charge: number,
  scales: Scales,
): number {
  if (!potential) return (electrons === 2 ? 3 : 4) / charge
  const bare = dimensions === 1 || isEarlier ? 0 : (-CORE.probe * potential(CORE.probe * scales.length)) / scales.energy
  return bare > CORE.shell / CORE.plain && bare < Infinity ? CORE.shell / bare : CORE.plain
}

function meshOf(settings: Settings, radius: number, charge: number, momentum: number, scales: Scales): Mesh {
  const { elements, absorber } = settings
  const bohr = scales.length
  const { size, nodes } = elements
  if (size && elements.edges) refuse('The elements have both "size" and "edges".', 'Give only one of them.')
  const largest = size ? size / bohr : Math.min(5 / Math.min(1, charge), (PHASE.preferred * (nodes[0] - 1)) / momentum)
  const edges = elements.edges
    ? [0, ...elements.edges.map((edge) => edge / bohr), radius]
    : graded(firstElement(settings, charge, scales), largest, radius)
  if (!edges.every((edge, n) => n === 0 || edge > edges[n - 1]))
    refuse(
      'The edges of the elements do not ascend to the radius.',
      'Give only those between 0 and the radius, in order.',
    )
  if (nodes.length !== 1 && (!elements.edges || nodes.length !== edges.length - 1))
    refuse(`There are ${nodes.length} counts of nodes.`, 'Give one for all elements or, with "edges", one for each.')
  const counts = edges.slice(1).map((_, n) => nodes[n] ?? nodes[0])
  const total = counts.reduce((sum, count) => sum + count - 1, 0)
  if (total > MOST_NODES)
    refuse(`The basis has ${total} nodes, and can have ${MOST_NODES}.`, 'Use a smaller radius or larger elements.')
  const decay = absorber.length ? bohr / absorber.length : momentum / 4
  return { edges, nodes: counts, absorber: { nodes: absorber.nodes, angle: absorber.angle, decay } }
}

function requireConsistent(settings: Settings): void {
  const { dimensions, nuclearCharge: charge, potential, along, electrons, repulsion } = settings
  if (charge && potential) refuse('The atom has both "nuclearCharge" and "potential".', 'Give only one of them.')
  if (dimensions === 3) {
    if (typeof repulsion === 'function')
      refuse("In 3D the repulsion is Coulomb's.", 'Give true or false, or use dimensions: 1.', 'unsupported')
    return
  }
  if (!potential)
    refuse('A line has no point nucleus.', 'Give a "potential", such as (x) => -1 / Math.sqrt(2 + x * x).')
  if (electrons === 2 && repulsion !== false && typeof repulsion !== 'function')
    refuse("A line has no Coulomb's repulsion.", 'Give "repulsion" as a function of the distance, or as false.')
  if (along.length > 1) refuse('A line lies along one axis.', 'Give "along" one of x, y and z.')
  for (const name of ['maxL', 'maxTotalL'] as const)
    if (settings[name] !== undefined) refuse('A line has no partial waves.', `Leave "${name}" out.`)
}

export function modelOf(settings: Settings, units: Units, size: BasisSize = PLAIN): Model {
  requireConsistent(settings)
  const { electrons, nuclearCharge: charge = settings.potential ? 1 : electrons, photoelectrons } = settings
  const scales = scalesOf(units)
  const isLine = settings.dimensions === 1
  const radius = settings.radius ? settings.radius / scales.length : size.radius
  const width = settings.taper ? settings.taper / scales.length : radius / 5
  if (width >= radius) refuse('The taper is as wide as the radius.', 'Give a narrower one, such as a fifth of it.')
  const taper = (r: number): number => {
    const s = Math.min(1, Math.max(0, 1 + (Math.abs(r) - radius) / width))
    return 1 - s * s * (3 - 2 * s)
  }
  const inAtomicUnits =
    (name: string, given: (r: number) => number) =>
    (r: number): number => {
      const value = given(r * scales.length)
      if (Number.isFinite(value)) return value / scales.energy
      const place = units.format(r * scales.length, 'length')
      return refuse(`The ${name} is ${value} at ${place}.`, 'Return a finite number, and soften any singularity.')
    }
  const bare = settings.potential ? inAtomicUnits('potential', settings.potential) : (r: number): number => -charge / r
  // A taper reflects slow electrons, so it is for potentials whose waves beyond the radius are not known.
  const keepsTail = electrons === 1 && !settings.potential && !settings.taper && !settings.isEarlier
  const maxMomentum = photoelectrons && Math.sqrt((2 * photoelectrons.maxEnergy) / scales.energy)
  const mesh = meshOf(settings, radius, charge, Math.max(maxMomentum ?? 1.5 * charge, size.momentum), scales)
  const held = Math.min(
    ...mesh.nodes.map((count, n) => (PHASE.most * (count - 1)) / (mesh.edges[n + 1] - mesh.edges[n])),
  )
  const { maxL = isLine ? 0 : size.maxL, maxTotalL = maxL, repulsion = electrons === 2 } = settings
  if (maxTotalL > 2 * maxL) refuse(`Two waves up to ${maxL} cannot add up to ${maxTotalL}.`, 'Lower "maxTotalL".')
  return {
    units,
    scales,
    electrons,
    isLine,
    directions: settings.along,
    maxL,
    maxTotalL,
    mesh,
    heldMomentum: held,
    taper,
    defaultTaper: keepsTail || settings.taper ? undefined : width,
    tailCharge: keepsTail ? charge : 0,
    potential: keepsTail ? bare : (r) => (Math.abs(r) < radius ? taper(r) * bare(r) : 0),
    repulsion: typeof repulsion === 'function' ? inAtomicUnits('repulsion', repulsion) : repulsion,
    photoelectrons: maxMomentum
      ? { maxMomentum, points: photoelectrons?.points ?? (electrons === 2 ? 40 : 200) }
      : undefined,
  }
}
