import fc from 'fast-check'
import { parameter } from 'psilux'
import { expect, it } from 'vitest'
import { sweepAxes } from './axes.ts'

const declared = {
  duration: parameter.quantity(1, 'fs', '', { above: 0 }),
  share: parameter.number(1, ''),
  count: parameter.integer(1, ''),
  list: parameter.numbers([1], ''),
  label: parameter.text('', ''),
}

it.each([
  ['share', '0:0.4:5', [0, 0.1, 0.2, 0.3, 0.4]],
  ['share', '-0.3:0.1:5', [-0.3, -0.2, -0.1, 0, 0.1]],
  ['duration', '500 as:1.5:3', [0.5, 1, 1.5]],
  ['list', '"1,2",3', [[1, 2], [3]]],
  ['label', 'a:b, c', ['a:b', 'c']],
])('reads --vary %s=%s', async (name, text, values) => {
  expect((await sweepAxes(declared, { [name]: text }))[0].values).toEqual(values)
})

it.each([
  [{}, 'nothing to vary'],
  [{ duraton: '1:2:3' }, 'Did you mean "duration"?'],
  [{ duration: '1:2' }, 'from:to:count'],
  [{ duration: '' }, 'not a list'],
  [{ duration: '0:2:3' }, 'out of range'],
  [{ duration: '1,2 nm' }, 'where a time is needed'],
  [{ duration: '1,1000 as' }, 'a value twice'],
  [{ count: '1:2:3' }, 'not a whole number'],
  [{ duration: '1:2:400', share: '1:2:400' }, '160000 points'],
])('refuses %o', async (varied, message) => {
  await expect(sweepAxes(declared, varied)).rejects.toThrow(message)
})

it('answers any text with finite values or a clear error', async () => {
  const pieces = fc.constantFrom(
    ...':::,," .-e/^()²',
    '1',
    '2',
    '3',
    '0',
    '1e308',
    '-1e308',
    'fs',
    ' µs',
    ' W/cm²',
    ' a.u.',
    'NaN',
    '\n',
  )
  const property = fc.asyncProperty(
    fc.constantFrom('duration', 'share', 'count', 'list'),
    fc.array(pieces, { maxLength: 8 }),
    (name, all) =>
      sweepAxes(declared, { [name]: all.join('') }).then(
        ([{ values }]) => values.length > 0 && values.flat().every(Number.isFinite),
        (error) => error.isBadInput === true,
      ),
  )
  await fc.assert(property, {
    seed: 9,
    numRuns: 1000,
    examples: [
      ['share', ['-1e308:1e308:3']],
      ['share', ['1e308:1.5e308:3']],
    ],
  })
})
