import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Units } from '@psilux/core'
import { afterAll, expect, it } from 'vitest'
import { DataFile } from '../node/data-file.ts'
import { readingHdf5 } from '../node/hdf5.ts'
import { ResultFile } from '../node/result-file.ts'
import { Mesh } from './mesh.ts'
import { meshAttributes } from './open-pmd.ts'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))
const units = new Units('atomic')
const line = (name, length, first = 0, stagger = 0) => ({
  name,
  stagger,
  coordinates: Float64Array.from({ length }, (_, n) => first + 2 * n),
})

async function opened(path) {
  const file = await DataFile.create(path, {
    formatVersion: 1,
    psiluxVersion: '0',
    title: '',
    parameters: '{}',
    parameterUnits: '{}',
  })
  const sink = {
    group: (...given) => file.group(...given),
    append: (dataset, values) => file.append(dataset, Float64Array.from(values)),
    appendSlab: (...given) => file.appendSlab(...given),
  }
  return { file, sink }
}

it.each([
  [[7], 3],
  [[5, 3], 2],
  [[4, 3, 2], 4],
  [[131, 120, 140], 9],
])(
  'stores a frame of %j that comes in slabs of %d planes, and lists it only when it is whole',
  async (shape, planes) => {
    const path = join(scratch, `${shape}.h5`)
    const { file, sink } = await opened(path)
    const components = new Map([['', shape.map((length, d) => line('xyz'[d], length))]])
    const mesh = new Mesh({ name: 'count', label: '', dimension: 'energy', units, components }, sink)
    const values = new Float64Array(shape.reduce((a, b) => a * b)).map((_, n) => n)
    const size = (planes * values.length) / shape[0]
    const frame = mesh.begin(0, 0.5)
    for (let from = 0; from < values.length; from += size) frame.append('', values.subarray(from, from + size))
    frame.end()
    mesh.begin(1, 1).append('', values.subarray(0, size))
    file.close()
    const [times, read] = await ResultFile.reading(path, ({ frames: [one] }) => [
      [...one.times],
      one.read(0, '').values,
    ])
    expect([times, read.length, read.findIndex((value, n) => value !== n)]).toEqual([[0.5], values.length, -1])
  },
)

it.each([1, 2, 5])(
  'pads staggered components that come in slabs of %d planes, and reads back their own points',
  async (planes) => {
    const path = join(scratch, `staggered-${planes}.h5`)
    const { file, sink } = await opened(path)
    const components = new Map([
      ['x', [line('x', 4, 1, 0.5), line('y', 3), line('z', 3)]],
      ['y', [line('x', 5), line('y', 2, 1, 0.5), line('z', 3)]],
      ['z', [line('x', 5), line('y', 3), line('z', 2, 1, 0.5)]],
    ])
    const mesh = new Mesh({ name: 'E', label: '', dimension: 'energy', units, components }, sink)
    const frame = mesh.begin(0, 0)
    const written = [...components].map(([component, [x, y, z]]) => {
      const plane = y.coordinates.length * z.coordinates.length
      const values = new Float64Array(x.coordinates.length * plane).map((_, n) => n)
      for (let from = 0; from < values.length; from += planes * plane)
        frame.append(component, values.subarray(from, from + planes * plane))
      return values
    })
    frame.end()
    file.close()
    expect(
      await ResultFile.reading(path, ({ frames: [E] }) => [...'xyz'].map((part) => E.read(0, part).values)),
    ).toEqual(written)
    const stored = await readingHdf5(path, (h5) =>
      [...'xyz']
        .map((part) => h5.get(`data/0/meshes/E/${part}`))
        .map(({ shape, value }) => [shape, value.filter(Number.isNaN).length]),
    )
    expect(stored).toEqual([9, 15, 15].map((padding) => [[3, 3, 5], padding]))
  },
)

it('keeps every frame of many, though the file is renamed on the way', async () => {
  const { file, sink } = await opened(join(scratch, 'draft.h5'))
  const components = new Map([['', [line('x', 2)]]])
  const mesh = new Mesh({ name: 'count', label: '', dimension: 'energy', units, components }, sink)
  const counts = Array.from({ length: 300 }, (_, n) => n)
  for (const n of counts) {
    const frame = mesh.begin(n, n)
    frame.append('', Float64Array.of(0, n))
    frame.end()
    if (n === 100) file.moveTo(join(scratch, 'many.h5'))
  }
  file.close()
  const read = await ResultFile.reading(join(scratch, 'many.h5'), ({ frames: [one] }) =>
    Array.from(one.times, (_, n) => one.read(n, '').values[1]),
  )
  expect(read).toEqual(counts)
})

it.each([
  ['on a node', [line('x', 3, 1, 0.5)], [line('x', 4, 0)], 0, [0.5, 0]],
  ['between nodes', [line('x', 3, 1, 0.5)], [line('x', 3, 2)], 1, [0, 0.5]],
])('places staggered components in a cut that begins %s', (_, first, second, offset, positions) => {
  const { mesh, components } = meshAttributes([first, second], 'magnetic field', units)
  expect([mesh.gridGlobalOffset[0], components.map(({ position }) => position[0])]).toEqual([offset, positions])
  expect([...mesh.unitDimension]).toEqual([0, 1, -2, -1, 0, 0, 0])
})

it('refuses components that are cut differently', () => {
  const components = new Map([
    ['x', [line('x', 3)]],
    ['y', [line('x', 3, 4)]],
  ])
  expect(() => new Mesh({ name: 'E', label: '', dimension: 'energy', units, components })).toThrow(
    'do not lie on one grid',
  )
})
