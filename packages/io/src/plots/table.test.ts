import { expect, it } from 'vitest'
import { Recorder } from '../recording/recorder.ts'
import { plotCsv } from './table.ts'

function csvOf(method, options) {
  const output = new Recorder()
  output[method]({ title: 'T', ...options })
  return plotCsv(output.plots()[0]).join('')
}

it('gives curves their own x only where it differs, and keeps a label from becoming a formula', () => {
  const lines = [
    { label: '=1+1', x: [0, 1], y: [-0.1 - 0.2, Number.NaN] },
    { label: 'a,"b"', x: [0, 1], y: [2, 3] },
    { label: 'c', x: [5], y: [6] },
  ]
  expect(csvOf('linePlot', { x: { label: 't', unit: 'fs' }, y: { label: 'y' }, lines })).toBe(
    `"t (fs)","'=1+1","a,""b""","t (fs)","c"\n0,-0.30000000000000004,2,5,6\n1,,3,,\n`,
  )
})

it('gives a map a row for each point', () => {
  const [x, y] = [
    { label: 'x', points: [0, 1] },
    { label: 'y', points: [2, 3, 5] },
  ]
  expect(csvOf('mapPlot', { x, y, colour: { label: 'c', log: true }, values: [1e-20, 1, 2, 3, -7, Number.NaN] })).toBe(
    '"x","y","c"\n0,2,1e-20\n0,3,1\n0,5,2\n1,2,3\n1,3,-7\n1,5,\n',
  )
})
