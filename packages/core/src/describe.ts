import { formatBytes } from '@psilux/kernels'
import type { Host } from './plugins/host.ts'
import type { SystemClock } from './scheduler/clock.ts'

/** A simulation's summary: one block for the whole, and one for each plugin. */
export function describe({ units, engine, state, plugins }: Host): string {
  const block = (title: string, lines: Readonly<Record<string, string>>): string =>
    [title, ...Object.entries(lines).map(([heading, text]) => `  ${heading.padEnd(11)} ${text}`)].join('\n')
  const rate = ({ step, period, driver }: SystemClock): string =>
    `${units.format(step, 'time')}${driver ? `, ${driver.period / period} per step of ${driver.plugin}` : ''}`
  const { dormantBytes } = state
  const whole = block('simulation', {
    units: units.system,
    'back end': `${engine.backend}, up to ${engine.threads} thread${engine.threads > 1 ? 's' : ''}`,
    memory: engine.transport
      ? `${formatBytes(engine.bytes)} on the first of ${engine.transport.size} MPI ranks; the state of all is ${formatBytes(state.bytes)}`
      : `${formatBytes(engine.bytes - dormantBytes)}, of which ${formatBytes(state.bytes - dormantBytes)} is state`,
  })
  const each = [...plugins.values()].map(({ label, clock, descriptions }) =>
    block(
      label,
      Object.assign({}, ...descriptions.map((lines) => lines()), clock?.plugin === label && { step: rate(clock) }),
    ),
  )
  return [whole, ...each].join('\n')
}
