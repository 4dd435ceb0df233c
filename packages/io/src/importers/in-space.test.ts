import { interpolate } from '@psilux/numerics'
import { describe, expect, it } from 'vitest'
import { parseCube } from './cube.ts'
import { parseGeometry } from './geometry.ts'
import { parsePotential } from './potential.ts'
import { decode } from './source.ts'

const source = (file) => decode('sample', Buffer.from(file))

describe('a potential in columns', () => {
  const read = (file, options) => parsePotential(source(file), { units: 'eV-nm-fs', ...options })
  const WELL = 'x (µm);V (meV)\n0;300\n0,002;300\n0,002;0\n0,005;100\n'

  it('keeps a step sharp, gives its mean on it, and goes on outside if told how', () => {
    const potential = read(WELL, { outside: '1 eV' })
    expect([1.999, 2, 3.5, 6].map((x) => potential({ x }))).toEqual(
      [0.3, 0.15, 0.05, 1].map((v) => expect.closeTo(v, 7)),
    )
  })

  it.each([
    ['kcal/mol', 0.0433641042],
    ['kcal mol⁻¹', 0.0433641042],
    ['Kcal/mole', 0.0433641042],
    ['kJ/mol', 0.0103642697],
    ['kJ.mol-1', 0.0103642697],
    ['J/mol', 1.03642697e-5],
    ['cm^-1', 1.23984198e-4],
    ['1/cm', 1.23984198e-4],
    ['K', 8.61733326e-5],
    ['THz', 4.1356677e-3],
    ['mEh', 0.0272113862],
    ['millihartree', 0.0272113862],
    ['E_h', 27.2113862],
    ['Rydberg', 13.6056931],
  ])('takes an energy in %s', (unit, eV) => {
    const named = read(`x (Å),E (${unit})\n0,1\n1,1`)
    const given = read('x (Å),E\n0,1\n1,1', { energyUnit: unit })
    expect([named, given].map((potential) => potential({ x: 0 }) / eV)).toEqual(Array(2).fill(expect.closeTo(1, 7)))
  })

  it('lies along the axis that it is given', () => {
    expect(read(WELL, { along: 'z' })({ x: 0, z: 5 })).toBeCloseTo(0.1, 12)
  })

  it.each([
    [WELL, { units: undefined }, /"units"/],
    [WELL, { order: 4 }, /line 4: the x is that of line 3/],
    [WELL.replace('meV', 'mV'), {}, /line 1: "mV" is not a unit of energy/],
    ['0 1\n1 2', {}, /no heading names an axis/],
    ['0 1\n1 2', { along: 'x', lengthUnit: 'nm' }, /line 1: the unit of the potential column is not known/],
    ['x_nm y_nm V_eV\n0 0 1\n0 1 2\n1 0 3', {}, /3 rows do not fill a grid with 2 values of x and 2 values of y/],
    ['x_nm y_nm V_eV\n0 0 1\n0 1 2\n1 0 3\n0 1 4', {}, /line 5: an earlier row has another value/],
  ])('is refused with the cause and the line (%#)', (file, options, message) => {
    expect(() => read(file, options)).toThrow(message)
  })
})

describe('an XYZ file', () => {
  const read = (file, options) => parseGeometry(source(file), options)
  const CLEAN = '2\nhydroxyl\nO 0.0 0.0 0.125\nH 0.0 0.75 -0.5\n'
  const ATOMS = [
    { element: 'O', at: { x: '0 Å', y: '0 Å', z: '0.125 Å' } },
    { element: 'H', at: { x: '0 Å', y: '0.75 Å', z: '-0.5 Å' } },
  ]

  it.each([
    ['clean', CLEAN],
    ['as UTF-16 with CRLF', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['with an empty comment', CLEAN.replace('hydroxyl', '')],
    ['without a comment', CLEAN.replace('hydroxyl\n', '')],
    ['with a number for a comment', CLEAN.replace('hydroxyl', '7')],
    ['with a comment like an atom', CLEAN.replace('hydroxyl', 'I 1 2 3')],
    ['with a title, empty rows and remarks', `From a paper\n${CLEAN.replaceAll('\n', ' # seen\n\n')}`],
    ['with tabs and decimal commas', CLEAN.replaceAll(' ', '\t').replaceAll('.', ',')],
    ['with commas', CLEAN.replaceAll(' ', ',')],
    [
      'with atomic numbers, labels and Fortran exponents',
      CLEAN.replace('O', '8').replace('H', 'h2').replace('0.75', '7.5D-1'),
    ],
    ['in the extended form', '2\nProperties=id:I:1:species:S:1:pos:R:3:q:R:1\n1 O 0 0 0.125 -1\n2 H 0 0.75 -0.5 1\n'],
    [
      'with forces before the positions',
      '2\nProperties="species:S:1:dft-forces:R:3:pos:R:3" pbc="F F F"\nO 1 2 3 0 0 0.125\nH 4 5 6 0 0.75 -0.5\n',
    ],
    [
      'with the trailer of QM9',
      `${CLEAN.replace('0.75', '7.5*^-1')}45.0001 1671.4 3803.6 3907.7\n[OH]\t[OH]\nInChI=1S/HO/h1H\n`,
    ],
    ['with the vectors of a lattice', `${CLEAN}Tv 9 0 0\nVEC2 0 9 0\n`],
    ...[
      'Energy = -75.7 a.u.',
      'E(RB3LYP): -75.7 au',
      '-75.7 A.U.',
      'i = 3, time = 20.5 a.u., total_energy (a.u.) = -75.7',
      'energy: -75.7 gnorm: 0.0004 Eh/bohr',
      'dipole 0.1 0.2 0.3 a.u.',
      '# CELL(abcABC): 9 9 9 90 90 90 Step: 2 Bead: 0 positions{angstrom} cell{atomic_unit}',
    ].map((comment) => [`under "${comment}"`, CLEAN.replace('hydroxyl', comment)]),
  ])('is the same %s', (_, file) => {
    expect(read(file)).toEqual(ATOMS)
  })

  it.each([
    ['positions{atomic_unit}', 0.529177211],
    ['x_centroid{nanometer}', 10],
  ])('takes the unit of i-PI from %s', (unit, size) => {
    const [{ at }] = read(`1\n# CELL(abcABC): 9 9 9 90 90 90 Step: 0 ${unit} cell{angstrom}\nO 0 0 1`)
    expect(Number.parseFloat(at.z)).toBeCloseTo(size, 8)
  })

  it('names types, and takes none for an atomic number', () => {
    const numbered = CLEAN.replace('O', '1').replace('H', '2')
    expect(read(numbered, { types: ['O', 'H'] })).toEqual(ATOMS)
    expect(read(CLEAN.replace('O', 'OW'), { types: { OW: 'O' } })).toEqual(ATOMS)
    expect(() => read(numbered)).toThrow(/line 3: 1 may be the number of a type.*types/s)
    expect(() => read(numbered, { types: { 1: 'O' } })).toThrow('line 4: 2 may be the number of a type')
    expect(() => read('1\nAtoms. Timestep: 50\n1 0 0 0')).toThrow('number of a type')
    expect(() => read(CLEAN, { types: ['O'] })).toThrow('"types" names no type that it has')
    expect(read('1\n\n1 0 0 0')[0].element).toBe('H')
  })

  it('gives the frame and takes the unit that is asked for', () => {
    expect(read(`1\n\nC 0 0 0\n${CLEAN}`, { frame: -1 })).toEqual(ATOMS)
    expect(read('1\nin nm\nAu 0 0 1', { lengthUnit: 'nm' })[0].at.z).toBe('10 Å')
  })

  it.each([
    [CLEAN + CLEAN, /holds 2 frames/],
    [CLEAN.replace('2', '3'), /line 1: it announces 3 atoms, and 2 lines follow/],
    [CLEAN.replace('hydroxyl', 'in Bohr'), /line 2: the comment has "Bohr"/],
    [CLEAN.replace('H', 'Q'), /line 4: "Q" is not an element/],
    [CLEAN.replace('0.75', '0.7.5'), /line 4: "0.7.5" is not a coordinate/],
    [CLEAN.replace('0.75', '0 75'), /line 4: 5 columns, where line 3 has 4/],
    [CLEAN.replace('hydroxyl', 'Properties=species:S:x:pos:R:3'), /line 2: its Properties cannot be read/],
    [CLEAN.replace('2', '1'), /line 1: it announces 1 atoms, and 2 lines follow/],
    [CLEAN.replace('hydroxyl', 'E = -75.7 a.u., R = 1.8 a.u.'), /the comment has "a.u"/],
    [CLEAN.replace('hydroxyl', 'coordinates and energy in a.u.'), /the comment has "a.u"/],
    [CLEAN.replace('hydroxyl', '# CELL(abcABC): 9 9 9 90 90 90 forces{atomic_unit}'), /it holds forces/],
    [CLEAN.replace('hydroxyl', 'Properties=species:S:1:forces:R:3'), /its Properties cannot be read/],
    ['O 0 0 0', /no line gives the number of atoms/],
  ])('is refused with the cause and the line (%#)', (file, message) => {
    expect(() => read(file)).toThrow(message)
  })
})

describe('a Gaussian cube', () => {
  const read = (file, options) => parseCube(source(file), { units: 'atomic', valueUnit: 'bohr^-3', ...options })
  const EDGES = '2 0.5 0 0\n2 0 1.0 0\n3 0 0 2.0\n'
  const CLEAN = `title\nmore\n1 -1.0 0 1.0\n${EDGES}8 8.0 0 0 1.0\n1.0E+00 -2.0E+00 3\n4 5 6\n7 8 9\n10 11 12\n`
  const ORBITALS = `\n\n-1 -1 0 1\n${EDGES}8 8 0 0 1\n2 4 5\n0 1 0 -2 0 3 0 4 0 5 0 6 0 7 0 8 0 9 0 10 0 11 0 12`

  it.each([
    ['clean', CLEAN, {}],
    ['with comments that are empty or numbers', CLEAN.replace('title\nmore', '\n1 2 3 4'), {}],
    ['with a title, empty rows and CRLF', `Title\n${CLEAN}`.replaceAll('\n', '\r\n\r\n'), {}],
    ['from Fortran', CLEAN.replace('E+00 -', 'D+00-'), {}],
    ['with decimal commas', CLEAN.replaceAll('.', ','), {}],
    ['as one of two orbitals', ORBITALS, { component: 1 }],
    [
      'with its edges in another order, one backwards',
      '\n\n1 -0.5 0 1\n3 0 0 2\n2 0 1 0\n2 -0.5 0 0\n8 0 0 0 1\n7 1 10 4 8 -2 11 5 9 3 12 6',
      {},
    ],
  ])('is the same %s', (_, file, options) => {
    const cube = read(file, options)
    const values = [-1, -0.5].flatMap((x) =>
      [0, 1].flatMap((y) => [1, 3, 5].map((z) => interpolate(cube)({ x, y, z }))),
    )
    expect(values).toEqual([1, -2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((value) => expect.closeTo(value, 10)))
    expect(cube.ions).toEqual([
      { element: 'O', at: { x: '0 Å', y: '0 Å', z: expect.stringMatching(/^0.52917721\d+ Å$/) } },
    ])
  })

  it('is in Å where the number of points is negative', () => {
    const { axes, values } = read(CLEAN.replace('2 0.5', '-2 0.5'), { units: 'eV-nm-fs', valueUnit: 'Å^-3' })
    expect([axes[2].coordinates[2], values[0]]).toEqual([expect.closeTo(0.5, 12), expect.closeTo(1000, 9)])
  })

  it.each([
    [CLEAN, { valueUnit: undefined }, /the unit of its values is not known/],
    [ORBITALS, {}, /holds 2 components/],
    [CLEAN.replace('0 1.0 0', '0.5 1.0 0'), {}, /line 5: this edge does not lie along an axis/],
    [CLEAN.replace(' 12', ''), {}, /line 11: it ends after 11 of 12 values/],
    [`${CLEAN}13`, {}, /line 12: it has more than the 12 values/],
    [CLEAN.replace('5 6', '***** 6'), {}, /line 9: "4 \*+ 6" is not a row of numbers/],
    [CLEAN.replace('3 0 0', '3000000000 0 0'), {}, /too short for 12000000000 values/],
  ])('is refused with the cause and the line (%#)', (file, options, message) => {
    expect(() => read(file, options)).toThrow(message)
  })
})
