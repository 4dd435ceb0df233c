import { compose, every, grid } from 'psilux'
import { definePlugin, gridContract, token } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const supply = token('supply', 'battery()')
const demand = token('demand', 'lamp()')

const battery = definePlugin({
  name: 'battery',
  provides: [supply],
  options: ({ quantity, object, part }) => ({
    voltage: quantity('scalar potential').default(1),
    casing: object({ thickness: quantity('length', 'positive') }).optional(),
    grid: part(gridContract).optional(),
  }),
  setup(context, options) {
    context.clock({ step: { preferred: 0.5 }, advance() {} })
    context.describe(() => ({ voltage: String(options.voltage) }))
    return options
  },
  measurables: (define) => ({
    options: define({ name: 'options', dimension: 'dimensionless', bind: (options) => () => options }),
  }),
})

const lamp = definePlugin({
  name: 'lamp',
  requires: { on: supply },
  provides: [demand],
  options: () => ({}),
  setup: async (_, { on }) => on.voltage,
  measurables: (define) => ({ voltage: define({ name: 'voltage', dimension: 'V', bind: (voltage) => () => voltage }) }),
})

const attempt = (...plugins) => compose({ units: 'eV-nm-fs', plugins })

describe('plugins', () => {
  it('find their only provider, in any order', async () => {
    const light = lamp()
    await using sim = await attempt(light, battery({ voltage: '3 kV' }))
    expect(sim.measure(light.voltage)).toBeCloseTo(3000, 9)
  })

  it('may appear many times, and are numbered', async () => {
    const cells = [battery({ voltage: 2 }), battery({ voltage: 5 })]
    const lamps = cells.map((on) => lamp({ on }))
    await using sim = await attempt(...cells, ...lamps)
    expect(lamps.map(({ voltage }) => sim.measure(voltage))).toEqual([2, 5])
    expect(sim.describe()).toMatch(/back end +wasm.*battery#2\n +voltage +5\n +step +0.5 fs/s)
  })

  it('are refused when a provider is missing, ambiguous, absent or of the wrong kind', async () => {
    await expect(attempt(lamp())).rejects.toMatchObject({
      code: 'missing-plugin',
      message: expect.stringMatching(/lamp: It needs a supply.*battery\(\)/),
    })
    await expect(attempt(battery(), battery(), lamp())).rejects.toThrow(
      /several: battery#1, battery#2. Pick one with the option "on"/,
    )
    await expect(attempt(battery(), lamp({ on: battery() }))).rejects.toThrow(/not in the simulation/)
    const other = lamp()
    await expect(attempt(battery(), other, lamp({ on: other }))).rejects.toThrow(/needs a supply, which lamp is not/)
    await expect(attempt(battery)).rejects.toThrow(/"plugins\[0\]" cannot be a function/)
    await expect(attempt()).rejects.toThrow(/No plugin steps in time/)
  })

  it('are refused when they require each other', async () => {
    const solar = definePlugin({
      name: 'solar',
      requires: { under: demand },
      provides: [supply],
      options: () => ({}),
      setup: () => ({}),
    })
    await expect(attempt(solar(), lamp())).rejects.toMatchObject({
      code: 'cyclic-plugins',
      message: expect.stringContaining('solar → lamp → solar'),
    })
  })
})

describe('options', () => {
  it.each([
    [{ votlage: 1 }, 'unknown-option', 'battery: There is no option "votlage". Did you mean "voltage"?'],
    [{ casing: { thicknes: 1 } }, 'unknown-option', '"casing.thicknes". Did you mean "thickness"?'],
    [{ casing: {} }, 'invalid-option', '"casing.thickness" is missing'],
    [{ casing: { thickness: '-1 nm' } }, 'invalid-option', '-1 nm is not positive'],
    [{ voltage: '1 fs' }, 'wrong-dimension', 'Option "voltage": "1 fs" is a time, where a scalar potential is needed'],
    [{ voltage: '1 Volt' }, 'unknown-unit', '"Volt" is not a known unit'],
    [{ voltage: Number.NaN }, 'invalid-option', 'not a finite number'],
    [{ grid: every(1) }, 'invalid-option', 'every() is a schedule, but a grid is needed'],
    [{ grid: grid({ cells: 4, spcing: 1 }) }, 'unknown-option', 'Did you mean "spacing"?'],
    [{ grid: grid({ x: [0, 1], spacing: 0.3 }) }, 'invalid-option', 'by giving cells: 3'],
    [{ grid: grid({ cells: [4, 4, 4], spacing: [1, 2] }) }, 'invalid-option', 'A list of 2 values does not fit'],
    [{ grid: grid({ x: [0, 1], cells: 4, spacing: 0.25 }) }, 'invalid-option', 'exactly two of'],
  ])('%j is refused', async (options, code, message) => {
    await expect(attempt(battery(options))).rejects.toMatchObject({
      code,
      isBadInput: true,
      message: expect.stringContaining(message),
    })
  })

  it('of compose itself are checked too', async () => {
    await expect(compose({ units: 'si', plugins: [] })).rejects.toThrow(/Did you mean "SI"/)
    await expect(compose({ units: 'SI', plugins: [], thread: 2 })).rejects.toThrow(/Did you mean "threads"/)
  })

  it('give a grid the axes that have a range', async () => {
    const cell = battery({ grid: grid({ z: ['-5 Å', '1 nm'], x: [0, 1], spacing: ['0.5 nm', 0.1] }) })
    await using sim = await attempt(cell)
    expect(String(sim.measure(cell.options).grid)).toBe(
      '2 × 15 = 30 cells; x from 0 nm to 1 nm by 0.5 nm, z from -0.5 nm to 1 nm by 0.1 nm',
    )
  })
})

describe('disposal', () => {
  const tidy = (name, log, more) =>
    definePlugin({
      name,
      options: () => ({}),
      setup(context) {
        context.onDispose(async () => void log.push(name))
        if (name === 'broken') throw new Error('broken')
      },
      ...more,
    })()

  it('takes each plugin before those that it requires, once', async () => {
    const log = []
    const [user, used] = [{ requires: { on: demand } }, { provides: [demand] }]
    const sim = await compose({ units: 'SI', plugins: [tidy('user', log, user), tidy('used', log, used), battery()] })
    await sim.dispose()
    await sim.dispose()
    expect(log).toEqual(['user', 'used'])
  })

  it('follows a failure to compose', async () => {
    const log = []
    await expect(compose({ units: 'SI', plugins: [tidy('sound', log), tidy('broken', log)] })).rejects.toThrow('broken')
    expect(log).toEqual(['broken', 'sound'])
  })
})
