import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { defineStudy, designPulse, nLevel, parameterSearch, plotDesign, runStudy, stateTransfer } from 'psilux'
import { afterAll, expect, it } from 'vitest'
import { ramp } from '../fixtures/ramp.ts'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const JOBS = {
  async design({ compose, optimise, output }, watch) {
    const plugins = [
      nLevel({
        energies: [0, 5, 9],
        dipoles: {
          z: [
            [0, 1, 0],
            [1, 0, 1],
            [0, 1, 0],
          ],
        },
      }),
    ]
    await using design = await designPulse({
      compose,
      units: 'c=1',
      plugins,
      objective: stateTransfer({ to: 2 }),
      duration: 8,
    })
    design.iterations.subscribe(watch)
    const { costs, times } = await optimise(design)
    output.csv('pulse', { times })
    plotDesign(output, design, { populations: { ground: 0 } })
    return { costs }
  },
  async search({ compose, optimise }, watch) {
    const cost = async ({ until }) => {
      const system = ramp()
      await using sim = await compose({ units: 'c=1', plugins: [system] })
      await sim.run({ until })
      return Math.abs(sim.measure(system.height) - 1.234)
    }
    const search = parameterSearch({ parameters: { until: { min: 0, max: 5 } }, cost, goal: 0.01 })
    search.iterations.subscribe(watch)
    return { costs: (await optimise(search)).costs }
  },
}

it.each([
  ['design', 3, ['pulse.csv']],
  ['search', 0, []],
])('resumes an interrupted %s, and clears up after it', async (name, resumesAt, more) => {
  const [out, stop, seen] = [join(scratch, name), new AbortController(), []]
  let watch = ({ iteration }) => iteration === 2 && stop.abort(new Error('enough'))
  const study = defineStudy({ title: name, run: (context) => JOBS[name](context, (step) => watch(step)) })
  await expect(runStudy(study, { out, signal: stop.signal })).rejects.toThrow('enough')
  watch = ({ iteration }) => seen.push(iteration)
  const resumed = await runStudy(study, { out, resume: true })
  expect(seen[0]).toBe(resumesAt)
  expect(resumed.results).toEqual((await runStudy(study)).results)
  expect(readdirSync(out).sort()).toEqual(['data.h5', ...more, 'report.html', 'summary.json'])
  expect(readFileSync(join(out, 'report.html'), 'utf8').includes('spectrogram')).toBe(name === 'design')
})
