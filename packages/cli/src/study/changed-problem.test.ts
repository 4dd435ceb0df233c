import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { customPulse, drive, every, grid, nLevel, runStudy, schrodinger } from 'psilux'
import { afterAll, describe, expect, it, vi } from 'vitest'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const ORIGINAL = { gap: 1, warmUp: 1, half: '0.3 nm', stiffness: 0.5, bump: 0, push: 0.1, halfway: 2, end: 4 }

/** A simulation that is finished, and one that is interrupted halfway. Its source never changes. */
const studyOf = (changes, halfway = () => {}) => ({
  title: 'Two stages',
  async run({ compose, output }) {
    const { gap, warmUp, half, stiffness, bump, push, halfway: pause, end } = { ...ORIGINAL, ...changes }
    const atom = nLevel({ energies: [0, gap], initial: { populations: [0.5, 0.5] }, step: 0.1 })
    const first = await compose({ units: 'atomic', backend: 'js', plugins: [atom] })
    await first.run({ until: warmUp })
    const energy = first.measure(atom.energy)
    await first.dispose()
    let seed = 1
    const disorder = () => {
      seed = (seed * 16807) % 2147483647
      return seed * 1e-12
    }
    const electron = schrodinger({
      grid: grid({ x: [`-${half}`, half], cells: 600 }),
      potential: ({ x }) => stiffness * x * x + disorder() + (Math.abs(x - 1.02) < 0.01 ? bump : 0),
      initial: { wavefunction: ({ x }) => Math.exp(-x * x) },
      step: 0.1,
    })
    const pulse = customPulse({ value: (time) => push * Math.sin(time), end: 20 })
    await using sim = await compose({ units: 'atomic', backend: 'js', plugins: [electron, drive({ pulse })] })
    output.series(sim, 'norm', electron.norm, every(0.5))
    await sim.run({ until: pause })
    await halfway()
    if (end > pause) await sim.run({ until: end })
    return { energy, position: end > pause ? sim.measure(electron.position('x')) : 0 }
  },
})

const filesIn = (out) =>
  Object.fromEntries(readdirSync(out).map((name) => [name, readFileSync(join(out, name), 'hex')]))

describe('a resumed study', async () => {
  const out = join(scratch, 'stages')
  const stop = new AbortController()
  await runStudy(
    studyOf({}, () => stop.abort()),
    { out, signal: stop.signal },
  ).catch(() => undefined)
  const before = filesIn(out)

  it.each([
    [{ gap: 2 }, 'simulation 1 differs in nLevel: energies[1], which was 1 and is 2'],
    [{ warmUp: 2 }, 'simulation 1 is measured at other times'],
    [{ half: '0.4 nm' }, 'simulation 2 differs in schrodinger: grid.x[0]'],
    [{ stiffness: 0.5000001 }, 'schrodinger: potential, a function that gives other values'],
    [{ bump: 1e-4 }, 'schrodinger: potential, a function'],
    [{ push: 0.11 }, 'drive: pulse.value, a function'],
    [{ halfway: 1, end: 1 }, 'the study now ends before it'],
  ])('is refused with %j, and changes no file', async (changes, reason) => {
    await expect(runStudy(studyOf(changes), { out, resume: true })).rejects.toThrow(reason)
    expect(filesIn(out)).toEqual(before)
  })

  it('goes on quietly if the problem is only written otherwise, or runs for longer', async () => {
    const warn = vi.fn()
    const { run } = studyOf({ half: '300 pm', end: 5 })
    const { results } = await runStudy(
      { title: 'Two stages', run: (context) => run(context) },
      { out, resume: true, warn },
    )
    expect(results.position).toBeCloseTo((await runStudy(studyOf({ end: 5 }))).results.position, 12)
    expect(warn).not.toHaveBeenCalled()
  })
})

it('a folder has one writer', async () => {
  const out = join(scratch, 'contested')
  const second = async () => {
    for (const choice of [{}, { force: true }, { resume: true }])
      await expect(runStudy(studyOf({}), { out, ...choice })).rejects.toThrow(/Another run is writing|already holds/)
  }
  await runStudy(studyOf({}, second), { out })
  expect(readdirSync(out)).toEqual(['data.h5', 'report.html', 'summary.json'])
})

describe('a run that the study does not wait for', () => {
  const forgetful = (afterwards) => ({
    title: 'Forgetful',
    async run({ compose }) {
      const sim = await compose({ units: 'atomic', plugins: [nLevel({ energies: [0, 1] })] })
      await afterwards(sim, sim.run({ until: 50 }))
      return {}
    },
  })

  it.each([
    ['is left running', () => undefined],
    ['is disposed of', (sim) => sim.dispose()],
  ])('fails the study if it %s', async (_, afterwards) => {
    await expect(runStudy(forgetful(afterwards))).rejects.toThrow('Write "await" before sim.run()')
  })

  it('may be waited for later', async () => {
    expect((await runStudy(forgetful((_, running) => running))).stopped.reason).toBe('time')
  })
})
