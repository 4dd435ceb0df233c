import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as h5 from 'h5wasm/node'
import {
  coupler,
  cpml,
  defineStudy,
  every,
  everyStep,
  grid,
  localControl,
  parameter,
  potentials,
  runStudy,
  schrodinger,
  tube,
} from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { filter, scan } from 'rxjs'
import { afterAll, describe, expect, it, vi } from 'vitest'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const hooks = { onStep: () => {}, layers: 3, level: 1 }

/** Two coupled simulations at unequal rates, of which the second depends on the first and stops on a running sum. */
const study = defineStudy({
  title: 'Resumable',
  parameters: { gain: parameter.number(3, 'Feedback gain') },
  async run({ parameters, compose, output }) {
    const found = []
    for (const stage of [0, 1]) {
      const light = potentials({ grid: grid({ cells: [10, 10, 18], spacing: 0.8 }), step: 0.025 })
      const initial = { populations: [0.9, 0.1] }
      const electron = schrodinger({
        grid: grid({ z: [-4, 4], spacing: 0.25 }),
        potential: ({ z }) => z ** 4 / 4,
        initial,
        step: 0.1,
      })
      const control = localControl({ target: 1, gain: parameters.gain + (found[0] ?? 0) })
      const link = coupler({ geometry: tube(), selfField: 'frozen-background' })
      await using sim = await compose({
        units: 'c=1',
        plugins: [light, electron, control, link, cpml({ layers: hooks.layers })],
      })
      output.series(sim, `population${stage}`, electron.population(hooks.level), every(0.3))
      output.frames(sim, `field${stage}`, light.slice('Ez', { y: 0 }), every(1))
      sim.ticks(electron).subscribe(({ step }) => hooks.onStep(stage, step))
      await sim.run({ until: 2 })
      const area = sim.observe(light.energy, everyStep()).pipe(scan((sum, { value }) => sum + 1 + value, 0))
      await sim.run({ until: 100, stopOn: area.pipe(filter((sum) => sum > 30)) })
      found.push(sim.measure(electron.population(1)), sim.time, sim.measure(control.pulse).values)
    }
    return { found }
  },
})

async function dataIn(out) {
  await h5.ready
  const file = new h5.File(join(out, 'data.h5'), 'r')
  const data = Object.fromEntries(
    file.paths().flatMap((path) => (file.get(path).type === 'Dataset' ? [[path, [...file.get(path).value]]] : [])),
  )
  file.close()
  return data
}

async function interrupt(out, stage, step, options) {
  const stop = new AbortController()
  hooks.onStep = (...at) => at[0] === stage && at[1] === step && stop.abort(new Error('stop'))
  await expect(runStudy(study, { out, signal: stop.signal, ...options })).rejects.toThrow('stop')
  hooks.onStep = () => {}
}

describe('a resumed run', async () => {
  const whole = join(scratch, 'whole')
  const { results } = await runStudy(study, { out: whole })
  const expectWhole = async (out, options) => {
    expect((await runStudy(study, { out, resume: true, ...options })).results).toEqual(results)
    expect(await dataIn(out)).toEqual(await dataIn(whole))
    expect(readdirSync(out).filter((file) => !file.endsWith('.xdmf'))).toEqual([
      'data.h5',
      'openpmd',
      'report.html',
      'summary.json',
    ])
  }

  it.each([
    [0, 7],
    [0, 20],
    [1, 0],
    [1, 33],
  ])('has the bits of a whole one, after stage %d step %d', async (stage, step) => {
    const out = join(scratch, `at ${stage} ${step}`)
    await interrupt(out, stage, step)
    await expectWhole(out)
  })

  it('keeps the warnings of the steps that it skips', async () => {
    const stop = new AbortController()
    const grumbler = definePlugin({
      name: 'grumbler',
      options: () => ({}),
      setup(context) {
        const advance = () => (clock.count === 1 ? context.warn('Too early.') : clock.count === 3 && stop.abort())
        const clock = context.clock({ step: { preferred: 1 }, batch: 1, advance })
      },
    })
    const run = async ({ compose }) => (await compose({ units: 'c=1', plugins: [grumbler()] })).run({ until: 40 })
    const options = { out: join(scratch, 'warned'), warn: vi.fn() }
    await expect(runStudy({ title: 'Warned', run }, { ...options, signal: stop.signal })).rejects.toThrow('abort')
    const { warnings } = await runStudy({ title: 'Warned', run }, { ...options, resume: true })
    expect(warnings).toEqual(['grumbler: Too early.'])
    expect(options.warn).toHaveBeenCalledTimes(2)
  })

  it('may be interrupted again, even while it catches up, and takes no step twice', async () => {
    const out = join(scratch, 'twice')
    await interrupt(out, 0, 25)
    await interrupt(out, 0, 10, { resume: true })
    await interrupt(out, 1, 12, { resume: true })
    const bytes = readFileSync(join(out, 'checkpoint.bin'))
    const contents = JSON.parse(bytes.subarray(26, 26 + bytes.readUInt32LE(18)).toString())
    expect(contents).toMatchObject({ checkpointVersion: 1, composed: 2, simulations: { 1: { ticks: 48 } } })
    await expectWhole(out)
  })

  it('goes on from a copy of the folder as a crash would leave it', async () => {
    const [out, crashed] = [join(scratch, 'running'), join(scratch, 'crashed')]
    hooks.onStep = (stage, step) => stage === 1 && step === 30 && cpSync(out, crashed, { recursive: true })
    await runStudy(study, { out, checkpointEvery: 1e-6 })
    hooks.onStep = () => {}
    writeFileSync(join(crashed, 'checkpoint.journal'), 'half an entry', { flag: 'a' })
    truncateSync(join(crashed, 'data.h5'), 100)
    const warn = vi.fn()
    await expectWhole(crashed, { warn })
    expect(warn).not.toHaveBeenCalled()
  })

  it('starts afresh without a checkpoint, unless that would destroy finished results', async () => {
    const warn = vi.fn()
    await expectWhole(join(scratch, 'new'), { warn })
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('starts from the beginning'))
    await expect(runStudy(study, { out: whole, resume: true })).rejects.toThrow(/came to its end/)
  })

  it('is refused when a file that a parameter names has changed', async () => {
    const [out, input] = [join(scratch, 'with a file'), join(scratch, 'input.txt')]
    const reading = { ...study, parameters: { ...study.parameters, input: parameter.file(input, 'A file') } }
    const stop = new AbortController()
    hooks.onStep = (_, step) => step === 3 && stop.abort(new Error('stop'))
    writeFileSync(input, '1')
    await expect(runStudy(reading, { out, signal: stop.signal })).rejects.toThrow('stop')
    writeFileSync(input, '2')
    await expect(runStudy(reading, { out, resume: true })).rejects.toThrow(
      /it has input = .*checksum.*, not .*checksum/,
    )
  })

  it('is refused when the input differs or a file is damaged, and keeps its checkpoint', async () => {
    const out = join(scratch, 'refused')
    await interrupt(out, 0, 12)
    const resume = (options) => runStudy(study, { out, resume: true, ...options })
    await expect(resume({ parameters: { gain: 4 } })).rejects.toThrow(/it has gain = 3, not 4/)
    await expect(runStudy(study, { out })).rejects.toThrow(/go on with --resume/)
    for (const [change, message] of [
      [{ layers: 4 }, /differs in cpml: layers, which was 3 and is 4/],
      [{ level: 0 }, /now measures .*level 0/],
    ]) {
      Object.assign(hooks, change)
      await expect(resume()).rejects.toThrow(message)
      Object.assign(hooks, { layers: 3, level: 1 })
    }
    for (const [name, message] of [
      ['checkpoint.bin', /damaged after byte|cut short/],
      ['checkpoint.journal', /journal is damaged/],
    ]) {
      const bytes = readFileSync(join(out, name))
      writeFileSync(join(out, name), bytes.with(bytes.length >> 1, ~bytes[bytes.length >> 1]))
      await expect(resume()).rejects.toThrow(message)
      writeFileSync(join(out, name), bytes)
    }
    expect(existsSync(join(out, 'summary.json'))).toBe(true)
    await expectWhole(out)
  })
})
