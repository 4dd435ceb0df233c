import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { build } from 'esbuild'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { bundleForBrowsers } from '../scripts/build/browser.ts'
import { ROOT } from '../scripts/sources.ts'
import { launchChromium, type Visit, visit } from './chromium.ts'
import { COMMAND } from './command.ts'
import { DIST, userProject } from './project.ts'

const MAIN = `import { compose, nLevel, runStudy } from 'psilux'
import study from './radiating-sheet.ts'
globalThis.run = (options) => runStudy(study, options)
globalThis.plainly = () => compose({ units: 'atomic', backend: 'js', plugins: [nLevel({ energies: [0, 1] })] })`
const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.js"></script>'

const cwd = userProject()
// As plain as a host can be: it sends none of the headers that would allow a SharedArrayBuffer.
const server = createServer(({ url }, response) => {
  if (url === '/main.js') response.setHeader('Content-Type', 'text/javascript').end(readFileSync(join(cwd, 'main.js')))
  else response.setHeader('Content-Type', 'text/html').end(PAGE)
})
let browser: Browser
let tab: Visit

beforeAll(async () => {
  await bundleForBrowsers(join(DIST, 'browser'))
  cpSync(join(ROOT, 'examples/radiating-sheet.ts'), join(cwd, 'radiating-sheet.ts'))
  writeFileSync(join(cwd, 'main.ts'), MAIN)
  const bundling = { entryPoints: ['main.ts'], bundle: true, minify: true, format: 'esm', target: 'es2022' }
  expect((await build({ ...bundling, absWorkingDir: cwd, outfile: 'main.js' })).warnings).toEqual([])
  await once(server.listen(0, '127.0.0.1'), 'listening')
  browser = await launchChromium()
  tab = await visit(browser, `http://127.0.0.1:${server.address().port}/`)
}, 300_000)
afterAll(async () => {
  await browser?.close()
  server.close()
})

it('runs a coupled example from a bundle, with the results of Node', async () => {
  const flags = ['--backend', 'wasm', '--set', 'density=3e20', '--out', 'out']
  execFileSync(process.execPath, [COMMAND, 'run', 'radiating-sheet', ...flags], { cwd, stdio: 'pipe' })
  const inNode = JSON.parse(readFileSync(join(cwd, 'out/summary.json'), 'utf8')).results
  const { backend, results } = await tab.page.evaluate(() => globalThis.run({ parameters: { density: 3e20 } }))
  expect([backend, tab.complaints]).toEqual(['wasm', []])
  // Engines may differ in the last bit of exp and sin.
  for (const name of ['decayRatePerFs', 'frequencyRadPerFs']) expect(results[name] / inNode[name]).toBeCloseTo(1, 9)
})

it('has the js back end too', async () => {
  const reached = tab.page.evaluate(async () => (await (await globalThis.plainly()).run({ until: 1 })).reason)
  expect(await reached).toBe('time')
})

it.each([
  [{ out: 'results' }, 'Files are out of reach in a browser'],
  [{ threads: 2 }, 'under Node only'],
  [{ backend: 'native' }, 'use the wasm back end'],
])('refuses %j', async (options, message) => {
  await expect(tab.page.evaluate((given) => globalThis.run(given), options)).rejects.toThrow(message)
})
