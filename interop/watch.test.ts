import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import { launchChromium, visit } from './chromium.ts'
import { COMMAND, emptyFolder } from './command.ts'

const RUN = [COMMAND, 'run', join(import.meta.dirname, 'fixtures/patient.ts'), '--backend', 'wasm', '--quiet']

async function watched() {
  const cwd = emptyFolder()
  const child = spawn(process.execPath, [...RUN, '--watch', '--out', 'watched'], { cwd })
  onTestFinished(() => void child.kill('SIGKILL'))
  let said = ''
  child.stderr.on('data', (text) => (said += text))
  const exit = once(child, 'exit').then(([code]) => code)
  const url = await vi.waitFor(() => /^Watch at (\S+)\n/.exec(said)?.[1] ?? expect.fail(said), 120_000)
  return { cwd, url, exit, release: (stage) => writeFileSync(join(cwd, `stage-${stage}`), '') }
}

const ask = async (url, options) => (await once(request(url, options).end(), 'response'))[0]

it('shows plots as they grow and then the report, and changes no result', async () => {
  const { cwd, url, exit, release } = await watched()
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const { page, complaints, requests } = await visit(browser, url)
  const titles = () => page.locator('figcaption span').allInnerTexts()
  const lastTime = async () => {
    const { x, y, width, height } = await page.locator('.u-over').first().boundingBox()
    await page.mouse.move(x + width - 3, y + height / 2)
    return Number.parseFloat(await page.locator('.u-value').first().innerText())
  }
  const soon = (look) => expect.poll(look, { timeout: 120_000 })
  await soon(titles).toEqual(['position', 'density'])
  await soon(lastTime).toBeCloseTo(1, 0)
  release(1)
  await soon(lastTime).toBeCloseTo(2, 0)
  expect(await page.innerText('header')).toMatch(/^Patient <\/script><b>.*running: 100% t = 2/s)
  release(2)
  expect(await exit).toBe(0)
  await soon(titles).toEqual(['The last word'])
  expect(await page.innerText('#top')).toMatch(/ran to its end time.*positions/s)
  expect([complaints, requests, await page.locator('b').count()]).toEqual([[], [url, `${url}updates`], 0])

  execFileSync(process.execPath, [...RUN, '--out', 'alone'], { cwd })
  const results = (out) => JSON.parse(readFileSync(join(cwd, out, 'summary.json'), 'utf8')).results
  expect(results('watched')).toEqual(results('alone'))
})

it('answers only to its own names, and ends although a connection stays open', async () => {
  const { url, exit, release } = await watched()
  const status = async (path, options) => (await ask(url + path, options)).resume().statusCode
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
  expect(await status('', { headers: { host: 'localhost:9000' } })).toBe(200)
  for (const host of ['example.test', 'localhost.example.test', '127.0.0.1.example.test:80']) {
    for (const path of ['', 'updates']) expect(await status(path, { headers: { host } })).toBe(403)
  }
  expect([await status('summary.json'), await status('', { method: 'POST' })]).toEqual([404, 405])
  const unread = await ask(`${url}updates`)
  unread.on('error', () => undefined)
  for (const stage of [1, 2]) release(stage)
  expect(await exit).toBe(0)
})
