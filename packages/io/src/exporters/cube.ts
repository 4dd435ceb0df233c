import { AXIS_NAMES, type GridData, Units } from '@psilux/core'
import type { StoredFrames } from '../node/result-file.ts'
import { isEven } from '../recording/open-pmd.ts'
import type { Header } from '../summary.ts'

/** Whether values fit a Gaussian cube. */
export const fitsCube = (axes: GridData['axes']): boolean =>
  axes.length === 3 && axes.every(({ coordinates }) => isEven(coordinates))

const whole = (number: number): string => String(number).padStart(5)
const real = (number: number, digits: number): string =>
  ` ${number
    .toExponential(digits)
    .replace(/e([+-])(\d)$/, 'e$10$2')
    .toUpperCase()
    .padStart(digits + 7)}`

/** A component of a frame as a Gaussian cube without atoms, piece by piece. All is in atomic units, unless it is in `c=1`. */
export function* cubeText(frames: StoredFrames, frame: number, component: string, header: Header): Generator<string> {
  const { axes, values } = frames.read(frame, component)
  const [units, atomic] = [new Units(frames.system), new Units('atomic')]
  const hasScale = units.system !== 'c=1'
  const [length, scale] = ['length', frames.dimension].map((dimension) =>
    hasScale ? units.siFactor(dimension) / atomic.siFactor(dimension) : 1,
  )
  const size = frames.dimension === '1' ? '1' : `${atomic.siFactor(frames.dimension)} ${frames.dimension}`
  const about = {
    name: frames.name,
    ...(component && { component }),
    time: frames.times[frame],
    timeUnit: units.symbol('time'),
    ...header,
  }
  yield `${hasScale ? `Values in atomic units (${size})` : 'Values and lengths in c=1, without a scale'}\n`
  yield `${JSON.stringify(about).replace(/[^ -~]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`
  yield `${whole(0)}${axes.map(({ coordinates }) => real(coordinates[0] * length, 12)).join('')}\n`
  for (const { name, coordinates } of axes) {
    const step = ((coordinates[coordinates.length - 1] - coordinates[0]) / (coordinates.length - 1)) * length
    yield `${whole(coordinates.length)}${AXIS_NAMES.map((axis) => real(axis === name ? step : 0, 12)).join('')}\n`
  }
  const row = axes[2].coordinates.length
  for (let from = 0; from < values.length; from += row) {
    const words = Array.from(
      values.subarray(from, from + row),
      (value, n) => `${real(value * scale, 8)}${n % 6 === 5 || n === row - 1 ? '\n' : ''}`,
    )
    yield words.join('')
  }
}
