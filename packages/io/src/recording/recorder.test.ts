import { expect, it } from 'vitest'
import { Recorder } from './recorder.ts'

const axes = { title: 'T', x: { label: 'x' }, y: { label: 'y' } }

it.each([
  [(output) => output.table('a/b', { a: { values: [1] } }), 'cannot be a name'],
  [(output) => [1, 2].map(() => output.table('a', { a: { values: [1] } })), 'used twice'],
  [(output) => output.table('a', { a: { values: [1] }, b: { values: [] } }), 'equal length'],
  [(output) => output.table('a', { a: { values: [1], units: 'fs' } }), 'Did you mean "unit"?'],
  [(output) => output.linePlot({ ...axes, lines: [{ label: 'a', x: [1], y: [] }] }), 'one y for each x'],
  [(output) => output.linePlot({ ...axes, y: { label: 'y', log: true, range: [0, 1] }, lines: [] }), 'above 0'],
  [(output) => output.mapPlot({ title: 'T', frames: { name: 'a' } }), 'what output.frames returned'],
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
