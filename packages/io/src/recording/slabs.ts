/** Frames are measured slab by slab, so that under MPI no rank needs a whole one, and a checkpoint holds them so too. */
import { type ComplexGridData, type GridData, type Measurable, type Simulation, slabOf, slabsIn } from '@psilux/core'
import { componentsOf } from './subject.ts'

/** The axes of each real component of a measurement. */
export type Outline = readonly (readonly [component: string, axes: GridData['axes']])[]

/** Values on a grid, as two measurables: one takes the measurement and gives its outline, and the other its next slab. */
export class Slabs {
  readonly outline: Measurable<Outline>
  private readonly next: Measurable<Float64Array>
  private taken: readonly GridData[] = []
  private cursor: readonly number[] = [0, 0]

  /** `name` is that of the frames. */
  constructor(name: string, component: string, measurable: Measurable<GridData | ComplexGridData>) {
    const { plugin, definition } = measurable
    const { dimension } = definition
    this.outline = {
      ...measurable,
      definition: {
        name: definition.name,
        dimension,
        key: ['frames', name, component, definition.key],
        bind: (service, context) => {
          const take = definition.bind(service, context)
          return () => {
            const parts = componentsOf(component, measurable, take())
            this.taken = parts.map(([, data]) => data)
            return parts.map(([part, { axes }]) => [part, axes])
          }
        },
      },
    }
    const bind = () => (): Float64Array => slabOf(this.taken[this.cursor[0]], this.cursor[1])
    this.next = { name, plugin, definition: { name: 'slab', dimension, key: [name, component], bind } }
  }

  /** Hands over the slabs of the measurement that has just given this outline. */
  each(sim: Simulation, outline: Outline, take: (component: string, slab: Float64Array) => void): void {
    for (const [part, [component, axes]] of outline.entries()) {
      for (let slab = 0; slab < slabsIn(axes); slab++) {
        this.cursor = [part, slab]
        take(component, sim.measure(this.next))
      }
    }
    this.taken = []
  }
}
