import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Consensus } from '@psilux/core'
import fc from 'fast-check'
import { afterAll, expect, it } from 'vitest'
import { inspect } from '../inspect.ts'
import { Checkpoints } from './checkpoints.ts'
import { EarlierRun } from './earlier-run.ts'

const folder = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(folder, { recursive: true }))
const header = { formatVersion: 1, psiluxVersion: '0.1.0', title: 'A run', parameters: { gain: 2 }, parameterUnits: {} }
const STATE = [
  [1, 2, 3],
  [4, 5, 6],
]
const MEASURED = [0.5, { values: Float64Array.of(7, 8) }]
const stored = (write) => ({
  ticks: 12,
  steps: [0.25],
  verify: () => undefined,
  upgrade: () => undefined,
  composition: { fingerprint: () => ({ values: {}, functions: {} }), differenceFrom: () => undefined },
  arrays: [{ name: 'field', extents: [2, 3], pieces: 2, read: (piece) => Float64Array.from(STATE[piece]), write }],
})

function resumed() {
  const earlier = EarlierRun.open(folder, header)
  try {
    const state = []
    const target = stored((_, read) => state.push([...read()]))
    const ticks = earlier.ticksOf(0, target)
    earlier.restore(0, target)
    return { ticks, state, measured: MEASURED.map(() => earlier.play('probe')) }
  } finally {
    earlier.close()
  }
}

it('resumes a checkpoint exactly or refuses it with the reason, however its bytes are mangled', async () => {
  const checkpoints = new Checkpoints({
    header,
    source: '',
    consensus: new Consensus(),
    locate: () => folder,
    warn: () => undefined,
  })
  const track = checkpoints.track()
  track.attach(stored())
  for (const value of MEASURED) track.measure('probe', () => value)
  checkpoints.save()
  checkpoints.close(false)
  const whole = { ticks: 12, state: STATE, measured: MEASURED }
  expect(resumed()).toEqual(whole)
  const { sections } = await inspect(folder)
  expect(sections.slice(1)).toMatchObject([
    {
      heading: 'Checkpoint (format 1)',
      rows: [
        ['state', expect.any(String)],
        ['journal', expect.stringMatching(/intact$/)],
      ],
    },
    { heading: expect.stringContaining('after 12 ticks'), rows: [['field', '2 × 3']] },
  ])

  const files = ['checkpoint.bin', 'checkpoint.journal'].map((name) => [
    join(folder, name),
    [...readFileSync(join(folder, name))],
  ])
  const edit = fc.tuple(
    fc.constantFrom(...files),
    fc.nat(),
    fc.constantFrom(0, 1, 4, 8, 1e4),
    fc.array(fc.constantFrom(0, 1, 48, 255), { maxLength: 8 }),
  )
  const property = fc.asyncProperty(edit, async ([[path, bytes], at, cut, put]) => {
    writeFileSync(path, Buffer.from(bytes.toSpliced(at % bytes.length, cut, ...put)))
    try {
      await inspect(folder)
      expect(resumed()).toEqual(whole)
    } catch (error) {
      expect(error).toMatchObject({
        isBadInput: true,
        message: expect.stringMatching(/is damaged|cut short|not a psilux checkpoint/),
      })
    }
    writeFileSync(path, Buffer.from(bytes))
  })
  await fc.assert(property, { seed: 9, numRuns: 400 })
})
