/** The exports of oscilloscopes and spectrometers, whose headings are missing or leave the units to a list of settings. */
import { type Heading, headingOf } from './headings.ts'
import { type DecimalMark, readCell } from './numbers.ts'
import { cellsOf, type Line, type Table } from './table.ts'

/** Settings are sought in this many lines above and below the rows, and in as many rows. */
const REACH = 300

/** What an instrument says of its columns, from the first on. */
type Described = readonly (Partial<Heading> | undefined)[]

/** What an instrument wrote round the samples. */
class Notes {
  readonly lines: readonly Line[]
  /** The cells of those lines, and then of the first rows. */
  readonly cells: readonly (readonly string[])[]

  constructor(
    readonly table: Table,
    readonly decimal: DecimalMark | undefined,
  ) {
    this.lines = [...table.above.slice(-REACH), ...table.below.slice(0, REACH)]
    const split = ({ text }: Line): string[] => cellsOf(text, table.delimiter)
    this.cells = [...this.lines.map(split), ...table.rows.slice(0, REACH)]
  }

  has(pattern: RegExp): boolean {
    return this.lines.some(({ text }) => pattern.test(text))
  }

  /** The cells of the first line that begins with a name. */
  row(name: RegExp): readonly string[] | undefined {
    return this.cells.find((cells) => name.test(cells[0] ?? ''))
  }

  /** What follows a name, whatever separates the two. */
  setting(name: string): string | undefined {
    const pattern = new RegExp(`^[\\s"]*${name}["\\s]*[\\s:,;|]["\\s]*([^";|\\t]*)`, 'i')
    const found = this.lines.map(({ text }) => pattern.exec(text)?.[1]).find((value) => value !== undefined)
    return found?.replace(/[\s,]+$/, '')
  }
}

const numberIn = (cell: string = ''): number | undefined => readCell(cell, '.') ?? readCell(cell, ',')
const time = (unit: string | undefined): Partial<Heading> => ({ name: 'time', unit })
const axis = (unit: string | undefined): Partial<Heading> => ({ name: 'axis', unit })
const channels = (names: readonly string[] = []): Described => names.map((text) => ({ ...headingOf(text, 0), text }))
const INTENSITY: Partial<Heading> = { name: 'intensity' }

/** Each gives undefined for a file that is not its own. */
const OSCILLOSCOPES: Readonly<Record<string, (notes: Notes) => Described | undefined>> = {
  rigol(notes) {
    const at = notes.cells.findIndex((cells) => /^X,.*,(Start|Increment)\b/i.test(cells.join()))
    if (at < 0) return undefined
    const [names, values = []] = notes.cells.slice(at, at + 2)
    const [start, increment] = ['start', 'increment'].map((name) =>
      numberIn(values[names.findIndex((cell) => cell.toLowerCase() === name)]),
    )
    if (start === undefined || !increment)
      return notes.table.refuse(notes.lines[0].number, 'its Start or Increment is missing.', 'Export the trace again.')
    return [{ ...time('s'), text: names[0], ramp: [start, increment] }, ...channels(names.slice(1))]
  },

  /** Also Siglent's, and Rigol's with a column of times. */
  keysight(notes) {
    const units = notes.row(/^second$/i)
    return units && [time('s'), ...channels((notes.row(/^(x|x-axis|source)$/i) ?? units).slice(1))]
  },

  /** The settings stand above the rows, or in three columns beside the first of them. */
  tektronix(notes) {
    if (!notes.row(/^Record Length$/i)) return undefined
    const unit = (notes.row(/^Horizontal Units$/i)?.[1] ?? notes.row(/^Sample Interval$/i)?.[2])?.replace(/^S$/, 's')
    if (notes.table.rows[0][0].toLowerCase() === 'record length')
      return [undefined, undefined, undefined, time(unit), { name: 'field' }]
    const names = notes.row(/^time$/i)
    return names && [time(unit || undefined), ...channels(names.slice(1))]
  },

  lecroy: (notes) =>
    notes.has(/^"?LECROY/i) && notes.row(/^time$/i) ? [time('s'), { name: 'field', text: 'Ampl' }] : undefined,
}

const SPECTROMETERS: typeof OSCILLOSCOPES = {
  /** A Jaz has columns for the wavelength and the dark, reference, sample and processed spectra. */
  oceanOptics(notes) {
    if (!notes.has(/>{3,}\s*begin.*data/i)) return undefined
    const unit = /^wavelength/i.test(notes.setting('XAxis mode') ?? 'wavelength') ? 'nm' : undefined
    const names = notes.row(/^W$/)
    if (names) return [axis(unit), ...names.slice(1).map((text) => ({ text, name: text === 'P' ? 'intensity' : text }))]
    return notes.table.width === 2 ? [axis(unit), INTENSITY] : undefined
  },

  /** The row of units may be shorter than that of names. */
  avantes(notes) {
    const [names, units] = [notes.row(/^Wave$/i), notes.row(/^\[.+\]$/)]
    if (!names || !units) return undefined
    const find = (name: RegExp): number => names.slice(0, notes.table.width).findIndex((text) => name.test(text))
    const [dark, corrected] = [find(/^dark$/i), find(/irradiance|corrected|minus dark/i)]
    const chosen = corrected >= 0 ? corrected : find(/^(sample|scope)/i)
    return names.map((text, n) => {
      if (n === 0) return { ...axis(units[0].slice(1, -1)), text }
      return n === chosen ? { ...INTENSITY, text, ...(corrected < 0 && dark >= 0 && { dark }) } : { text, name: text }
    })
  },

  thorlabs(notes) {
    const [along, level = ''] = [notes.setting('XAxisUnit'), notes.setting('YAxisUnit')]
    if (along === undefined) return undefined
    const isIntensity = /^(intensity|dB|[mµun]?W|$)/i.test(level)
    return [
      axis(along.replace(/[_ ]\(?(air|vac\w*)\)?$/i, '')),
      { name: isIntensity ? 'intensity' : level, text: level },
    ]
  },

  /** A linear scale has a base level, and a logarithmic one a number of decibels to a division. */
  yokogawa(notes) {
    if (notes.setting('CTRWL') === undefined && !notes.has(/\[TRACE DATA\]/i)) return undefined
    const isLogarithmic = notes.setting('BASEL') === undefined && notes.setting('LSCL') !== undefined
    const isWavelength = !numberIn(notes.setting('WLFREQ'))
    return [axis(isWavelength ? 'nm' : undefined), { ...INTENSITY, unit: isLogarithmic ? 'dBm' : undefined }]
  },

  /** The first column may hold pixels or shifts. It is in nm if the spectrograph's wavelength lies in its middle. */
  andor(notes) {
    const { table, decimal } = notes
    if (!notes.has(/^\s*"?Exposure Time \(secs\)/i) || table.width !== 2) return undefined
    const [[places], centre = 0] = [table.numbers([0], decimal), numberIn(notes.setting('Wavelength \\(nm\\)'))]
    const [first, last] = [places[0], places[places.length - 1]]
    const isCentred = Math.abs((first + last) / 2 - centre) < 0.1 * Math.abs(last - first)
    const arePixels = first <= 1 && places.every(Number.isInteger)
    return [axis(isCentred && !arePixels ? 'nm' : undefined), INTENSITY]
  },
}

/** The headings of an instrument's export, and the kind of instrument; undefined for any other file. */
export function instrumentOf(
  table: Table,
  decimal: DecimalMark | undefined,
): { readonly kind: 'oscilloscope' | 'spectrometer'; readonly headings: Heading[] } | undefined {
  const notes = new Notes(table, decimal)
  const line = table.above.at(-1)?.number ?? table.lines[0]
  for (const [kind, makes] of [
    ['oscilloscope', OSCILLOSCOPES],
    ['spectrometer', SPECTROMETERS],
  ] as const) {
    for (const describe of Object.values(makes)) {
      const described = describe(notes)
      if (!described) continue
      const headings = Array.from({ length: table.width }, (_, n) => {
        const { name = '', text = name, ...rest } = described[n] ?? {}
        return { ...rest, line, name, text }
      })
      return { kind, headings }
    }
  }
  return undefined
}
