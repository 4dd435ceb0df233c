import { expect, it } from 'vitest'
import { Recorder } from './recorder.ts'

const axes = { title: 'T', x: { label: 'x' }, y: { label: 'y' } }
const plane = {
  title: 'T',
  x: { label: 'x', points: [0, 1] },
  y: { label: 'y', points: [0, 1, 5] },
  colour: { label: 'c' },
}

it.each([
  [(output) => output.table('a/b', { a: { values: [1] } }), 'cannot be a name'],
  [(output) => [1, 2].map(() => output.table('a', { a: { values: [1] } })), 'used twice'],
  [(output) => output.table('a', { a: { values: [1] }, b: { values: [] } }), 'equal length'],
  [(output) => output.table('a', { a: { values: [1], units: 'fs' } }), 'Did you mean "unit"?'],
  [(output) => output.linePlot({ ...axes, lines: [{ label: 'a', x: [1], y: [] }] }), 'one y for each x'],
  [(output) => output.linePlot({ ...axes, y: { label: 'y', log: true, range: [0, 1] }, lines: [] }), 'above 0'],
  [(output) => output.mapPlot({ title: 'T', frames: { name: 'a' } }), 'what output.frames returned'],
  [
    (output) => output.polarPlot({ title: 'T', radius: axes.y, lines: [{ label: 'a', angles: [1], values: [] }] }),
    'one value for each angle',
  ],
  [
    (output) =>
      output.polarPlot({ title: 'T', radius: axes.y, lines: [{ label: 'a', angles: [0, 90], values: [1, 1] }] }),
    'in radians',
  ],
  [(output) => output.csv('../a', { a: [1] }), 'cannot be a name'],
  [(output) => output.csv('a', { a: [1], b: [] }), 'equal length'],
  [(output) => output.csv('a', { a: [{}] }), 'numbers, text'],
  [(output) => output.mapPlot({ ...plane, values: [1] }), '1 values for 2 × 3 points'],
  [(output) => output.mapPlot({ ...plane, x: { label: 'x', points: [1, 0] }, values: [] }), 'ascending'],
])('refuses %s', (misuse, message) => {
  expect(() => misuse(new Recorder())).toThrow(message)
})

it('sorts a curve, and leaves gaps for what an axis cannot show', () => {
  const output = new Recorder()
  output.linePlot({
    ...axes,
    y: { label: 'y', log: true },
    lines: [{ label: 'a', x: [3, 2, 1], y: [5, 0, Number.NaN] }],
  })
  expect(output.plots()[0].lines[0]).toEqual({ label: 'a', x: [1, 2, 3], y: [null, null, 5] })
})

it('thins a long curve, but keeps its peaks and its first view', () => {
  const output = new Recorder()
  const x = Float64Array.from({ length: 200_000 }, (_, n) => n)
  output.linePlot({
    ...axes,
    x: { label: 'x', range: [0, 99] },
    lines: [{ label: 'a', x, y: x.map((n) => (n === 123_457 ? 9 : 0)) }],
  })
  const [line] = output.plots()[0].lines
  expect(line.x.length).toBeLessThan(11_000)
  expect(line.x[99]).toBe(99)
  expect(line.x[line.y.indexOf(9)]).toBe(123_457)
})

it('maps given values, scaled to the largest', () => {
  const output = new Recorder()
  output.mapPlot({ ...plane, values: [0, 1, 2, 3, -4, Number.NaN] })
  const [{ values, scale, signed }] = output.plots()
  const shares = new Float32Array(Uint8Array.from(Buffer.from(values, 'base64')).buffer)
  expect([scale, signed, ...shares]).toEqual([4, true, 0, 0.25, 0.5, 0.75, -1, Number.NaN])
})

it.each([
  [['p_x', 'a.u.'], ['p_y', 'a.u.'], true],
  [['x'], ['z'], true],
  [['x', 'nm'], ['y', 'um'], false],
  [['gain'], ['seed'], false],
])('tells whether %j and %j span a plane', ([across, acrossUnit], [up, upUnit], isPlane) => {
  const output = new Recorder()
  const [x, y] = [
    { label: across, unit: acrossUnit, points: [0] },
    { label: up, unit: upUnit, points: [0] },
  ]
  output.mapPlot({ ...plane, x, y, values: [1] })
  expect(output.plots()[0].isPlane).toBe(isPlane)
})

it('writes CSV in which numbers keep all digits and text cannot become a formula', () => {
  const files = {}
  const output = new Recorder({ attach: (name, text) => Object.assign(files, { [name]: text }) })
  output.csv('mixed', { n: Float64Array.of(-0.1 - 0.2, 1e-30, 3), '=t': ['=1+1\nx', 'a,"b"', null] })
  expect(files).toEqual({ 'mixed.csv': `n,"'=t"\n-0.30000000000000004,"'=1+1\nx"\n1e-30,"a,""b"""\n3,\n` })
})
