import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseCube } from './cube.ts'
import { parseGeometry } from './geometry.ts'
import { parsePotential } from './potential.ts'
import { parsePulse } from './pulse.ts'
import { parsePulseSpectrum } from './pulse-spectrum.ts'
import { decode } from './source.ts'

const SETTINGS = { seed: 9, numRuns: 300 }
const PIECES = [
  '',
  ...' \n\t,;"#-.0()[]/_|\0µ',
  '9',
  'e9',
  'D-320',
  '1e308',
  'NaN',
  '\n\n',
  '99999999999',
  'a.u.',
  'constructor',
]
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 5 })
const mangled = (text, all) =>
  all.reduce(
    (rest, [at, cut, piece]) =>
      rest
        .split('')
        .toSpliced(at % (rest.length + 1), cut, piece)
        .join(''),
    text,
  )
const units = { units: 'eV-nm-fs' }
const samples = ({ times, values }) => [...times, ...values]
const places = (atoms) => atoms.flatMap(({ at }) => Object.values(at).map((length) => Number(length.split(' ')[0])))
const potential = (source) =>
  [0, 0.5, 1].map((x) => parsePotential(source, { ...units, outside: 0 })({ x, y: x, z: 0 }))

it.each([
  ['a pulse', 'Run 3\nt (fs);E (V/nm)\n0;0\n0,5;1,25\n1;-2\n2;0\n', (source) => samples(parsePulse(source, units))],
  [
    'a pulse in CSV',
    '"time_fs","field_V_per_nm"\n0,0\n0.5,1.25\n1,-2\n',
    (source) => samples(parsePulse(source, units)),
  ],
  [
    'a spectrum',
    '# E/eV I phi/rad\n1 0 0\n2 1 0.1\n3 2 0.2\n4 1 0\n5 0 0\n',
    (source) => samples(parsePulseSpectrum(source, { ...units, amplitude: 1 })),
  ],
  ['a potential', 'x [nm]\tV [eV]\n0\t1\n0.5\t1\n0.5\t2\n1\t3\n', potential],
  ['a potential on a plane', 'x y V\nnm nm eV\n0 0 1\n0 1 2\n1 0 3\n1 1 4\n', potential],
  [
    'a geometry',
    '2\nProperties=species:S:1:pos:R:3\nO 0 0 0.1\nH 0 0.7 -0.5\n',
    (source) => places(parseGeometry(source)),
  ],
  [
    'a cube',
    'a\nb\n-1 0 0 0\n2 1 0 0\n2 0 1 0\n2 0 0 1\n8 8 0 0 1\n1 5\n1 2 3 4\n5 6 7 8\n',
    (source) => {
      const { axes, values, ions } = parseCube(source, { ...units, valueUnit: 'bohr^-3' })
      return [...values, ...axes.flatMap(({ coordinates }) => [...coordinates]), ...places(ions)]
    },
  ],
])('gives finite numbers or a clear error for %s, however it is mangled', (_, text, read) => {
  expect(read(decode('file', Buffer.from(text))).length).toBeGreaterThan(2)
  const property = fc.property(edits, (all) => {
    try {
      return read(decode('file', Buffer.from(mangled(text, all)))).every(Number.isFinite)
    } catch (error) {
      if (error.isBadInput && error.message.startsWith('file') && !/undefined|\[object/.test(error.message)) return true
      throw error
    }
  })
  fc.assert(property, SETTINGS)
})

it('reads the same numbers in any mixture of habits, unless it says that a mark is ambiguous', () => {
  const habits = fc.record({
    dialect: fc.constantFrom(
      [',', '.'],
      [', ', '.'],
      ...[';', '\t', ' ', '   '].flatMap((gap) => [
        [gap, '.'],
        [gap, ','],
      ]),
    ),
    form: fc.constantFrom(
      String,
      (x) => x.toFixed(3),
      (x) => x.toExponential(8).replace('e', 'D'),
    ),
    heading: fc.constantFrom(
      ['t (fs)', 'E (V/nm)'],
      ['time_fs', 'field_V_per_nm'],
      ['"Delay time [fs]"', '"E(t) [V/nm]"'],
    ),
    above: fc.constantFrom('', '# ', 'Shot 12 of 2024-01-05\n', '% 1 2\n\n'),
    end: fc.constantFrom('\n', '\r\n', '\n\n', ' \n'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'latin1'),
    falls: fc.boolean(),
  })
  const rows = fc.uniqueArray(fc.tuple(fc.nat(5e6), fc.integer({ min: -5e6, max: 5e6 })), {
    minLength: 2,
    selector: ([time]) => time,
  })
  const property = fc.property(
    habits,
    rows,
    ({ dialect: [gap, mark], form, heading, above, end, encoding, falls }, given) => {
      const sorted = given.map((row) => row.map((number) => number / 1000)).sort((a, b) => a[0] - b[0])
      const lines = (falls ? sorted.toReversed() : sorted).map((row) =>
        row.map((number) => form(number).replace('.', mark)).join(gap),
      )
      const source = decode('file', Buffer.from(above + [heading.join(gap), ...lines].join(end), encoding))
      const expected = [0, 1].flatMap((column) => sorted.map((row) => expect.closeTo(row[column], 9)))
      try {
        expect(samples(parsePulse(source, units))).toEqual(expected)
      } catch (error) {
        if (!/may stand before decimals/.test(error.message)) throw error
        expect(samples(parsePulse(source, { ...units, decimal: mark }))).toEqual(expected)
      }
    },
  )
  fc.assert(property, SETTINGS)
})
