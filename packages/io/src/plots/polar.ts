import { parseOptions, Units } from '@psilux/core'
import type { PolarPlotOptions } from '../output.ts'
import { curves, numberList, plotAxis } from './line.ts'
import type { PendingPlot } from './plot.ts'

/** Angles beyond this are surely in degrees. */
const TWO_TURNS = 4 * Math.PI * (1 + 1e-9)

/** Checks a polar plot. */
export function polarPlot(options: PolarPlotOptions): PendingPlot {
  const { title, radius, lines } = parseOptions(
    (kit) => {
      const { z, object } = kit
      const angles = numberList(kit).refine(
        (list) => Array.from(list).every((angle) => Math.abs(angle) <= TWO_TURNS),
        'Give angles in radians, between −4π and 4π',
      )
      const line = object({ label: z.string(), angles, values: numberList(kit) })
      return { title: z.string(), radius: plotAxis(kit), lines: z.array(line).min(1) }
    },
    options,
    new Units('SI'),
  )
  const asCurves = lines.map(({ label, angles, values }) => ({ label, x: angles, y: values }))
  const thinned = curves({ title, x: { label: 'Angle' }, y: radius, lines: asCurves }, ['angle', 'value'])
  return () => ({ kind: 'polar', title, radius, lines: thinned() })
}
