import type uPlot from 'uplot'
import type { MapPlot } from '../plots/plot.ts'
import { sharesOf } from '../plots/table.ts'
import { chart } from './chart.ts'
import { ColourBar } from './colour-bar.ts'
import { element } from './element.ts'
import { player } from './player.ts'
import { Ruler, reading } from './ruler.ts'
import type { Stage } from './stage.ts'

/** A plane that is longer than this many times its width is stretched, as it would be a sliver. */
const MOST_OBLONG = 6

/** The index of the point nearest to a value. */
function nearest(points: readonly number[], value: number): number {
  const above = points.findIndex((point) => point >= value)
  if (above < 0) return points.length - 1
  return above > 0 && value - points[above - 1] < points[above] - value ? above - 1 : above
}

/** Draws a heat map with its colour bar, a read-out and, for a film, a player. */
export function drawMap(plot: MapPlot, { figure, signal, isLive }: Stage): void {
  const values = sharesOf(plot)
  if (values.length === 0) {
    figure.append(element('p', { className: 'muted' }, 'No frame was recorded.'))
    return
  }
  const [x, y] = [new Ruler(plot.x, plot.x.points), new Ruler(plot.y, plot.y.points)]
  const [columns, rows] = [plot.x.points.length, plot.y.points.length]
  const colours = new ColourBar(plot, values, () => map.redraw(false))
  const first = isLive ? values.length - 1 : values.findIndex((value) => Math.abs(value) === 1)
  let picture = Math.floor(Math.max(0, first) / (columns * rows))
  const valueAt = (column: number, row: number): number => values[(picture * columns + column) * rows + row]
  const columnAt = (map: uPlot, left: number): number => nearest(plot.x.points, x.value(map.posToVal(left, 'x')))
  const rowAt = (map: uPlot, top: number): number => nearest(plot.y.points, y.value(map.posToVal(top, 'y')))

  const draw = (map: uPlot): void => {
    const [width, height] = [Math.round(map.bbox.width), Math.round(map.bbox.height)]
    if (width < 1 || height < 1) return
    const image = new ImageData(width, height)
    const across = Array.from({ length: width }, (_, n) => columnAt(map, (n + 0.5) / devicePixelRatio))
    for (let line = 0; line < height; line++) {
      const row = rowAt(map, (line + 0.5) / devicePixelRatio)
      for (let n = 0; n < width; n++) colours.paint(image.data, line * width + n, valueAt(across[n], row))
    }
    map.ctx.putImageData(image, map.bbox.left, map.bbox.top)
  }

  const readOut = element('span', { className: 'read-out' })
  const read = (map: uPlot): void => {
    const { left = -1, top = -1 } = map.cursor
    const [column, row] = [columnAt(map, left), rowAt(map, top)]
    const parts = [
      [plot.x, plot.x.points[column]],
      [plot.y, plot.y.points[row]],
      [plot.colour, plot.scale * valueAt(column, row)],
    ] as const
    readOut.textContent =
      left < 0 ? '' : parts.map(([axis, value]) => `${axis.label}: ${reading(value, axis)}`).join(' · ')
  }

  const area = element('div', { className: 'area' })
  figure.append(element('div', { className: 'map' }, area, colours.bar))
  const [width, height] = [x, y].map((ruler) => ruler.value(ruler.whole[1]) - ruler.value(ruler.whole[0]))
  const isToScale = plot.isPlane && Math.max(width / height, height / width) <= MOST_OBLONG
  const map = chart(
    area,
    { x, y, grid: false, signal, aspect: isToScale ? width / height : undefined },
    [x.whole, [null, null]],
    {
      series: [{}, {}],
      legend: { show: false },
      hooks: { draw: [draw, ({ bbox }) => colours.fit(bbox.height / devicePixelRatio)], setCursor: [read] },
    },
  )
  const show = (picked: number): void => {
    picture = picked
    map.redraw(false)
    read(map)
  }
  const notes = plot.isPlane && !isToScale ? [element('span', { className: 'muted' }, 'Not to scale')] : []
  if (plot.time) figure.append(player(plot.time, picture, show, signal))
  figure.append(element('div', { className: 'controls' }, colours.choice, ...notes, readOut))
}
