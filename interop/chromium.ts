import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core'

/** Starts the Chromium that is on the PATH. */
export function launchChromium(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => [join(folder, 'chromium'), join(folder, 'chromium-browser')])
    .find(existsSync)
  if (!executablePath) throw new Error('There is no chromium on the PATH. On Debian: apt-get install chromium')
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
}

/** An open page, with all that it has written to the console or thrown, and all that it has asked for. */
export interface Visit {
  readonly page: Page
  readonly complaints: readonly string[]
  readonly requests: readonly string[]
}

/** Opens a page. */
export async function visit(browser: Browser, url: string, options?: BrowserContextOptions): Promise<Visit> {
  const page = await browser.newPage(options)
  const [complaints, requests]: string[][] = [[], []]
  page.setDefaultTimeout(120_000)
  page.on('console', (message) => complaints.push(message.text()))
  page.on('pageerror', (error) => complaints.push(String(error)))
  page.on('request', (request) => requests.push(request.url()))
  await page.goto(url)
  return { page, complaints, requests }
}
