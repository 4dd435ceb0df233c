import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { refuse } from '@psilux/core'
import { type Report, renderReport, updateOf } from '../report/render.ts'
import { pageAssets } from './page-assets.ts'

/** Updates come at least this far apart, and further if making them would take over a tenth of the run's time. */
const UPDATE_MS = 1000
/** An open page is given this long to take the last update. */
const PARTING_MS = 1000
/** Another site can point a name of its own at this machine, but cannot make a browser send one of these. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i
const HEADERS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' }

/** The report of a study that is running, served to this machine alone. It does not keep the process alive. */
export interface LivePage {
  readonly url: string
  /** Sends open pages the report as it now stands, and stops serving. */
  close(): Promise<void>
}

/** Serves what `report` gives, on a free port. It is called between steps, and only while a page is open. */
export async function serveLivePage(report: () => Report): Promise<LivePage> {
  const assets = await pageAssets()
  const viewers = new Set<ServerResponse>()
  const event = (): string => `data: ${JSON.stringify(updateOf(report()))}\n\n`
  // A fault in showing the run must not end it.
  const safely = (work: () => void, responses: Iterable<ServerResponse>): void => {
    try {
      work()
    } catch (error) {
      console.error('warning: The live page could not be made.', error)
      for (const response of responses) response.destroy()
    }
  }

  const answer = ({ headers, method, url }: IncomingMessage, response: ServerResponse): void => {
    const head = (status: number, type: string): ServerResponse =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` })
    if (!OWN_HOST.test(headers.host ?? '')) head(403, 'text/plain').end('Open this page as 127.0.0.1 or localhost.\n')
    else if (method !== 'GET') head(405, 'text/plain').end('This page can only be read.\n')
    else if (url === '/') head(200, 'text/html').end(renderReport(report(), assets))
    else if (url === '/updates') {
      head(200, 'text/event-stream').flushHeaders()
      viewers.add(response.on('close', () => viewers.delete(response)))
    } else head(404, 'text/plain').end('There is only the page at /.\n')
  }
  const server = createServer((request, response) => safely(() => answer(request, response), [response]))
  await once(server.listen(0, '127.0.0.1'), 'listening').catch((error: Error) => {
    refuse(`The live page cannot listen on 127.0.0.1: ${error.message}.`, 'Run without --watch.', 'unsupported')
  })
  server.unref().on('connection', (socket) => socket.unref())

  const update = (): void => {
    const began = performance.now()
    const ready = [...viewers].filter((viewer) => !viewer.writableNeedDrain)
    safely(() => {
      const text = ready.length > 0 ? event() : ''
      for (const viewer of ready) viewer.write(text)
    }, ready)
    timer = setTimeout(update, Math.max(UPDATE_MS, 10 * (performance.now() - began))).unref()
  }
  let timer = setTimeout(update, UPDATE_MS).unref()

  const close = async (): Promise<void> => {
    clearTimeout(timer)
    if (viewers.size > 0) {
      const gone = [...viewers].map((viewer) => new Promise((resolve) => viewer.on('close', resolve)))
      safely(() => {
        const text = event()
        for (const viewer of viewers) viewer.end(text)
      }, viewers)
      await Promise.race([Promise.all(gone), new Promise((resolve) => (timer = setTimeout(resolve, PARTING_MS)))])
      clearTimeout(timer)
    }
    server.close().closeAllConnections()
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, close }
}
