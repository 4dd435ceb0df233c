/**
 * What feeds a wave function: sources in the volume, and open faces. A given outward slope on a Neumann wall enters the
 * wall's half cell as the source (iħ/2m)(∂ψ/∂n)/width (Bekmambetova and Triverio 2023).
 */
import {
  AXIS_NAMES,
  type Axis,
  type AxisName,
  type ComplexNumber,
  type OptionKit,
  type Position,
  PsiluxError,
  refuse,
  type Schema,
  type Span,
  type WaveSource,
} from '@psilux/core'
import { Complex, type ComplexView, forEachCell, withRange } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { type TimeWindow, windowShape } from '../../evolution/modulation.ts'
import type { Wavefunction } from '../initial/initial-state.ts'
import type { Motion } from '../kinetic/kinetic.ts'

/** A term of fixed shape in ∂ψ/∂t. */
export interface VolumeSource extends TimeWindow {
  /** The source at unit amplitude, real or as `[re, im]`. */
  readonly shape: Wavefunction
  /** Its factor at a time, likewise. */
  readonly amplitude: (time: number) => number | ComplexNumber
  /** With coupled levels: the row that it feeds. Default: 0. */
  readonly diabatic?: number
}

/** The low or the high end of a box along an axis. */
export type BoxFace = `${'-' | '+'}${AxisName}`

/** For some Neumann walls, the derivative of ψ along the wall's axis, real or as `[re, im]`. */
export type OpenFaces = Readonly<Partial<Record<BoxFace, (position: Position, time: number) => number | ComplexNumber>>>

/** A volume source once checked. */
export type CheckedSource = Span & Required<Pick<VolumeSource, 'shape' | 'amplitude' | 'diabatic'>>

export const faceOf = ({ name }: Axis, side: number): BoxFace => `${side < 0 ? '-' : '+'}${name}`

export const sourceSchema = (kit: OptionKit): Schema<CheckedSource> =>
  kit.object({
    shape: kit.callback<Wavefunction>(),
    amplitude: kit.callback<VolumeSource['amplitude']>(),
    diabatic: kit.z.int().min(0).default(0),
    ...windowShape(kit),
  })

export function openFacesSchema({ object, callback }: OptionKit): Schema<OpenFaces> {
  const faces = AXIS_NAMES.flatMap((name) => [`-${name}`, `+${name}`])
  return object(Object.fromEntries(faces.map((face) => [face, callback().optional()])))
}

/** A node of an open face, and the source on it per unit of slope, over i. */
interface Opening {
  readonly slope: NonNullable<OpenFaces[BoxFace]>
  readonly position: Position
  readonly at: number
  readonly weight: number
}

export class Sources implements WaveSource {
  readonly value: Complex
  private readonly amplitudes: ComplexView
  private readonly openings: readonly Opening[]
  private readonly inflow: ComplexView | undefined

  constructor(
    private readonly motion: Motion,
    private readonly volumes: readonly CheckedSource[],
    faces: OpenFaces,
  ) {
    const { space } = motion
    const { engine } = space.context
    const open = Object.entries(faces).filter(([, slope]) => slope)
    this.inflow = open.length > 0 ? engine.complexArray(space.padded, space.layout) : undefined
    this.openings = open.flatMap(([face, slope]) => this.open(face, slope))
    this.amplitudes = engine.complexArray({ lo: [0], hi: [volumes.length + 1] })
    this.value = volumes.reduce<Complex>(
      (sum, source, n) => sum.plus(this.sample(source).times(this.amplitudes.map((part) => part.slice(0, n)))),
      this.inflow ?? new Complex(0),
    )
  }

  setTime(time: number): void {
    const { amplitudes, inflow, openings } = this
    for (const [n, { amplitude, start, end }] of this.volumes.entries()) {
      const [re, im] = this.finite(time < start || time > end ? 0 : amplitude(time), "A source's amplitude", time)
      amplitudes.re.data[n] = re
      amplitudes.im.data[n] = im
    }
    if (!inflow) return
    for (const { at } of openings) inflow.re.data[at] = inflow.im.data[at] = 0
    for (const { slope, position, at, weight } of openings) {
      const [re, im] = this.finite(slope(position, time), 'The slope on an open face', time)
      inflow.re.data[at] -= weight * im
      inflow.im.data[at] += weight * re
    }
  }

  private finite(value: number | ComplexNumber, what: string, time: number): ComplexNumber {
    const parts = complex.of(value)
    if (Number.isFinite(parts[0]) && Number.isFinite(parts[1])) return parts
    const problem = `${what} is ${value} at t = ${this.motion.space.context.units.format(time, 'time')}.`
    throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Return a finite number or [re, im].' })
  }

  private sample({ shape, diabatic }: CheckedSource): ComplexView {
    const { space } = this.motion
    space.requireComponent(diabatic)
    const values = space.context.engine.complexArray(space.storage, space.layout)
    forEachCell(space.nodes, (index) => {
      const position = space.grid.position(index)
      const [re, im] = complex.of(shape(position))
      const root = Math.sqrt(space.shareAt(index))
      values.re.put([diabatic, ...index], root * space.finite(re, 'shape of a source', position))
      values.im.put([diabatic, ...index], root * space.finite(im, 'shape of a source', position))
    })
    return values
  }

  private open(face: string, slope: Opening['slope']): Opening[] {
    const { space, mass, operator } = this.motion
    const axis = space.axis(AXIS_NAMES.indexOf(face[1] as AxisName))
    if (space.walls(axis) !== 'neumann')
      refuse(
        `The face ${face} is open, but its wall is ${space.walls(axis)}.`,
        `Set walls: { ${axis.name}: 'neumann' }.`,
        'unsupported',
      )
    if (operator.weights?.length !== 2 || space.components > 1)
      refuse(
        'Open faces need the three-point stencil and one electronic level.',
        'Feed it by "source" instead.',
        'unsupported',
      )
    const [side, node] = face[0] === '-' ? [-1, 0] : [1, axis.cells]
    const scale = (side * space.context.units.hbar) / (2 * mass * space.share(axis, node) * axis.spacing)
    const openings: Opening[] = []
    forEachCell(withRange(space.nodes, axis.direction, node, node + 1), (index) => {
      const at = (this.inflow as ComplexView).re.positionOf(index)
      openings.push({
        slope,
        position: space.grid.position(index),
        at,
        weight: scale * Math.sqrt(space.shareAt(index)),
      })
    })
    return openings
  }
}
