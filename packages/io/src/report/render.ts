import { formatValue } from '../format.ts'
import type { Plot } from '../plots/plot.ts'
import type { Results, Stop, Summary } from '../summary.ts'

/** What a report shows. */
export interface Report {
  readonly summary: Summary
  /** What the study is about. */
  readonly description: string
  /** What each parameter means. */
  readonly meanings: Readonly<Record<string, string>>
  /** The simulations' descriptions. */
  readonly simulations: readonly string[]
  readonly plots: readonly Plot[]
}

/** The bundled code of the page. */
export interface PageAssets {
  readonly script: string
  readonly style: string
}

const ENDINGS: Readonly<Record<Stop['reason'], string>> = {
  time: 'ran to its end time',
  condition: 'ran until its stop condition',
  finished: 'finished',
  interrupted: 'interrupted',
  failed: 'failed',
}

const text = (raw: string): string => raw.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)

function table(
  heading: string,
  values: Results,
  units: Report['meanings'] = {},
  meanings: Report['meanings'] = {},
): string {
  const rows = Object.entries(values).map(([name, value]) => {
    const shown = `${formatValue(value)} ${(value !== null && Object.hasOwn(units, name) && units[name]) || ''}`.trim()
    const meaning = Object.hasOwn(meanings, name) ? `<td class="muted">${text(meanings[name])}</td>` : ''
    return `<tr><th scope="row">${text(name)}</th><td>${text(shown)}</td>${meaning}</tr>`
  })
  return rows.length > 0 ? `<section><h2>${heading}</h2><table>${rows.join('')}</table></section>` : ''
}

/** The report as one HTML file that loads nothing. */
export function renderReport(
  { summary, description, meanings, simulations, plots }: Report,
  assets: PageAssets,
): string {
  const { title, stopped, backend, threads, timings } = summary
  const facts = [
    `psilux ${summary.psiluxVersion}`,
    ...(backend ? [`${backend} back end, up to ${threads} thread${threads === 1 ? '' : 's'}`] : []),
    `${timings.totalSeconds.toFixed(1)} s`,
    ENDINGS[stopped.reason],
  ]
  const notices = [...(stopped.message ? [stopped.message] : []), ...summary.warnings]
  const blocks = simulations.map((simulation) => `<pre>${text(simulation)}</pre>`)
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${text(title)}</title>
<style>${assets.style}</style>
</head>
<body>
<header><h1>${text(title)}</h1><p>${text(description)}</p><p class="muted">${text(facts.join(' · '))}</p></header>
${notices.map((notice) => `<p class="notice">${text(notice)}</p>`).join('')}
<div class="columns">${table('Results', summary.results)}${table('Parameters', summary.parameters, summary.parameterUnits, meanings)}</div>
${plots.length > 0 ? '<p class="muted">Point at a plot to read values, drag to zoom, and double-click to zoom out.</p>' : ''}
<main class="columns"></main>
${blocks.length > 0 ? `<section><h2>Set-up</h2>${blocks.join('')}</section>` : ''}
<script type="application/json" id="plots">${JSON.stringify(plots).replaceAll('<', '\\u003c')}</script>
<script>${assets.script}</script>
</body>
</html>
`
}
