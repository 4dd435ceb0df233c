import type { PolarPlot } from '../plots/plot.ts'
import { penOf } from './colours.ts'
import { element, shape } from './element.ts'
import { Ruler, reading, titleOf } from './ruler.ts'
import type { Stage } from './stage.ts'

const RIM = 150
const MARGIN = 38
const TURN = 2 * Math.PI
/** Without a range, a logarithmic radius spans no more decades than this. */
const MOST_DECADES = 6

type Curve = PolarPlot['lines'][number]

const point = (angle: number, distance: number): { x: number; y: number } => ({
  x: Number((distance * Math.cos(angle)).toFixed(2)),
  y: Number((-distance * Math.sin(angle)).toFixed(2)),
})

/** The positions of the centre and the rim, and of round values between them. */
function ringsOf({ axis: { log, range }, view, isConstant }: Ruler): { ends: number[]; rings: number[] } {
  const most = isConstant && !range ? (view[0] + view[1]) / 2 : view[1]
  const least = range
    ? view[0]
    : log
      ? Math.max(view[0], most - MOST_DECADES)
      : Math.min(0, isConstant ? most : view[0])
  const rough = (most - least || 1) / 4
  const power = 10 ** Math.floor(Math.log10(rough))
  const round = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10)
  const step = log ? Math.max(1, round) : round
  const [first, last] = [Math.floor(least / step + 1e-9), Math.ceil(most / step - 1e-9)]
  const marks = Array.from({ length: Math.max(1, last - first) + 1 }, (_, n) => (first + n) * step)
  // A whole decade more would shrink the curves too much.
  const ends = range ? view : [marks[0], log && most > marks[0] ? most : marks[marks.length - 1]]
  const inside = marks.filter((mark) => mark > ends[0] + 0.1 * (ends[1] - ends[0]) && mark <= ends[1] + 1e-9 * step)
  // A centre that is not 0 must say so.
  return { ends, rings: [...(log || ends[0] !== 0 ? [ends[0]] : []), ...(inside.length > 0 ? inside : [ends[1]])] }
}

function outline({ x: angles, y: values }: Curve, distance: (value: number) => number): string {
  const widest = angles.reduce((most, angle, n) => (n > 0 ? Math.max(most, angle - angles[n - 1]) : most), 0)
  const left = TURN - (angles[angles.length - 1] - angles[0])
  const isRound = angles.length > 2 && left > 0 && left <= 1.01 * widest && left < TURN / 2 - 1e-9
  const order = [...angles.keys(), ...(isRound ? [0] : [])]
  const moves = order.map((index, n) => {
    const value = values[index]
    if (value === null) return ''
    const { x, y } = point(angles[index], distance(value))
    return n > 0 && values[order[n - 1]] !== null ? `L${x} ${y}` : `M${x} ${y}h0`
  })
  return moves.join('')
}

/** A curve's value at its point nearest to a direction, with that point's own angle. */
function readAt({ x: angles, y: values }: Curve, direction: number, { radius }: PolarPlot): string {
  const nearness = angles.map((angle) => Math.cos(angle - direction))
  const index = nearness.reduce((best, near, n) => (near > nearness[best] ? n : best), 0)
  const value = values[index] ?? null
  return value === null ? '' : `: ${reading(value, radius)} at ${Number(((360 * angles[index]) / TURN).toFixed(1))}°`
}

/** Draws curves around a centre, on half a disc if that holds them, with a legend that reads their values. */
export function drawPolar(plot: PolarPlot, { figure }: Stage): void {
  const known = plot.lines.flatMap((line) => line.y).filter((value) => value !== null)
  const ruler = new Ruler(plot.radius, known)
  const { ends, rings } = ringsOf(ruler)
  const reach = (position: number): number => RIM * Math.min(1, Math.max(0, (position - ends[0]) / (ends[1] - ends[0])))
  const isHalf = plot.lines.every((line) => line.x.every((angle) => angle > -1e-9 && angle < Math.PI + 1e-9))
  const spokes = Array.from({ length: isHalf ? 7 : 12 }, (_, n) => (n * TURN) / 12)
  const arc = (r: number): string => `M${r} 0A${r} ${r} 0 0 0 ${-r} 0${isHalf ? '' : `A${r} ${r} 0 0 0 ${r} 0`}`
  const net = [
    ...[...rings, ends[1]].map((ring) => arc(reach(ring))),
    ...spokes.map((angle) => point(angle, RIM)).map(({ x, y }) => `M0 0L${x} ${y}`),
  ]
  const [side, top] = [RIM + MARGIN, RIM + 24]
  const picture = shape(
    'svg',
    {
      class: 'polar',
      role: 'img',
      'aria-label': plot.title,
      viewBox: `${-side} ${-top} ${2 * side} ${isHalf ? top + 16 : 2 * top}`,
    },
    shape('path', { class: 'net', d: net.join('') }),
    ...plot.lines.map((line, n) =>
      shape('path', {
        class: 'curve',
        d: outline(line, (value) => reach(ruler.position(value))),
        style: `stroke: var(--${penOf(n).colour})`,
        'stroke-dasharray': penOf(n).dash.join(' ') || 'none',
      }),
    ),
    ...spokes.map((angle, n) => shape('text', point(angle, RIM + 15 + 5 * Math.abs(Math.cos(angle))), `${30 * n}°`)),
    ...ruler.labels(rings).map((label, n) => shape('text', point((75 * TURN) / 360, reach(rings[n])), label)),
  )
  const readings = plot.lines.map(() => element('span', {}))
  const entries = plot.lines.map((line, n) => {
    const { colour, dash } = penOf(n)
    const sample = element('i', {})
    Object.assign(sample.style, { color: `var(--${colour})`, borderTopStyle: dash.length > 0 ? 'dashed' : 'solid' })
    return element('span', {}, sample, line.label, readings[n])
  })
  picture.onpointermove = ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM()?.inverse())
    for (const [n, line] of plot.lines.entries()) readings[n].textContent = readAt(line, Math.atan2(-y, x), plot)
  }
  picture.onpointerleave = () => {
    for (const shown of readings) shown.textContent = ''
  }
  figure.append(
    picture,
    element('div', { className: 'legend muted' }, `Radius: ${titleOf(plot.radius)}`),
    element('div', { className: 'legend' }, ...entries),
  )
}
