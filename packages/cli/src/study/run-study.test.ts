import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import h5 from 'h5wasm/node'
import { afterAll, describe, expect, it } from 'vitest'
import { ramp } from '../fixtures/ramp.ts'
import study from '../fixtures/ramp-study.ts'
import { runStudy } from './run-study.ts'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))
let folders = 0
const fresh = () => join(scratch, String(folders++))
const summaryIn = (out) => JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'))

async function stored(out, path) {
  await h5.ready
  const file = new h5.File(join(out, 'data.h5'), 'r')
  const item = path ? file.get(path) : file
  const attributes = Object.fromEntries(Object.entries(item.attrs).map(([name, { value }]) => [name, value]))
  const found = { ...attributes, ...(path && { shape: item.shape, values: [...item.value] }) }
  file.close()
  return found
}

describe('runStudy', () => {
  it('writes the summary that it returns, and data with units', async () => {
    const out = fresh()
    const summary = await runStudy(study, { out, parameters: { duration: '1000 as' }, backend: 'js' })
    expect(summary).toMatchObject({
      parameters: { duration: 1 },
      results: { height: 2 },
      backend: 'js',
      stopped: { reason: 'time', time: 1 },
    })
    expect(summaryIn(out)).toEqual(summary)
    expect(readdirSync(out)).toEqual(['data.h5', 'data.sheet.xdmf', 'openpmd', 'report.html', 'summary.json'])
    expect(await stored(out)).toMatchObject({ formatVersion: 2, parameters: JSON.stringify(summary.parameters) })
    expect(await stored(out, 'series/height/time')).toMatchObject({ values: [0, 0.5, 1], unit: 'fs', unitSI: 1e-15 })
    expect(await stored(out, 'series/height/value')).toMatchObject({ values: [0, 1, 2], unit: 'nm', unitSI: 1e-9 })
    expect((await stored(out, 'frames/sheet/iteration')).values).toEqual([0, 1])
    expect(await stored(out, 'data/1/meshes/sheet')).toMatchObject({
      shape: [3, 2],
      axisLabels: ['z', 'x'],
      values: [0, 3, 1, 4, 2, 5],
    })
    expect(await stored(out, 'tables/copy/height')).toMatchObject({ values: [0, 1, 2], unit: 'um', unitSI: 1e-6 })
  })

  it('gives no SI factor in c=1', async () => {
    const out = fresh()
    await runStudy(study, { out, parameters: { units: 'c=1' } })
    expect(await stored(out, 'series/height/value')).not.toHaveProperty('unitSI')
  })

  it('fails on a result that is not finite, and keeps the data', async () => {
    const out = fresh()
    await expect(runStudy(study, { out, parameters: { divisor: 0 } })).rejects.toThrow('Result "height" is Infinity')
    expect(summaryIn(out)).toMatchObject({ results: {}, stopped: { reason: 'failed', code: 'diverged' } })
    expect((await stored(out, 'series/height/value')).values).toEqual([0, 1, 2])
  })

  it('replaces results only by force, and only once a step is taken', async () => {
    const out = fresh()
    await expect(runStudy(study, { out, parameters: { duration: -1 } })).rejects.toThrow('"until"')
    expect(existsSync(out)).toBe(false)
    const first = await runStudy(study, { out })
    writeFileSync(join(out, 'notes.txt'), 'mine')
    await expect(runStudy(study, { out })).rejects.toThrow('already holds results')
    await expect(runStudy(study, { out, force: true, parameters: { duration: -1 } })).rejects.toThrow('"until"')
    await expect(runStudy({ title: 'Broken', run: () => JSON.parse('{') }, { out, force: true })).rejects.toThrow(
      SyntaxError,
    )
    expect(summaryIn(out)).toEqual(first)
    await runStudy(study, { out, force: true, parameters: { duration: 2 } })
    expect(summaryIn(out).results.height).toBe(4)
    expect(readdirSync(out)).toContain('notes.txt')
    await expect(runStudy(study, { out: join(out, 'notes.txt', 'below') })).rejects.toThrow('is a file')
  })

  it('refuses a back end that the study contradicts, and disposes of what the study leaves open', async () => {
    let sim: unknown
    const pinned = {
      title: 'Pinned',
      async run({ compose }) {
        sim = await compose({ units: 'SI', plugins: [ramp()], backend: 'js' })
        return {}
      },
    }
    await expect(runStudy(pinned, { backend: 'wasm' })).rejects.toThrow('The study sets backend to js')
    expect((await runStudy(pinned)).stopped).toEqual({ reason: 'finished' })
    await expect(sim.run({ until: 1 })).rejects.toThrow('disposed of')
  })
})
