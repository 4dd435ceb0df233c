import {
  AXIS_NAMES,
  type BackAction,
  backAction,
  type ComposeOptions,
  definePlugin,
  type MatterSystem,
  matterSystem,
  type Plugin,
  provides,
  refuse,
  type Simulation,
  type Snapshot,
} from '@psilux/core'
import { ControlledSystem } from '../dynamics/controlled-system.ts'

/** A composed simulation that a pulse is designed for. It never runs: the design takes its parts. */
export interface Device {
  readonly sim: Simulation
  readonly system: ControlledSystem
  /** The axes of the control fields. */
  readonly directions: readonly number[]
  /** The field that acts back, and the room to undo its steps. */
  readonly coupling?: { readonly link: BackAction; readonly snapshot: Snapshot }
}

function requireDescribed(matter: MatterSystem, link: BackAction | undefined): void {
  const { isCoupled, others } = matter.omissions?.() ?? {
    isCoupled: false,
    others: ['it does not say what acts on it'],
  }
  const reason = isCoupled && link?.matter !== matter ? 'its coupler does not offer its back-action' : others[0]
  if (reason === undefined) return
  refuse(
    `A pulse is designed for a closed system that only the pulse and its own field drive, but ${reason}.`,
    'Leave that out of the design, or use parameterSearch(), which works for any simulation.',
    'unsupported',
  )
}

function controlsOf(system: ControlledSystem, along: readonly number[] | undefined): readonly number[] {
  const { directions } = system.matter
  const acts = (direction: number): boolean => directions.includes(direction) && system.dipole(direction).bound > 0
  const controls = along ?? directions.filter(acts)
  if ((along || controls.length > 0) && controls.every(acts)) return controls
  const usable = directions.filter(acts).map((direction) => AXIS_NAMES[direction])
  const idle = controls.find((direction) => !acts(direction))
  return refuse(
    idle === undefined
      ? 'There are no controls: no field acts on the system.'
      : `There is no control along ${AXIS_NAMES[idle]}: the system has no dipole there.`,
    usable.length > 0
      ? `Set "along" to ${usable.join(' or ')}.`
      : 'Give it "dipoles" or a charge, or name "controls" on operators.',
    'unsupported',
  )
}

/** Composes the plugins, with one more that collects the matter and any coupler. */
export async function composeDevice(
  compose: (options: ComposeOptions) => Promise<Simulation>,
  options: ComposeOptions,
  along: readonly number[] | undefined,
  description: Readonly<Record<string, string>>,
): Promise<Device> {
  const count = options.plugins.filter((plugin) => provides(plugin, matterSystem)).length
  if (count > 1)
    refuse(
      `There are ${count} quantum systems among the plugins.`,
      'Design for one, and give others as an "ensemble".',
      'unsupported',
    )
  let found: Omit<Device, 'sim'> | undefined
  const couplers = options.plugins.filter((plugin) => provides(plugin, backAction)).length
  if (couplers > 1)
    refuse(
      `There are ${couplers} couplers among the plugins.`,
      'Keep the one that joins the matter to its field.',
      'unsupported',
    )
  const isCoupled = couplers > 0
  const collector: () => Plugin = definePlugin({
    name: 'designPulse',
    requires: { matter: matterSystem, ...(isCoupled && { link: backAction }) } as {
      matter: typeof matterSystem
      link: typeof backAction
    },
    options: () => ({}),
    setup(context, { matter, link }) {
      const coupling = isCoupled ? { link, snapshot: context.store.snapshot() } : undefined
      context.prepare(() => {
        requireDescribed(matter, coupling?.link)
        const system = new ControlledSystem(matter, context)
        if (coupling && !(system.hasGrid && matter.directions.every((direction) => system.dipole(direction).diagonal)))
          refuse(
            'A pulse can be designed through a field only for charge on a grid.',
            'Leave the coupler out, or use parameterSearch().',
            'unsupported',
          )
        found = { system, coupling, directions: controlsOf(system, along) }
      })
      context.describe(() => ({
        controls: `${found?.directions.map((d) => AXIS_NAMES[d]).join(', ')}`,
        ...description,
      }))
    },
  })
  const sim = await compose({ ...options, plugins: [...options.plugins, collector()] })
  return { ...(found as Omit<Device, 'sim'>), sim }
}
