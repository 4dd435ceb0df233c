import { brief, PsiluxError } from '../errors.ts'
import type { PluginContext } from '../plugins/context.ts'
import type { FieldSystem } from './field-system.ts'

/** Below this many cells per wavelength a wave is hardly carried at all. */
const FEWEST_CELLS = 4
/** Below this many, phase errors of a percent per wavelength build up. */
const ENOUGH_CELLS = 10

/** Refuses an angular frequency that the grid cannot carry, and warns of one that it carries badly. For `prepare`. */
export function checkResolution(field: FieldSystem, omega: number, what: string, { units, warn }: PluginContext): void {
  if (!(omega > 0)) return
  const index = field.highestIndex(omega)
  const wavelength = (2 * Math.PI * units.c) / (omega * index)
  const cells = (1 + 1e-9) * (wavelength / Math.max(...field.grid.axes.map(({ spacing }) => spacing)))
  if (cells >= ENOUGH_CELLS) return
  const problem = `${what} has a wavelength of ${units.format(wavelength, 'length')} in the densest medium (n = ${brief(index, 3)}), which is only ${brief(cells, 3)} cells.`
  const remedy = `Use a spacing of ${units.format(wavelength / ENOUGH_CELLS, 'length')} or less, or a lower frequency.`
  if (cells < FEWEST_CELLS)
    throw new PsiluxError({ code: 'invalid-option', problem, remedy, value: cells, limit: FEWEST_CELLS })
  warn(`${problem} ${remedy}`)
}
