/** The uniform port for a wave function that takes its own steps, and so cannot be made by `evolve`. */
import type { MatterPort, PluginContext, UniformDrive } from '@psilux/core'
import type { ComplexView } from '@psilux/kernels'
import type { Dipole } from './dipole.ts'
import { UniformPort } from './uniform-port.ts'

/** A port in the length gauge. The steps see no field, and add their current to the links' `dipoleChange`. */
export interface TurningPort {
  /** What `openUniformPort` returns. */
  readonly port: MatterPort
  /** Turns the state to the field of the step that starts at a time. */
  beforeStep(time: number): void
  /** Turns it to the field that {@link drives} give at a time, for a monitor to read it. */
  beforeMonitors(time: number): void
  /** The coupled field, for `freeMotion`. */
  drives(): readonly UniformDrive[]
}

/** During setup: opens a port that turns a block of one orbital. */
export function turningPort(psi: ComplexView, dipole: Dipole, context: PluginContext): TurningPort {
  const port = new UniformPort(psi, dipole, 'length', false, false, context)
  context.prepare(() => port.prepare())
  return {
    port: { links: port.links, isUniform: true, settle: () => port.turnToClock() },
    beforeStep(time) {
      port.note(time)
      port.turnToStep()
    },
    beforeMonitors: (time) => port.turnToDrives(time),
    drives: () => port.drives(0),
  }
}
