/** The plugin that joins a structure for one run: it drives one dipole, and reads the field at all emitters and detectors. */
import {
  AXIS_NAMES,
  type ComplexNumber,
  type CurrentSource,
  checkResolution,
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Measurable,
  NODES,
  type PlainMedium,
  type Plugin,
  type PluginContext,
  refuse,
  requireInterior,
  type Waveform,
} from '@psilux/core'
import { boxOf, kernel } from '@psilux/kernels'
import { complex, hostAt } from '@psilux/numerics'
import { type Boundary, boundaryOf } from './boundary.ts'
import type { UnitDipole } from './emitters.ts'
import { FarDetector } from './far-detector.ts'
import { patchesOf } from './footprints.ts'
import { requirePassive } from './linearity.ts'
import type { Settings } from './options.ts'
import { type Outflow, outflowOf } from './outflow.ts'

/** What one run measures, as plain data by which a checkpoint knows it. */
export interface Plan {
  readonly dipoles: readonly UnitDipole[]
  readonly detectors: Settings['detectors']
  readonly band: readonly [number, number]
  /** The emitters' angular frequencies, each once. */
  readonly lines: readonly number[]
  /** The dipole that is driven, if the run has no sources of its own. */
  readonly driven?: number
}

/** A detector, as part of the list of readings. */
export interface Sensor {
  /** Its number among the points, unless it looks in a direction. */
  readonly point?: number
  /** √(ε/μ) where it is, at an angular frequency. */
  admittance(omega: number): number
  /** Its field, from the transforms of all readings. */
  field(transforms: readonly ComplexNumber[], frequency: ComplexNumber): ComplexNumber
}

/** What a run's probe knows once it is composed. */
export interface Readings {
  readonly field: FieldSystem
  /** The emitters' dipoles, then the detectors that are points. Their fields come first among the readings. */
  readonly points: readonly UnitDipole[]
  readonly sensors: Readonly<Record<string, Sensor>>
  /** Only where a medium may absorb. */
  readonly outflow?: Outflow
  read(): number[]
}

/** A probe as a plugin. */
export interface Probe extends Plugin {
  readonly readings: Measurable<number[]>
  readonly boundaryFields: Measurable<Float64Array>
  readonly boundaryTransforms: Measurable<Float64Array>
}

/** How a run is driven, and who hears of its probe. */
export interface Hooks {
  /** The current of the driven dipole, which is asked for from `prepare` on. */
  current?(field: FieldSystem): Waveform
  prepared(readings: Readings, context: PluginContext): void
}

function dipoleSource(
  field: FieldSystem,
  dipole: UnitDipole,
  current: () => Waveform,
  { engine }: PluginContext,
): CurrentSource {
  const patches = patchesOf(field, dipole, engine)
  return {
    get end() {
      return current().end
    },
    get waveforms() {
      return [current()]
    },
    currents(kind, instant) {
      if (kind !== 'electric') return []
      const density = instant.waveform(current()).over(field.grid.cellVolume)
      return patches.map(({ component, weights }) => ({
        direction: component,
        box: weights.box,
        density: weights.times(density),
      }))
    },
  }
}

function pointReader(field: FieldSystem, points: readonly UnitDipole[], { engine }: PluginContext): () => number[] {
  const patches = points.flatMap((point, n) => patchesOf(field, point, engine).map((patch) => ({ ...patch, point: n })))
  const sums = engine.array(boxOf(patches.length))
  const program = engine.program(
    patches.flatMap(({ component, weights }, n) => {
      const copy = engine.array(weights.box, { domain: field.grid.domain })
      return [
        ...field.read(`E${AXIS_NAMES[component]}`, copy),
        kernel(weights.box, [sums.slice(0, n).sum(copy.times(weights))]),
      ]
    }),
  )
  return () => {
    program.run()
    const fields = points.map(() => 0)
    for (const [n, { point }] of patches.entries()) fields[point] += sums.data[n]
    return fields
  }
}

const admittanceOf = ({ epsilon, mu }: PlainMedium): number => Math.sqrt(epsilon / mu)

function readingsOf(
  field: FieldSystem,
  plan: Plan,
  points: readonly UnitDipole[],
  outflow: Outflow | undefined,
  context: PluginContext,
): Readings {
  const { engine, units } = context
  const named = Object.entries(plan.detectors)
  const boundary = named.some(([, { direction }]) => direction) ? boundaryOf(field, engine) : undefined
  const far: FarDetector[] = []
  let [nextPoint, nextMoment] = [plan.dipoles.length, points.length]
  const sensors = named.map(([name, { at, direction = [], along }]): [string, Sensor] => {
    if (at) {
      const [point, host] = [nextPoint++, hostAt(field, at)]
      const index = (omega: number): number =>
        along.reduce((sum, part, d) => sum + part ** 2 * complex.sqrt(host.permittivity(omega, d))[0], 0)
      return [
        name,
        { point, admittance: (omega) => index(omega) / Math.sqrt(host.mu), field: (transforms) => transforms[point] },
      ]
    }
    const detector = new FarDetector(field, boundary as Boundary, { name, direction, along }, 2 * plan.band[1], units)
    const first = nextMoment
    nextMoment += detector.count
    far.push(detector)
    const amplitude: Sensor['field'] = (transforms, frequency) =>
      detector.amplitude(transforms.slice(first, first + detector.count), frequency)
    return [name, { admittance: () => admittanceOf(detector.medium), field: amplitude }]
  })
  const readPoints = pointReader(field, points, context)
  const copy = engine.program(boundary?.kernels ?? [])
  const read = (): number[] => {
    if (!boundary) return readPoints()
    copy.run()
    const fields = boundary.faces.map(({ electric, magnetic }) => [electric.read(), magnetic.read()])
    return [...readPoints(), ...far.flatMap((detector) => detector.moments(fields))]
  }
  return { field, points, sensors: Object.fromEntries(sensors), outflow, read }
}

/** A drive's whole field at the first emitter is read too, as the size against which its other readings may be round-off. */
function pointsOf({ dipoles, detectors, driven }: Plan): UnitDipole[] {
  const components = DIRECTIONS.map((d) => ({
    at: dipoles[0].at,
    along: DIRECTIONS.map((other) => Number(other === d)),
  }))
  const detecting = Object.values(detectors).flatMap(({ at, along }) => (at ? { at, along } : []))
  return [...dipoles, ...detecting, ...(driven === undefined ? components : [])]
}

export function probe(plan: Plan, on: Plugin<FieldSystem> | undefined, hooks: Hooks): Probe {
  return definePlugin({
    name: 'environment',
    requires: { on: fieldSystem },
    options: ({ z }) => ({ plan: z.custom<Plan>() }),
    setup(context, { on: field }) {
      if (field.bloch)
        refuse(
          'Between Bloch walls a dipole is an endless phased array, and its field is complex.',
          'Simulate enough periods between absorbers.',
          'unsupported',
        )
      const points = pointsOf(plan)
      const what = (n: number): string => (n < plan.dipoles.length ? 'An emitter' : 'A detector')
      for (const [n, { at }] of points.entries()) field.grid.around(at, NODES, what(n))
      const source =
        plan.driven === undefined
          ? undefined
          : dipoleSource(field, plan.dipoles[plan.driven], () => hooks.current?.(field) as Waveform, context)
      if (source) field.addCurrent(source)
      const outflow = source && outflowOf(field, plan, context)
      let readings: Readings
      context.prepare(() => {
        for (const [n, { at }] of points.entries()) requireInterior(field, [at], what(n))
        checkResolution(field, Math.max(...plan.lines), 'A transition', context)
        if (source) requirePassive(field, source, plan.band, context.units)
        readings = readingsOf(field, plan, points, outflow?.(), context)
        hooks.prepared(readings, context)
      })
      context.describe(() => ({
        run: plan.driven === undefined ? 'a drive' : `dipole ${plan.driven + 1} of ${plan.dipoles.length}`,
        band: plan.band.map((omega) => context.units.format(omega, 'angular frequency')).join(' to '),
      }))
      return () => readings
    },
    measurables: (define) => ({
      readings: define({ name: 'fields', dimension: 'electric field', bind: (readings) => readings().read }),
      boundaryFields: define({
        name: 'fields on the boundary',
        dimension: 'electric field',
        bind: (readings) => (readings().outflow as Outflow).fields,
      }),
      boundaryTransforms: define({
        name: 'transforms on the boundary',
        dimension: 'V s/m',
        bind: (readings) => (readings().outflow as Outflow).transforms,
      }),
    }),
  })({ plan, ...(on && { on }) })
}
