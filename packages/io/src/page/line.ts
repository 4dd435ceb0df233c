import uPlot from 'uplot'
import type { LinePlot } from '../plots/plot.ts'
import { chart, themed } from './chart.ts'
import { penOf } from './colours.ts'
import { element } from './element.ts'
import { Ruler, reading } from './ruler.ts'
import type { Stage } from './stage.ts'

/** A curve of no more points than this shows them. */
const FEW_POINTS = 40

/** Draws curves, with a legend that reads their values under the pointer. */
export function drawLines(plot: LinePlot, { figure, signal }: Stage): void {
  const x = new Ruler(
    plot.x,
    plot.lines.flatMap((line) => line.x),
  )
  const y = new Ruler(
    plot.y,
    plot.lines.flatMap((line) => line.y),
    0.05,
  )
  const data = uPlot.join(
    plot.lines.map((line) => [
      line.x.map((value) => x.position(value)),
      line.y.map((value) => (value === null ? null : y.position(value))),
    ]),
  )
  const readOut = (ruler: Ruler) => (_: uPlot, position: number | null) =>
    typeof position === 'number' ? reading(ruler.value(position), ruler.axis) : ''
  const curves = plot.lines.map((line, n) => ({
    label: line.label,
    stroke: themed(penOf(n).colour),
    dash: penOf(n).dash,
    width: 1.75,
    pxAlign: false,
    points: { show: line.x.length <= FEW_POINTS },
    value: readOut(y),
  }))
  const series = [{ label: plot.x.label, value: readOut(x) }, ...curves]
  chart(figure.appendChild(element('div', {})), { x, y, grid: true, signal }, data, { series })
}
