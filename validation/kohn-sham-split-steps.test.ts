import { compose, drive, enforcedTimeReversal, every, everyStep, grid, kohnSham, sineSquaredPulse } from 'psilux'
import { expect, it } from 'vitest'

const sodium = {
  grid: grid({ cells: [16, 16, 18], spacing: 1.2 }),
  ions: [-2.8, 2.8].map((z) => ({ element: 'Na', at: { z } })),
}

async function run(options, until, ...plugins) {
  const warnings = []
  const electrons = kohnSham({ ...sodium, ...options })
  await using sim = await compose({
    units: 'atomic',
    plugins: [electrons, ...plugins],
    warn: (text) => warnings.push(text),
  })
  const before = sim.measure(electrons.energy)
  await sim.run({ until })
  const [energy, norm, dipole, products] = [
    electrons.energy,
    electrons.norm,
    electrons.dipole('z'),
    electrons.diagnostic('products'),
  ].map((one) => sim.measure(one))
  return { gained: energy - before, norm, dipole, products, warnings, description: sim.describe() }
}

it('leaves a ground state as it is', async () => {
  const { gained, norm, dipole } = await run({}, 100)
  expect(Math.max(Math.abs(gained), Math.abs(norm - 2))).toBeLessThan(1e-11)
  expect(Math.abs(dipole)).toBeLessThan(1e-6)
})

it('follows enforced time reversal with a fraction of its products', async () => {
  const kick = { z: 0.01 }
  const [split, general] = [await run({ kick }, 20), await run({ kick, propagator: enforcedTimeReversal() }, 20)]
  expect(split.dipole / general.dipole).toBeCloseTo(1, 2)
  expect(split.products).toBeLessThan(general.products / 3)
})

it.each([{ spin: {} }, { ionMotion: 'ehrenfest' }, { kick: { z: 0.3 } }, { step: 0.1 }])(
  'gives way to enforced time reversal with %o',
  async (options) => {
    const { description } = await run({ ...options, groundState: { tolerance: 1e-2 } }, 0)
    expect(description).toContain('enforced time reversal')
  },
)

const infrared = (amplitude) =>
  drive({ pulse: sineSquaredPulse({ along: 'z', angularFrequency: 0.02, cycles: 2, amplitude }) })
const rough = { groundState: { tolerance: 1e-2 } }

it('takes long steps only under a pulse that makes no fast electrons', async () => {
  expect((await run(rough, 0, infrared(0.001))).description).toContain('split off')
  expect((await run(rough, 0, infrared(0.03))).description).toContain('enforced time reversal')
})

it('warns of a given step that damps the electrons which a pulse sets free', async () => {
  expect((await run({ ...rough, step: '25 as' }, 0, infrared(0.03))).warnings.join()).toContain('damps those')
  expect((await run({ ...rough, step: 1 }, 0, infrared(0.001))).warnings).toEqual([])
})

it('warns of a step that lets the gradient terms of a functional resonate', async () => {
  expect((await run({ ...rough, functional: 'pbe', step: 1 }, 0)).warnings.join()).toContain('gradient terms')
  expect((await run({ ...rough, functional: 'pbe' }, 0)).warnings).toEqual([])
})

it('warns when the energy is measured, if the steps have taken a share of a kick', async () => {
  const kick = { z: 0.01 }
  const oxygen = { grid: grid({ cells: [14, 14, 14], spacing: 0.55 }), ions: { element: 'O' } }
  expect((await run({ ...oxygen, kick, step: 0.2 }, 10)).warnings.join()).toContain("of the kick's")
  expect((await run({ kick }, 10)).warnings).toEqual([])
})

it('serves schedules at the times of the short steps, and is not changed by them', async () => {
  const follow = async (options, ...schedules) => {
    const electrons = kohnSham({ ...sodium, kick: { z: 0.01 }, ...options })
    await using sim = await compose({ units: 'atomic', plugins: [electrons] })
    const records = schedules.map((schedule) => sim.record(electrons.dipole('z'), schedule))
    await sim.run({ until: 10 })
    return { records, last: sim.measure(electrons.dipole('z')) }
  }
  const schedules = [everyStep(3), every(0.4)]
  const [split, short] = [
    await follow({}, ...schedules),
    await follow({ propagator: enforcedTimeReversal() }, ...schedules),
  ]
  for (const [n, { times, values }] of short.records.entries()) {
    expect(split.records[n].times).toEqual(times)
    for (const [k, value] of values.entries())
      expect(Math.abs(split.records[n].values[k] - value)).toBeLessThan(0.005 * Math.abs(short.last))
  }
  expect((await follow({})).last).toBe(split.last)
})
