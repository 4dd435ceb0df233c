import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  compose,
  grid,
  interpolate,
  loadResults,
  readCube,
  readPotential,
  readState,
  schrodinger,
  spectral,
} from 'psilux'
import { beforeAll, describe, expect, it } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'

const PYTHON = '/usr/bin/python3'
const cwd = emptyFolder()
const beside = (name) => join(import.meta.dirname, 'viewers', name)
const python = (script, ...words) =>
  execFileSync(PYTHON, [beside(script), ...words], { cwd, encoding: 'utf8', maxBuffer: 2 ** 26 })
const psilux = (...words) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: 'utf8' })
const about = (value, digits = 9) => expect.closeTo(value, digits - Math.floor(Math.log10(Math.abs(value))))
const valueAt = ({ axes, values }, place) =>
  Object.keys(axes).reduce(
    (rest, name) => rest[axes[name].findIndex((at) => Math.abs(at * 1e9 - place[name]) < 1e-9)],
    values,
  )
/** A conda environment with openPMD-api, the validator and openPMD-viewer, such as `.ci/run` installs. */
const OPENPMD = process.env.PSILUX_OPENPMD
let results = {}

beforeAll(() => {
  expect(psilux('run', beside('study.ts'), '--out', 'run', '--backend', 'js', '--quiet')).toMatchObject({
    status: 0,
    stderr: '',
  })
  results = JSON.parse(readFileSync(join(cwd, 'run/summary.json'), 'utf8')).results
}, 300_000)

describe('data.h5', () => {
  it('gives a reader of openPMD the measured values at their places and times, in SI', () => {
    const meshes = JSON.parse(python('open_pmd.py', 'run/data.h5'))
    const [ex, ez, hx] = ['E/x', 'E/z', 'Hx'].map((name) => meshes[name].at(-1))
    expect(ex).toMatchObject({
      dimension: [1, 1, -3, -1, 0, 0, 0],
      position: [0, 0, 0.5],
      seconds: about(results.time * 1e-15),
    })
    expect(hx).toMatchObject({ dimension: [-1, 0, 0, 1, 0, 0, 0], position: [0.5, 0.5], seconds: ex.seconds })
    expect(valueAt(ex, { x: 15, y: 40, z: 50 })).toEqual(about(results.ex * 1e9))
    expect(valueAt(ez, { x: 10, y: 100, z: -25 })).toEqual(about(results.ez * 1e9))
    expect(valueAt(hx, { y: 50, z: 35 })).toEqual(about(results.hx * 1.602176634e5))
    const [density] = meshes.volume
    expect(density.values.flat(2).reduce((a, b) => a + b) * 0.2e-9 * 0.2e-9 * 0.25e-9).toBeCloseTo(1, 9)
    expect(meshes['volume__/re'][0].dimension[0]).toBe(-1.5)
    expect([density.geometry, meshes.uneven[0].geometry]).toEqual(['cartesian', 'other'])
  })

  it.skipIf(!OPENPMD)('is read whole by openPMD-api and openPMD-viewer', () => {
    const line = [beside('with_open_pmd_api.py'), 'run']
    const { stdout, stderr } = spawnSync(join(OPENPMD, 'bin/python'), line, { cwd, encoding: 'utf8' })
    expect(stderr).toBe('')
    const { meshes, components, viewed } = JSON.parse(stdout)
    expect(meshes.map(String)).toEqual([
      'volume,volumeLine,volume__',
      'volume',
      'uneven,unevenLine,uneven__',
      'uneven',
      'E',
      'E,Hx,plane',
    ])
    expect(valueAt(components['E/x'], { x: 15, y: 40, z: 50 })).toEqual(about(results.ex * 1e9))
    expect(valueAt(components['plane/x'], { x: 15, z: 50 })).toEqual(about(results.ex * 1e9))
    expect(valueAt(components['E/z'], { x: 10, y: 100, z: -25 })).toEqual(about(results.ez * 1e9))
    // The grid ends at x = 30 nm.
    expect(valueAt(components['E/x'], { x: 35, y: 40, z: 50 })).toBeNull()
    expect(components['E/x'].values.flat(2).filter((value) => value !== null)).toHaveLength(6 * 9 * 11)
    const expected = { iterations: 6, values: components['E/x'].values }
    expect(viewed).toEqual({ 'openpmd-api': expected, h5py: expected })
  })

  it.skipIf(!OPENPMD).each(['run/data.h5', 'run/openpmd/data.h5'])('passes the validator of openPMD as %s', (path) => {
    const { stdout } = spawnSync(join(OPENPMD, 'bin/openPMD_check_h5'), ['-i', path], { cwd, encoding: 'utf8' })
    expect(stdout).toMatch(/Iteration 5 : found 3 meshes.*Result: 0 Errors/s)
  })

  it('is read whole by h5dump', () => {
    const dump = execFileSync('h5dump', ['run/data.h5'], { cwd, encoding: 'utf8', maxBuffer: 2 ** 26 })
    expect(dump).toMatch(/DATASET "count" {[^}]*}\s*DATA {\s*\(0\): 3\s/)
    expect(dump).toContain('( 15, 13, 11 )')
  })

  it('is loaded through hdf5-io', async () => {
    const { title, tables, frames, data } = await loadResults(join(cwd, 'run'))
    expect([String(title), tables.results.time[0], String(tables.results.time.unit)]).toEqual([
      'Unequal sides <&">',
      results.time,
      'fs',
    ])
    expect(data[frames.Hx.iteration[0]].meshes.Hx[4 * 8 + 2]).toEqual(about(results.hx))
    const { x } = data[frames.E.iteration[1]].meshes.E
    expect([x.length, x[(5 * 9 + 2) * 6 + 4], String(x.unit)]).toEqual([6 * 9 * 11, about(results.ex), 'V/nm'])
  })

  // ParaView is over a hundred packages, so a machine may go without it.
  it.skipIf(spawnSync(PYTHON, ['-c', 'import paraview']).status !== 0)('shows them at their places in ParaView', () => {
    const asked = [
      ['E', [15, 40, 50], 'E_x', [6, 9, 11], results.ex],
      ['E', [10, 100, -25], 'E_z', [7, 9, 10], results.ez],
      ['plane', [15, 0, 50], 'plane_x', [6, 1, 11], results.ex],
      ['Hx', [0, 50, 35], 'Hx', [1, 8, 10], results.hx],
      ['volume', [0.2, 1, -0.5], 'volume', [11, 13, 15], results.volume[3]],
      ['uneven', results.uneven.slice(0, 3), 'uneven', [12, 1, 16], results.uneven[3]],
    ]
    const found = JSON.parse(
      python('in_paraview.py', JSON.stringify(asked.map(([name, point]) => [`run/data.${name}.xdmf`, point]))),
    )
    asked.forEach(([, point, array, points, value], n) => {
      const numbers = points[0] * points[1] * points[2]
      const expected = { points, numbers, at: point.map((at) => expect.closeTo(at, 9)), value: about(value) }
      expect(found[n].map(({ arrays }) => arrays[array])).toEqual([expected, expected])
    })
    expect(found[0].map(({ times }) => times)).toEqual(Array(2).fill([expect.closeTo(1.5, 1), about(results.time)]))
  })
})

describe('the command', () => {
  it('exports series as CSV and densities as cubes, and overwrites none unasked', async () => {
    expect(psilux('export', 'run').stdout).toContain(join('run', 'export', 'series', 'volumeWidth.csv'))
    const exported = (name) => join(cwd, 'run/export', name)
    expect(readFileSync(exported('tables/results.csv'), 'utf8')).toBe(`time (fs),count\n${results.time},3\n`)
    expect(readFileSync(exported('series/volumeWidth.csv'), 'utf8')).toMatch(/^time \(fs\),value \(nm\^2\)\n0,0\.02/)
    expect(JSON.parse(readFileSync(exported('export.json'), 'utf8'))).toMatchObject({
      formatVersion: 2,
      parameters: {},
    })
    const [x, y, z, value] = results.volume
    expect(interpolate(await readCube(exported('frames/volume.1.cube'), { units: 'eV-nm-fs' }))({ x, y, z })).toEqual(
      about(value, 7),
    )
    const plane = readFileSync(exported('frames/uneven.1.csv'), 'utf8')
    writeFileSync(join(cwd, 'plane.csv'), plane.replace('x (nm),z (nm),value (nm^-2)', 'x (nm),z (nm),V (eV)'))
    const potential = await readPotential(join(cwd, 'plane.csv'), { units: 'eV-nm-fs' })
    expect(potential({ x: results.uneven[0], y: 0, z: results.uneven[2] })).toEqual(about(results.uneven[3]))
    expect(psilux('export', 'run', 'volume')).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') })
    expect(psilux('export', 'run', 'volum').stderr).toContain('Did you mean "volume"?')
    expect(psilux('export', 'run', 'E', '--frame', 'all', '--force').stdout.match(/\.cube/g)).toHaveLength(6)
  })

  it('inspects a result, and says what is wrong with a file', () => {
    expect(psilux('inspect', 'run').stdout).toMatch(
      /Results\n {2}volume.*\nFrames\n {2}E +2 frames .* 6 × 9 × 11 points in x, y, z/s,
    )
    writeFileSync(join(cwd, 'run/checkpoint.bin'), 'something else')
    const { status, stdout, stderr } = psilux('inspect', 'run')
    expect([status, stdout.includes('Frames'), stderr]).toEqual([
      2,
      true,
      expect.stringContaining('not a psilux checkpoint'),
    ])
  })
})

describe('a state that h5py saved', () => {
  beforeAll(() => void python('states.py'), 300_000)
  const read = (name, options) => readState(join(cwd, `${name}.h5`), { units: 'atomic', ...options })

  it.each([
    ['complex', {}],
    ['single', {}],
    ['transposed', { lengthUnit: 'bohr' }],
    ['parts', {}],
    ['bare', { extent: { x: [-6, 6], z: ['-5 bohr', 7] }, along: ['x', 'z'] }],
    ['square', { along: ['z', 'x'] }],
    ['scales', {}],
    ['two', { name: 'psi' }],
  ])('starts a simulation in its place and with its momentum: %s', async (name, options) => {
    const initial = { wavefunction: interpolate(await read(name, options)) }
    const electron = schrodinger({
      grid: grid({ x: [-7, 7], z: [-7, 7], cells: [32, 32] }),
      walls: 'periodic',
      kinetic: spectral(),
      initial,
    })
    await using sim = await compose({ units: 'atomic', plugins: [electron], backend: 'js' })
    const moments = [electron.position('x'), electron.position('z'), electron.momentum('z')].map((one) =>
      sim.measure(one),
    )
    expect(moments).toEqual([0.5, 1, 0.8].map((value) => expect.closeTo(value, 3)))
  })

  it.each([
    ['transposed', {}, 'the unit of /z is not known'],
    ['complex', { lengthUnit: 'nm' }, 'is in "bohr", but lengthUnit is nm'],
    ['complex', { along: ['z', 'x'] }, 'z has 81 points, and index 0 of /psi has 97'],
    ['square', {}, 'does not say which axes'],
    ['bare', { along: ['x', 'z'] }, 'no list of coordinates named x'],
    ['two', {}, 'it has the arrays /potential, /psi'],
    ['two', { name: 'a/b' }, 'it has no array "a/b"'],
    ['spoilt', {}, 'not finite'],
    ['huge', {}, 'has the shape (100000, 100000)'],
    ['loop', {}, '8 levels of groups'],
  ])('is refused with the cause: %s %j', async (name, options, message) => {
    await expect(read(name, options)).rejects.toThrow(message)
  })
})
