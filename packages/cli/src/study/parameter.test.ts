import { describe, expect, expectTypeOf, it } from 'vitest'
import { parameter } from './parameter.ts'
import { parameterValues } from './values.ts'

const declared = {
  radius: parameter.quantity(150, 'nm', '', { above: 0 }),
  seed: parameter.number(0.5, '', { min: 0, max: 1 }),
  cells: parameter.integer(8, '', { below: 100 }),
  list: parameter.numbers([1, 2], '', { min: 0 }),
  on: parameter.boolean(true, ''),
  solver: parameter.choice(['yee', 'potentials'], ''),
  step: parameter.quantity(undefined, 'fs', ''),
  material: parameter.file(undefined, ''),
}

describe('parameters', () => {
  it('have defaults, and types to match', async () => {
    expect(await parameterValues(declared, {})).toEqual({
      radius: 150,
      seed: 0.5,
      cells: 8,
      list: [1, 2],
      on: true,
      solver: 'yee',
    })
    expectTypeOf(declared.solver.default).toEqualTypeOf<'yee' | 'potentials'>()
    expectTypeOf(declared.step.default).toEqualTypeOf<number | undefined>()
  })

  it.each([
    ['radius', '0.2 µm', 200],
    ['radius', '0.30000000000000004', 0.1 + 0.2],
    ['seed', 1, 1],
    ['cells', '1e1', 10],
    ['list', '0.1, 3', [0.1, 3]],
    ['list', [4], [4]],
    ['on', 'false', false],
    ['material', 'package.json', 'package.json'],
  ])('read %s=%s', async (name, given, value) => {
    expect((await parameterValues(declared, { [name]: given }))[name]).toEqual(value)
  })

  it.each([
    ['raduis', '1', 'Did you mean "radius"?'],
    ['constructor', '1', 'no parameter "constructor"'],
    ['radius', '2 fs', 'is a time, where a length is needed'],
    ['radius', '0', 'above 0 nm'],
    ['radius', '1e308 km', 'not a finite number'],
    ['seed', '', 'not a finite number'],
    ['seed', '0x1', 'not a finite number'],
    ['seed', '1.5', 'at most 1'],
    ['cells', '2.5', 'not a whole number'],
    ['cells', '100', 'below 100'],
    ['list', '1,,2', 'not a finite number'],
    ['list', '1,-2', 'at least 0'],
    ['on', 'yes', 'true, false'],
    ['solver', 'potential', 'Did you mean "potentials"?'],
    ['material', 'packages', 'There is no file'],
  ])('refuse %s=%s', async (name, given, message) => {
    await expect(parameterValues(declared, { [name]: given })).rejects.toMatchObject({
      isBadInput: true,
      message: expect.stringContaining(message),
    })
  })

  it('refuse a misspelt limit, and a default that breaks one', async () => {
    expect(() => parameter.number(1, '', { minimum: 0 } as never)).toThrow('Did you mean "min"?')
    await expect(parameterValues({ a: parameter.number(1, '', { max: 0 }) }, {})).rejects.toThrow('The default of')
  })
})
