import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import Papa from 'papaparse'
import type { Browser } from 'playwright-core'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { launchChromium, visit } from './chromium.ts'
import { COMMAND, emptyFolder } from './command.ts'

const MARKUP = '</script><b>'
const out = join(emptyFolder(), 'out')
const url = pathToFileURL(join(out, 'report.html')).href
let browser: Browser

beforeAll(async () => {
  const study = join(import.meta.dirname, 'fixtures/every-plot.ts')
  const flags = ['--out', out, '--backend', 'wasm', '--set', `note=note ${MARKUP}`]
  execFileSync(process.execPath, [COMMAND, 'run', study, ...flags], { stdio: 'pipe' })
  browser = await launchChromium()
}, 300_000)
afterAll(() => browser?.close())

const figure = (page, title) => page.locator('figure', { has: page.getByText(title, { exact: true }) })

/** How many pixels of a canvas are in colour, as axes and text are not. */
const coloured = (canvas) =>
  canvas.evaluate((element) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height)
    const isColoured = (n) => Math.max(...data.subarray(n, n + 3)) - Math.min(...data.subarray(n, n + 3)) > 60
    return data.filter((_, n) => n % 4 === 0 && data[n + 3] > 200 && isColoured(n)).length
  })

/** The colour of a map at shares of its width and height. */
const colourAt = (map, across, down) =>
  map.evaluate(
    (element, [across, down]) => {
      const { offsetLeft, offsetTop, clientWidth, clientHeight } = element.querySelector('.u-over')
      // Chromium warns of a canvas that is read twice.
      const canvas = element.querySelector('canvas')
      const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d')
      context.drawImage(canvas, 0, 0)
      return [...context.getImageData(offsetLeft + across * clientWidth, offsetTop + down * clientHeight, 1, 1).data]
    },
    [across, down],
  )

/** Opens the report for a group of tests, none of which may make it complain or load anything. */
function opened(options) {
  const state = {}
  beforeAll(async () => void Object.assign(state, await visit(browser, url, { ...options, offline: true })), 300_000)
  afterEach(() => expect([state.complaints, state.requests]).toEqual([[], [url]]))
  return state
}

describe.each([
  ['light', 1280, 'rgb(246, 247, 249)'],
  ['dark', 360, 'rgb(16, 19, 24)'],
])('in the %s theme, %i pixels wide', (colorScheme, width, background) => {
  const report = opened({ colorScheme, viewport: { width, height: 900 } })

  it('draws every kind of plot within the page', async () => {
    const { page } = report
    for (const title of [`line ${MARKUP}`, 'momenta', 'film', 'history']) {
      expect(await coloured(figure(page, title).locator('canvas')), title).toBeGreaterThan(50)
    }
    const box = await figure(page, 'polar')
      .locator('.curve')
      .evaluate((curve) => ['x', 'y', 'width'].map((key) => curve.getBBox()[key]))
    // A cardioid that points up, and touches the rim of radius 150.
    expect(box).toEqual([-Math.sqrt(27) * 18.75, -150, Math.sqrt(27) * 37.5].map((size) => expect.closeTo(size, 1)))
    expect(await figure(page, 'half polar').locator('.curve').count()).toBe(2)
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(background)
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 60_000 }).toBe(width)
  })

  it.each([
    ['momenta', 2],
    ['film', 1.5],
  ])('draws the plane of the %s to scale', async (title, aspect) => {
    const area = figure(report.page, title).locator('.u-over')
    const misfit = () => area.boundingBox().then(({ width, height }) => Math.abs(width / aspect - height))
    await expect.poll(misfit, { timeout: 60_000 }).toBeLessThan(1.5)
  })
})

describe('in use', () => {
  const report = opened({ viewport: { width: 1280, height: 900 } })

  it("keeps users' text as text", async () => {
    const { page } = report
    await figure(page, 'polar').locator('svg').hover()
    const text = (await page.locator('main, #top').allTextContents()).join()
    for (const kind of 'description meaning note warning result value line x unit =curve radius lobe colour'.split(
      ' ',
    )) {
      expect(text).toContain(`${kind} ${MARKUP}`)
    }
    expect([await page.title(), await page.innerText('h1'), await page.locator('b').count()]).toEqual([
      MARKUP,
      MARKUP,
      0,
    ])
  })

  it('spreads decades evenly over a logarithmic colour scale', async () => {
    const map = figure(report.page, 'momenta')
    expect(await map.locator('.ticks span').allInnerTexts()).toEqual(['1', '0.01', '1e−4', '1e−6'])
    // At a radius of 0.5 the value is 1e-3: the middle of viridis for six decades, and its bottom for two.
    const isNear = (colour, wanted) => wanted.every((channel, n) => Math.abs(colour[n] - channel) < 10)
    expect(isNear(await colourAt(map, 0.625, 0.5), [0x21, 0x91, 0x8c])).toBe(true)
    await map.locator('select').selectOption('2 decades')
    expect(await colourAt(map, 0.625, 0.5)).toEqual([0x44, 0x01, 0x54, 255])
  })

  it('keeps a plane to scale when zooming', async () => {
    const { page } = report
    const map = figure(page, 'momenta')
    const area = map.locator('.u-over')
    const readAt = async (x, y) => {
      await area.hover({ position: { x, y } })
      const numbers = (await map.locator('.read-out').innerText()).replaceAll('−', '-').match(/-?[\d.]+(?= a\.u\.)/g)
      return numbers.map(Number)
    }
    await readAt(100, 100)
    await page.mouse.down()
    await readAt(300, 110)
    await page.mouse.up()
    const [from, to] = [await readAt(20, 150), await readAt(150, 20)]
    expect(to[0] - from[0]).toBeLessThan(0.9)
    expect(Math.abs(to[0] - from[0] - (to[1] - from[1]))).toBeLessThan(0.051)
  })

  it('plays a film', async () => {
    const film = figure(report.page, 'film')
    const picture = () => film.locator('canvas').evaluate((canvas) => canvas.toDataURL())
    await film.locator('input').fill('0')
    const first = await picture()
    expect(await film.locator('output').innerText()).toBe('t = 0')
    await film.getByText('Play').click()
    await expect.poll(async () => (await picture()) !== first, { timeout: 60_000 }).toBe(true)
    await film.getByText('Pause').click()
  })

  it('saves the data of each plot', async () => {
    const { page } = report
    const saved = async (title) => {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        figure(page, title).getByText('CSV').click(),
      ])
      const { data } = Papa.parse(readFileSync(await download.path(), 'utf8').trimEnd(), { dynamicTyping: true })
      return { name: download.suggestedFilename(), data }
    }
    expect(await saved(`line ${MARKUP}`)).toEqual({
      name: 'line-script-b.csv',
      data: [
        [`x ${MARKUP} (unit ${MARKUP})`, `'=curve ${MARKUP}`],
        [1, 0.1],
        [2, 10],
        [3, 1],
      ],
    })
    expect((await saved('polar')).data[19]).toEqual([expect.closeTo(Math.PI / 2, 12), 4])
    const { data } = await saved('film')
    expect(data[0].slice(0, 3)).toEqual(['Time', 'x', 'y'])
    expect(data.length - 1).toBe(
      61 * 41 * (Number(await figure(page, 'film').locator('input').getAttribute('max')) + 1),
    )
    const strongest = data.slice(1).reduce((best, row) => (Math.abs(row[3]) > Math.abs(best[3]) ? row : best))
    expect(strongest.slice(1, 3)).toEqual([expect.closeTo(1), expect.closeTo(0)])
  })
})
