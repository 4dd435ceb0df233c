import { defineStudy, parameterSearch } from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { NEVER } from 'rxjs'
import { afterEach, expect, it, vi } from 'vitest'
import { dryRun } from './dry-run.ts'

afterEach(() => vi.restoreAllMocks())

/** What a dry run prints where a step takes 10 ms of a clock that only steps move, and the first 2 s more. */
async function printed(work, steps = [1]) {
  let now = 0
  vi.spyOn(performance, 'now').mockImplementation(() => now)
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined)
  const plugins = steps.map((step) =>
    definePlugin({
      name: 'costly',
      options: () => ({}),
      setup: ({ clock }) =>
        clock({
          step: { preferred: step },
          advance: (count) => {
            now += 10 * count + (now === 0 ? 2000 : 0)
          },
        }),
    })(),
  )
  const run = async ({ compose, optimise }) => {
    await using sim = await compose({ units: 'c=1', plugins })
    await work(sim, optimise)
    return {}
  }
  await dryRun(defineStudy({ title: 'T', run }), {})
  return log.mock.calls.join('\n')
}

it('counts warming up once, and the steps of each rate', async () => {
  expect(await printed((sim) => sim.run({ until: 1000 }), [1, 0.25])).toContain(
    'is 1,000 steps of the slowest system and 4,000 of the fastest.\nEstimated time: 52 s ',
  )
})

it('looks past a short run, and gives a bound for one that may stop early', async () => {
  const text = await printed(async (sim) => {
    await sim.run({ until: 2 })
    await sim.run({ until: 6000, stopOn: NEVER })
  })
  expect(text).toMatch(
    /Run 2 .* at most 6,000 steps.\nEstimated time: at most 1 min 2 s .*\nEach second takes it 100 further/,
  )
})

it('follows a short study to its end, and does not guess at an optimisation', async () => {
  expect(await printed((sim) => sim.run({ until: 10 }))).toContain('Estimated time: 2.1 s, from following')
  const search = parameterSearch({ parameters: { a: { min: 0, max: 1 } }, cost: () => expect.unreachable() })
  expect(await printed((_, optimise) => optimise(search))).toContain('cannot be foreseen')
})
