import { formatValue } from '../format.ts'
import type { Plot } from '../plots/plot.ts'
import { headerOf, type Results, type Stop, type Summary } from '../summary.ts'
import { balanceTable, type ReportedBalance } from './balance.ts'

/** What a report shows. */
export interface Report {
  readonly summary: Summary
  /** What the study is about. */
  readonly description: string
  /** What each parameter means. */
  readonly meanings: Readonly<Record<string, string>>
  /** The simulations' descriptions. */
  readonly simulations: readonly string[]
  /** Their ledgers. */
  readonly balances?: readonly ReportedBalance[]
  readonly plots: readonly Plot[]
  /** How far the study has come, while it still runs. */
  readonly status?: string
}

/** All of the page that changes as a study runs. */
export interface Update {
  /** The markup above the plots. */
  readonly top: string
  /** The markup below them. */
  readonly bottom: string
  readonly plots: readonly Plot[]
  /** Whether more updates will follow. */
  readonly isLive: boolean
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

/** A section for the first simulation, with the others folded away. */
function bySimulation(heading: string, [first, ...others]: readonly string[]): string {
  const more = others.length > 0 ? `<details><summary>Later simulations</summary>${others.join('')}</details>` : ''
  return first ? `<section><h2>${heading}</h2>${first}${more}</section>` : ''
}

function ledger(balance: ReportedBalance): string {
  const { caption, rows } = balanceTable(balance)
  const cells = rows.map(
    ([name, value, note]) =>
      `<tr><th scope="row">${text(name)}</th><td>${text(value)}</td><td class="muted">${text(note)}</td></tr>`,
  )
  return `<p class="muted">${text(caption)}</p><table>${cells.join('')}</table>`
}

const HINT =
  'Point at a plot to read values, drag to zoom, and double-click to zoom out. CSV saves what a plot shows, in which long curves and large maps are thinned.'
const FOLLOW =
  '<p id="live"><label><input type="checkbox" checked autocomplete="off"> Keep the plots up to date</label></p>'

/** A report's content. */
export function updateOf({
  summary,
  description,
  meanings,
  simulations,
  balances = [],
  plots,
  status,
}: Report): Update {
  const { title, stopped, backend, threads, timings } = summary
  const facts = [
    `psilux ${summary.psiluxVersion}`,
    ...(backend ? [`${backend} back end, up to ${threads} thread${threads === 1 ? '' : 's'}`] : []),
    `${timings.totalSeconds.toFixed(1)} s`,
    status === undefined ? ENDINGS[stopped.reason] : `running: ${status}`,
  ]
  const notices = [...(stopped.message ? [stopped.message] : []), ...summary.warnings]
  const setUps = simulations.map((simulation) => `<pre>${text(simulation)}</pre>`)
  const top = `<header><h1>${text(title)}</h1><p>${text(description)}</p><p class="muted">${text(facts.join(' · '))}</p></header>
${notices.map((notice) => `<p class="notice">${text(notice)}</p>`).join('')}
<div class="columns">${table('Results', summary.results)}${table('Parameters', summary.parameters, summary.parameterUnits, meanings)}</div>
${plots.length > 0 ? `<p class="muted">${HINT}</p>` : ''}`
  const bottom = bySimulation('Energy balance', balances.map(ledger)) + bySimulation('Set-up', setUps)
  return { top, bottom, plots, isLive: status !== undefined }
}

/** The report as one HTML file. It loads nothing, but for the updates of a study that still runs. */
export function renderReport(report: Report, assets: PageAssets): string {
  const { top, bottom, plots, isLive } = updateOf(report)
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:${isLive ? "; connect-src 'self'" : ''}">
<link rel="icon" href="data:,">
<meta name="psilux" content="${text(JSON.stringify(headerOf(report.summary)))}">
<title>${text(report.summary.title)}</title>
<style>${assets.style}</style>
</head>
<body>
<div id="top">${top}</div>
${isLive ? FOLLOW : ''}
<main class="columns"></main>
<div id="bottom">${bottom}</div>
<script type="application/json" id="plots">${JSON.stringify(plots).replaceAll('<', '\\u003c')}</script>
<script>${assets.script}</script>
</body>
</html>
`
}
