import uPlot from 'uplot'
import { type Ruler, titleOf } from './ruler.ts'

const HEIGHT = 340
const FONT = '13px system-ui, sans-serif'
/** The spacings of a logarithmic axis's ticks: whole decades, unless the view is narrow. */
const DECADES = [1, 2, 3, 4, 5, 10, 20, 50, 100]
const FRACTIONS = [1e-12, 1e-9, 1e-6, 1e-5, 1e-4, 1e-3, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]

/** A colour of the style sheet, looked up at each drawing so that it follows the theme. */
export const themed = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`)

function axisOf(ruler: Ruler, grid: boolean, scale: 'x' | 'y'): uPlot.Axis {
  const line = { stroke: themed('line'), width: 1 }
  return {
    label: titleOf(ruler.axis),
    labelFont: FONT,
    labelSize: 22,
    font: FONT,
    stroke: themed('text'),
    grid: { ...line, show: grid },
    ticks: { ...line, size: 5 },
    space: scale === 'x' ? 70 : 36,
    values: (_, positions) => ruler.labels(positions),
    size: (_, labels) => (scale === 'x' ? 28 : 16 + 7.5 * Math.max(3, ...(labels ?? []).map((label) => label.length))),
    ...(ruler.axis.log && { incrs: (_chart, _axis, lo, hi) => (hi - lo >= 2 ? DECADES : FRACTIONS) }),
  }
}

/** Labelled axes that fill their parent's width. Dragging zooms in; a double click goes to the first view, or from it to all. */
export function chart(
  parent: HTMLElement,
  { x, y, grid }: { readonly x: Ruler; readonly y: Ruler; readonly grid: boolean },
  data: uPlot.AlignedData,
  options: Pick<uPlot.Options, 'series' | 'legend' | 'hooks'>,
): uPlot {
  const show = (which: 'view' | 'whole'): void =>
    plot.batch(() => {
      plot.setScale('x', { min: x[which][0], max: x[which][1] })
      plot.setScale('y', { min: y[which][0], max: y[which][1] })
    })
  const isAt = (key: string, [lo, hi]: readonly number[]): boolean =>
    plot.scales[key].min === lo && plot.scales[key].max === hi
  const zoomOut = (): null => {
    show(isAt('x', x.view) && isAt('y', y.view) ? 'whole' : 'view')
    return null
  }
  const scale = ({ view }: Ruler): uPlot.Scale => ({
    time: false,
    auto: false,
    range: (_, lo, hi) => [lo ?? view[0], hi ?? view[1]],
  })
  const plot = new uPlot(
    {
      ...options,
      width: parent.clientWidth,
      height: HEIGHT,
      padding: [10, 18, 0, 0],
      scales: { x: scale(x), y: scale(y) },
      axes: [axisOf(x, grid, 'x'), axisOf(y, grid, 'y')],
      cursor: { drag: { x: true, y: true, uni: 20, dist: 4 }, bind: { dblclick: () => zoomOut } },
    },
    data,
    parent,
  )
  show('view')
  new ResizeObserver(() => plot.setSize({ width: parent.clientWidth, height: HEIGHT })).observe(parent)
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw(false, true))
  return plot
}
