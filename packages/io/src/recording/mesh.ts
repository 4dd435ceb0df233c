import { type Dimension, type GridData, refuse, type Tick, Units } from '@psilux/core'
import { iterationAttributes, meshAttributes } from './open-pmd.ts'
import { commonShape, resized, shapeOf, sizeOfShape } from './padding.ts'
import { type Attributes, type Dataset, type Sink, unitAttributes, type Volume } from './sink.ts'

/** What is known of frames before the first. */
export interface MeshPlan {
  readonly name: string
  readonly label: string
  readonly dimension: Dimension
  readonly units: Units
  /** The axes of each component, by its name. A scalar has one, whose name is empty. */
  readonly components: ReadonlyMap<string, GridData['axes']>
}

/** A frame on its way to the file. */
export interface Frame {
  /** Adds a component's next whole planes along its first axis, which the caller leaves unchanged from then on. */
  append(component: string, slab: Float64Array): void
  /** Lists the frame in the index, once all planes are there. A reader knows nothing of it before. */
  end(): void
}

/** The name of frames in openPMD, which allows only ASCII letters, digits and the underscore. */
export const meshName = (name: string): string => name.replace(/\W/g, '_')

const within = (path: string, component: string): string => (component ? `${path}/${component}` : path)

/** Numbers openPMD's iterations. The frames that one simulation takes at one time share an iteration. */
export class Iterations {
  private count = 0
  private readonly latest = new WeakMap<object, { time: number; number: number; meshes: Set<string> }>()

  constructor(private readonly sink: Sink) {}

  numberFor(sim: { readonly units: Units }, tick: Tick, mesh: string): number {
    let latest = this.latest.get(sim)
    if (!latest || latest.meshes.has(mesh) || Math.abs(latest.time - tick.time) > 1e-13 * tick.time) {
      latest = { time: tick.time, number: this.count++, meshes: new Set() }
      this.latest.set(sim, latest)
      this.sink.group(`data/${latest.number}`, iterationAttributes(tick, sim.units))
    }
    latest.meshes.add(mesh)
    return latest.number
  }
}

/** Frames as an openPMD mesh, with an index of their times and coordinates under `frames`. */
export class Mesh {
  private readonly attributes: { readonly mesh: Attributes; readonly components: readonly Attributes[] }
  private readonly shape: readonly number[]
  private readonly times: Dataset
  private readonly numbers: Dataset

  /** Without a sink, the plan is only checked. */
  constructor(
    private readonly plan: MeshPlan,
    private readonly sink: Sink | undefined,
  ) {
    const { name, label, dimension, units, components } = plan
    const attributes = meshAttributes([...components.values()], dimension, units)
    if (!attributes)
      refuse(`The components of "${name}" do not lie on one grid.`, 'Cut them all alike, or record each by itself.')
    // A scalar is a mesh and its only component in one.
    const scalar = [{ ...attributes.mesh, ...attributes.components[0] }]
    this.attributes = components.has('') ? { ...attributes, components: scalar } : attributes
    this.shape = commonShape(components.values())
    const path = `frames/${name}`
    const parts: Attributes = components.has('') ? {} : { components: [...components.keys()] }
    sink?.group(path, {
      ...unitAttributes(units, dimension),
      dimension: new Units('SI').symbol(dimension) || '1',
      label,
      mesh: meshName(name),
      ...parts,
    })
    for (const [component, axes] of components) {
      for (const axis of axes) {
        const dataset = { path: `${within(path, component)}/${axis.name}`, attributes: unitAttributes(units, 'length') }
        sink?.append(dataset, axis.coordinates)
      }
    }
    this.times = { path: `${path}/time`, attributes: unitAttributes(units, 'time') }
    this.numbers = { path: `${path}/iteration`, attributes: { unit: '' } }
    for (const dataset of [this.times, this.numbers]) sink?.append(dataset, [])
  }

  /** Starts the frame of an iteration. */
  begin(iteration: number, time: number): Frame {
    const { plan, sink, attributes, shape } = this
    const path = `data/${iteration}/meshes/${meshName(plan.name)}`
    if (!plan.components.has('')) sink?.group(path, attributes.mesh)
    const writers = new Map(
      [...plan.components].map(([component, axes], n) => {
        const notes = attributes.components[n]
        return [component, this.writer({ path: within(path, component), shape, attributes: notes }, shapeOf(axes))]
      }),
    )
    return {
      append: (component, slab) => writers.get(component)?.(slab),
      end: () => {
        sink?.append(this.times, [time])
        sink?.append(this.numbers, [iteration])
      },
    }
  }

  /** Takes the slabs of a component that has this many points along each axis, and pads them to the volume's shape. */
  private writer(volume: Volume, [length, ...plane]: readonly number[]): (slab: Float64Array) => void {
    const [storedLength, ...storedPlane] = volume.shape
    let arrived = 0
    return (slab) => {
      const planes = slab.length / sizeOfShape(plane)
      arrived += planes
      const storedPlanes = planes + (arrived === length ? storedLength - length : 0)
      this.sink?.appendSlab(volume, resized(slab, [planes, ...plane], [storedPlanes, ...storedPlane]))
    }
  }
}
