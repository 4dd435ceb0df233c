import uPlot from 'uplot'
import { type Ruler, titleOf } from './ruler.ts'

const HEIGHT = 340
/** What the axes take of the height. */
const AXIS_HEIGHT = 60
const FONT = '13px system-ui, sans-serif'
/** The spacings of a logarithmic axis's ticks: whole decades, unless the view is narrow. */
const DECADES = [1, 2, 3, 4, 5, 10, 20, 50, 100]
const FRACTIONS = [1e-12, 1e-9, 1e-6, 1e-5, 1e-4, 1e-3, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]

/** A colour of the style sheet, looked up at each drawing so that it follows the theme. */
export const themed = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`)

function axisOf(ruler: Ruler, grid: boolean, scale: 'x' | 'y'): uPlot.Axis {
  const line = { stroke: themed('line'), width: 1 }
  // It never narrows again, so that fitting a plane to what is left comes to an end.
  let letters = 3
  const width = (labels: readonly string[] | null): number => {
    letters = Math.max(letters, ...(labels ?? []).map((label) => label.length))
    return Math.ceil(19 + 8 * letters)
  }
  return {
    label: titleOf(ruler.axis),
    labelFont: FONT,
    labelSize: 22,
    font: FONT,
    stroke: themed('text'),
    grid: { ...line, show: grid },
    ticks: { ...line, size: 5 },
    space: (_chart, _axis, _lo, _hi, length) => Math.min(scale === 'x' ? 70 : 36, length / 4.2),
    values: (_, positions) => ruler.labels(positions),
    size: (_, labels) => (scale === 'x' ? 28 : width(labels)),
    ...(ruler.axis.log && { incrs: (_chart, _axis, lo, hi) => (hi - lo >= 2 ? DECADES : FRACTIONS) }),
  }
}

interface Axes {
  readonly x: Ruler
  readonly y: Ruler
  readonly grid: boolean
  /** The plotting area's width over its height, which zooming keeps. Default: whatever fits. */
  readonly aspect?: number
  /** Ends the chart. */
  readonly signal: AbortSignal
}

/** Zooms to the smallest view of the present shape that holds what was dragged over. */
function zoomEvenly(plot: uPlot): void {
  const { left, top, width, height } = plot.select
  const { clientWidth, clientHeight } = plot.over
  const share = Math.max(width / clientWidth, height / clientHeight)
  if (!(share > 0)) return
  const around = (key: string, middle: number, length: number): { min: number; max: number } => {
    const start = Math.min(Math.max(0, middle - (share * length) / 2), (1 - share) * length)
    const ends = [start, start + share * length].map((end) => plot.posToVal(end, key))
    return { min: Math.min(...ends), max: Math.max(...ends) }
  }
  const [x, y] = [around('x', left + width / 2, clientWidth), around('y', top + height / 2, clientHeight)]
  plot.batch(() => {
    plot.setScale('x', x)
    plot.setScale('y', y)
  })
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false)
}

/** Labelled axes that fill their parent's width. Dragging zooms in; a double click goes to the first view, or from it to all. */
export function chart(
  parent: HTMLElement,
  { x, y, grid, aspect, signal }: Axes,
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
  const fit = (): void => {
    const axisWidth = Math.round(plot.width - plot.bbox.width / devicePixelRatio)
    const across = aspect && Math.max(1, Math.min(parent.clientWidth - axisWidth, aspect * (HEIGHT - AXIS_HEIGHT)))
    const width = across ? Math.round(across) + axisWidth : parent.clientWidth
    const height = across ? Math.round(across / aspect) + AXIS_HEIGHT : HEIGHT
    if (parent.isConnected && (width !== plot.width || height !== plot.height)) plot.setSize({ width, height })
  }
  const plot = new uPlot(
    {
      ...options,
      width: parent.clientWidth,
      height: HEIGHT,
      padding: [10, 18, 0, 0],
      scales: { x: scale(x), y: scale(y) },
      axes: [axisOf(x, grid, 'x'), axisOf(y, grid, 'y')],
      cursor: {
        drag: { x: true, y: true, dist: 4, ...(aspect ? { setScale: false } : { uni: 20 }) },
        bind: { dblclick: () => zoomOut },
      },
      plugins: aspect ? [{ hooks: { setSelect: zoomEvenly, draw: () => requestAnimationFrame(fit) } }] : [],
    },
    data,
    parent,
  )
  show('view')
  const sizes = new ResizeObserver(() => requestAnimationFrame(fit))
  sizes.observe(parent)
  signal.addEventListener('abort', () => {
    sizes.disconnect()
    plot.destroy()
  })
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw(false, true), { signal })
  return plot
}
