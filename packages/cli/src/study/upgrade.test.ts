import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { defineStudy, runStudy } from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { expect, it } from 'vitest'

/** It walks at unit speed. From version 2 on it keeps its place in halves, and takes shorter steps. */
const walker = (stateVersion, layout = stateVersion) =>
  definePlugin({
    name: 'walker',
    stateVersion,
    options: () => ({}),
    setup({ store, clock }) {
      const place = store.numbers(layout === 1 ? 'place' : 'halves', 1)
      if (layout > 1) store.upgrade(2, (earlier) => place.fill(2 * earlier('place')[0]))
      const own = clock({ step: { preferred: 1 / layout }, advance: () => place.fill(place[0] + layout * own.step) })
      return () => [place[0] / layout, own.step]
    },
    measurables: (define) => ({ state: define({ name: 'state', dimension: 'length', bind: (read) => read }) }),
  })()

async function resumed(first, second, test) {
  const [out, stop] = [mkdtempSync(join(tmpdir(), 'psilux-test-')), new AbortController()]
  test.onTestFinished(() => rmSync(out, { recursive: true }))
  const study = (plugin) =>
    defineStudy({
      title: 'A walk',
      async run({ compose }) {
        await using sim = await compose({ units: 'SI', plugins: [plugin] })
        sim.ticks(plugin).subscribe(({ time }) => time === 4 && stop.abort())
        await sim.run({ until: 10 })
        return { state: sim.measure(plugin.state) }
      },
    })
  await expect(runStudy(study(first), { out, signal: stop.signal })).rejects.toThrow()
  return (await runStudy(study(second), { out, resume: true })).results.state
}

it('a later version of a plugin upgrades the state, and keeps the step', async (test) => {
  expect(await resumed(walker(1), walker(2), test)).toEqual([10, 1])
})

it('state of the present version is not upgraded', async (test) => {
  expect(await resumed(walker(2), walker(2), test)).toEqual([10, 0.5])
})

it('a change without a later version is refused, and so is an earlier version', async (test) => {
  await expect(resumed(walker(1), walker(1, 2), test)).rejects.toThrow(/differs in/)
  await expect(resumed(walker(3, 2), walker(2), test)).rejects.toThrow(/later version/)
})
