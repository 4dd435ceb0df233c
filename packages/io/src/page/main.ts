import type { Plot } from '../plots/plot.ts'
import { element } from './element.ts'
import { drawLines } from './line.ts'
import { drawMap } from './map.ts'
import { drawPolar } from './polar.ts'

const DRAW: { readonly [Kind in Plot['kind']]: (plot: Extract<Plot, { kind: Kind }>, figure: HTMLElement) => void } = {
  line: drawLines,
  polar: drawPolar,
  map: drawMap,
}

const plots: readonly Plot[] = JSON.parse(document.getElementById('plots')?.textContent ?? '[]')
const figures = plots.map(({ title }) => element('figure', {}, element('figcaption', {}, title)))
document.querySelector('main')?.append(...figures)
plots.forEach((plot, n) => {
  DRAW[plot.kind](plot as never, figures[n])
})
