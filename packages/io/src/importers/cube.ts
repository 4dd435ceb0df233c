/**
 * Gaussian cube files: two lines of comment, the number of atoms and the origin, the points and the step along each axis,
 * the atoms, perhaps a list of orbitals, and the values with the last axis fastest. Lengths are in bohr, or in Å where
 * the number of points is negative.
 */
import { AXIS_NAMES, type GridData, optionsOf, parseOptions, type UnitSystem, Units } from '@psilux/core'
import { atomAt, elementOf, type PlacedAtom, readWord, wordsOf } from './atoms.ts'
import { unitSystem } from './columns.ts'
import { rising, type SpaceOptions } from './lattice.ts'
import { chosenIndex, linesIn, quote, refuseFile, type Source } from './source.ts'
import { isUnit, metresIn, quantityOf, spelled, unitIn } from './written-units.ts'

/** The options of {@link readCube}. */
export interface ReadCubeOptions extends SpaceOptions {
  /** The unit of the values, such as `bohr^-3` for a density, or `1`. Only cubes from psilux give it themselves. */
  readonly valueUnit?: string
  /** Which of several orbitals or values at a point, counted from 0. */
  readonly component?: number
}

/** Values in a box, for `interpolate`, and the atoms in it. */
export interface Cube extends GridData {
  /** The unit system of the coordinates and the values. */
  readonly units: UnitSystem
  /** The atoms, without those that only mark a place. */
  readonly ions: readonly PlacedAtom[]
}

const COMPLETE = 'Check that the file is a whole Gaussian cube.'
/** The header is sought in this many lines. */
const REACH = 50

/** Fortran lets a minus sign touch the number before it. */
const numbersOf = (line: string): (number | undefined)[] =>
  wordsOf(line.replace(/(?<=[de][+-]\d\d)(?=-)/gi, ' ')).map(readWord)

class Rows {
  /** The line of the last row. */
  line = 0

  constructor(
    private readonly name: string,
    private readonly lines: readonly string[],
  ) {}

  refuse(problem: string, remedy: string = COMPLETE): never {
    return refuseFile(this.name, this.line, problem, remedy)
  }

  /** The numbers of the next line that has any; undefined at the end. */
  next(): number[] | undefined {
    for (let at = this.line; at < this.lines.length; at++) {
      const numbers = numbersOf(this.lines[at])
      if (numbers.length === 0) continue
      this.line = at + 1
      if (!numbers.every((number) => Math.abs(number ?? Number.NaN) < 1e150))
        this.refuse(`${quote(this.lines[at].trim())} is not a row of numbers.`)
      return numbers as number[]
    }
    return undefined
  }

  /** A row of the header: a whole number, and at least three more. */
  header(what: string): number[] {
    const row = this.next() ?? this.refuse(`it ends before ${what}.`)
    return row.length >= 4 && Number.isInteger(row[0]) ? row : this.refuse(`this is not ${what}.`)
  }
}

/** The index of the line with the origin. That is the third, unless comments were added or lost. */
function originLine(lines: readonly string[]): number {
  const isRow = (at: number): boolean => {
    const numbers = numbersOf(lines[at] ?? '')
    return numbers.length >= 4 && !numbers.includes(undefined)
  }
  const first = lines.slice(0, REACH).findIndex((_, at) => isRow(at))
  // A comment may be numbers too; the header goes on with three rows of exactly four.
  const fits = (at: number): boolean => [1, 2, 3].every((n) => numbersOf(lines[at + n] ?? '').length === 4)
  return first < 0 || (first < 2 && isRow(2) && fits(2)) ? 2 : first
}

function valuesOf(rows: Rows, count: number, each: number, component: number): Float64Array {
  const values = new Float64Array(count)
  let found = 0
  for (let row = rows.next(); row; row = rows.next()) {
    if (found + row.length > count * each)
      rows.refuse(`it has more than the ${count * each} values that its header announces.`)
    for (const value of row) {
      if (found % each === component) values[Math.floor(found / each)] = value
      found++
    }
  }
  return found === count * each ? values : rows.refuse(`it ends after ${found} of ${count * each} values.`)
}

function valueSize(name: string, comments: string, given: string | undefined, units: Units): number {
  const written = /^Values in atomic units \((.{1,80}?)\)/m.exec(comments)?.[1]
  const unit = given === undefined ? written : spelled(given)
  if (unit === undefined || /^(a\.u\.|arbitrary)$/.test(unit) || !(unit === '1' || isUnit(unit)))
    refuseFile(
      name,
      undefined,
      'the unit of its values is not known.',
      "Give it, as in valueUnit: 'bohr^-3' or 'hartree'.",
    )
  return units.value(quantityOf(unit), unitIn(unit))
}

const schemas = optionsOf((kit) => ({
  units: unitSystem(kit),
  lengthUnit: kit.z.string().optional(),
  valueUnit: kit.z.string().optional(),
  component: kit.z.int().min(0).optional(),
}))

/** Reads a cube whose edges lie along the axes. */
export function parseCube({ name, text }: Source, given: ReadCubeOptions): Cube {
  const options = parseOptions(schemas, given, new Units('SI'))
  const units = new Units(options.units)
  const lines = linesIn({ name, text }, 20_000_000)
  const rows = new Rows(name, lines)
  rows.line = originLine(lines)
  const size = valueSize(name, lines.slice(0, rows.line).join('\n'), options.valueUnit, units)
  const [atoms, ...origin] = rows.header('the number of atoms with the origin')
  const taken = new Set<number>()
  const edges = AXIS_NAMES.map(() => {
    const [points, ...step] = rows.header('the number of points along an axis, with its step')
    const direction = step.findIndex((part) => part !== 0 && Math.abs(part) >= (1 - 1e-12) * Math.hypot(...step))
    if (direction < 0 || direction > 2 || taken.has(direction))
      rows.refuse('this edge does not lie along an axis of its own.', 'Write the cube on a rectangular grid.')
    if (Math.abs(points) < 2) rows.refuse('an axis needs two or more points.')
    taken.add(direction)
    return { points, direction, step: step[direction] }
  })
  const metres = metresIn(name, options.lengthUnit ?? (edges[0].points < 0 ? 'Å' : 'bohr'))
  const count = Math.abs(edges.reduce((product, { points }) => product * points, 1))
  if (Math.max(count, Math.abs(atoms)) > text.length / 2)
    rows.refuse(`it is too short for ${count} values and ${Math.abs(atoms)} atoms.`)
  const ions = Array.from({ length: Math.abs(atoms) }).flatMap(() => {
    const [number, ...rest] = rows.header('an atom')
    if (rest.length > 4) rows.refuse('this is not an atom.')
    if (number === 0) return []
    return atomAt(elementOf(String(number)) ?? rows.refuse(`there is no element ${number}.`), rest.slice(-3), metres)
  })
  let each = origin[3] ?? 1
  if (atoms < 0) {
    const list = rows.next() ?? []
    while (list.length <= list[0]) list.push(...(rows.next() ?? rows.refuse('it ends in the list of orbitals.')))
    each = list.length === list[0] + 1 ? list[0] : 0
  }
  if (!(Number.isInteger(each) && each > 0)) rows.refuse('the number of values at a point is not clear.')
  const values = valuesOf(rows, count, each, chosenIndex(name, 'component', options.component, each))
  for (let n = 0; n < count; n++) values[n] *= size
  const length = units.value(`${metres} m`, 'length')
  const axes = edges.map(({ points, direction, step }) => ({
    name: AXIS_NAMES[direction],
    coordinates: Float64Array.from({ length: Math.abs(points) }, (_, n) => (origin[direction] + n * step) * length),
  }))
  if (axes.some(({ coordinates }) => coordinates[0] === coordinates[1]))
    refuseFile(name, undefined, 'a step is too small for the origin.', COMPLETE)
  return { ...rising({ axes, values }), units: units.system, ions }
}
