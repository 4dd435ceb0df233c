import type { Plot } from '../plots/plot.ts'
import { plotCsv } from '../plots/table.ts'
import type { Update } from '../report/render.ts'
import { element } from './element.ts'
import { drawLines } from './line.ts'
import { drawMap } from './map.ts'
import { drawPolar } from './polar.ts'
import type { Stage } from './stage.ts'

const DRAW: { readonly [Kind in Plot['kind']]: (plot: Extract<Plot, { kind: Kind }>, stage: Stage) => void } = {
  line: drawLines,
  polar: drawPolar,
  map: drawMap,
}

const part = (selector: string): HTMLElement => document.querySelector(selector) as HTMLElement
const main = part('main')
let shown = new AbortController()

function download(plot: Plot): void {
  // The byte-order mark makes spreadsheets read the headings as UTF-8.
  const href = URL.createObjectURL(new Blob(['\ufeff', ...plotCsv(plot)], { type: 'text/csv' }))
  const name = plot.title.match(/[\p{L}\p{N}]+/gu)?.join('-') ?? 'plot'
  element('a', { href, download: `${name.slice(0, 80)}.csv` }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

function show(plots: readonly Plot[], isLive: boolean): void {
  shown.abort()
  shown = new AbortController()
  const figures = plots.map((plot) => {
    const save = element('button', { type: 'button', title: 'Download the plotted data' }, 'CSV')
    save.onclick = () => download(plot)
    return element('figure', {}, element('figcaption', {}, element('span', {}, plot.title), save))
  })
  // Empty figures would shorten the page, and so scroll it.
  main.style.minHeight = `${main.offsetHeight}px`
  main.replaceChildren(...figures)
  for (const [n, plot] of plots.entries()) {
    DRAW[plot.kind](plot as never, { figure: figures[n], signal: shown.signal, isLive })
  }
  requestAnimationFrame(() => main.style.removeProperty('min-height'))
}

/** Follows a running study. Using a plot holds the plots still, as an update would undo a zoom. */
function follow(live: HTMLElement): void {
  const box = live.querySelector('input') as HTMLInputElement
  let waiting: Update | undefined
  const catchUp = (): void => {
    if (!waiting || !box.checked) return
    show(waiting.plots, waiting.isLive)
    waiting = undefined
  }
  box.onchange = catchUp
  main.onpointerdown = ({ pointerType }) => {
    if (pointerType === 'mouse') box.checked = false
  }
  const updates = new EventSource('updates')
  updates.onmessage = ({ data }) => {
    const update: Update = JSON.parse(data)
    part('#top').innerHTML = update.top
    part('#bottom').innerHTML = update.bottom
    waiting = update
    catchUp()
    if (update.isLive) return
    updates.close()
    live.hidden = box.checked
  }
  updates.onerror = () => {
    updates.close()
    live.replaceChildren('The run can no longer be reached. This is the last that was seen of it.')
  }
}

const live = document.getElementById('live')
show(JSON.parse(part('#plots').textContent ?? '[]'), live !== null)
if (live) follow(live)
