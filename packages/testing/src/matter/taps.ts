/** The plugins through which a field acts on matter. They use nothing but its contract. */
import {
  type ChargedSystem,
  chargedSystem,
  definePlugin,
  type MatterPort,
  type Measurable,
  type Plugin,
  type Units,
} from '@psilux/core'
import { type Box, kernel, type View } from '@psilux/kernels'

/** At its peak, the field gives the matter this phase: on one edge of a grid, or between the extremes of a dipole. */
const PHASE = 0.1

/** The shortest dipole that the matter resolves. */
export function dipoleOf({ grid, charge }: ChargedSystem, port: MatterPort | undefined, units: Units): number {
  const spacing = Math.min(...(grid?.axes ?? []).map((axis) => axis.spacing))
  return port?.largestDipole ?? Math.abs(charge ?? units.elementaryCharge) * spacing
}

/** A uniform field along every direction, whose potential rises and falls once in `duration`. */
export function driveTap(duration: number, dipole: number): Plugin {
  return definePlugin({
    name: 'test drive',
    requires: { matter: chargedSystem },
    options: () => ({}),
    setup({ units }, { matter }) {
      const rate = Math.PI / duration
      for (const direction of matter.directions) {
        const peak = (PHASE * units.hbar) / dipole / (1 + direction)
        matter.addDrive({
          direction,
          start: 0,
          end: Infinity,
          fastest: 2 * rate,
          potential: (time) => peak * Math.sin(rate * time) ** 2,
          field: (time) => -peak * rate * Math.sin(2 * rate * time),
        })
      }
    },
  })()
}

/** A set of links or of moments: what it feels now and in steps, and its response. */
type Terminal = readonly [box: Box, now: View, held: View, response: View, peak: number]

function terminalsOf(matter: ChargedSystem, port: MatterPort, units: Units): Terminal[] {
  const dipole = dipoleOf(matter, port, units)
  const potential = (PHASE * units.hbar) / dipole
  const magnetic = (potential * Math.abs(matter.charge ?? units.elementaryCharge)) / dipole
  return [
    ...port.links.map((set): Terminal => [set.box, set.potential, set.stepPotential, set.dipoleChange, potential]),
    ...(port.moments ?? []).map((set): Terminal => [set.box, set.field, set.stepField, set.momentIntegral, magnetic]),
  ]
}

/** A plugin that adds up the work that it does. */
export interface PortTap extends Plugin {
  readonly work: Measurable<number>
}

/** Steps the matter as a coupler does, in a field that differs from edge to edge and rises and falls once in `duration`. */
export function portTap(duration: number): PortTap {
  return definePlugin({
    name: 'test port',
    requires: { matter: chargedSystem },
    options: () => ({}),
    setup(context, { matter }) {
      const { engine, store, units } = context
      const port = (matter.uniformOnly && matter.openUniformPort?.()) || matter.openPort()
      const terminals = terminalsOf(matter, port, units)
      const shapes = terminals.map(([box, , , , peak], n) =>
        engine.array(box).fill((index) => peak * Math.cos(index.reduce((sum, at, d) => sum + at / (4 + d), 0.5 + n))),
      )
      const [course, response] = [engine.scalar(), engine.scalar()]
      const work = store.numbers('work', 1)
      const [hold, move, gather] = [
        terminals.map(([box, , held, sum], n) => kernel(box, [held.set(shapes[n].times(course)), sum.set(0)])),
        terminals.map(([box, now], n) => kernel(box, [now.set(shapes[n].times(course))])),
        terminals.map(([box, , , sum], n) => kernel(box, [response.add(shapes[n].times(sum))])),
      ].map((kernels) => engine.program(kernels))
      const courseAt = (time: number): number => Math.sin((Math.PI * time) / duration) ** 2
      context.clock({
        step: [matter.clock],
        advance() {
          const { time, step } = matter.clock
          course.data[0] = courseAt(time + step / 2)
          hold.run()
          matter.clock.advance(1)
          course.data[0] = courseAt(time + step)
          move.run()
          port.settle?.(true)
          response.data[0] = 0
          gather.run()
          port.settle?.(false)
          work[0] -= (response.data[0] * (courseAt(time + step) - courseAt(time))) / step
        },
      })
      return work
    },
    measurables: (define) => ({ work: define({ name: 'work', dimension: 'energy', bind: (work) => () => work[0] }) }),
  })()
}
