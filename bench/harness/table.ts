/** How two programs' answers compare. */
export interface Check {
  readonly text: string
  readonly holds: boolean
}

/** One line of the table in docs/performance.md. */
export interface Row {
  readonly work: string
  readonly ours: string
  readonly other?: string
  readonly result: number
  /** What follows it, such as `×`. */
  readonly unit: string
  /** The share of the memory's bandwidth. */
  readonly share?: number
  /** The share of the core's arithmetic peak. */
  readonly arithmetic?: number
  readonly check?: Check
}

const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`

const COLUMNS = ['Work', 'psilux', 'Compared with', 'Result', 'Bandwidth', 'Arithmetic', 'Answers']
export const HEADER: string = `${line(COLUMNS)}\n${line(COLUMNS.map(() => '---'))}`

/** A number to three figures. */
export const figures = (value: number): string => String(Number(value.toPrecision(3)))

/** A time in a unit that suits it. */
export function duration(seconds: number): string {
  if (seconds < 1e-3) return `${figures(seconds * 1e6)} µs`
  return seconds < 0.3 ? `${figures(seconds * 1e3)} ms` : `${figures(seconds)} s`
}

/** Compares two lists by the length of their difference, relative to that of the second. */
export function agreement(ours: ArrayLike<number>, theirs: ArrayLike<number>, tolerance: number): Check {
  let [gap, size] = [0, 0]
  for (let n = 0; n < Math.max(ours.length, theirs.length); n++) {
    gap += (ours[n] - theirs[n]) ** 2
    size += theirs[n] ** 2
  }
  const miss = Math.sqrt(gap / size)
  const holds = miss <= tolerance
  return { text: miss === 0 ? 'same bits' : `${holds ? 'agree to' : 'differ by'} ${miss.toExponential(0)}`, holds }
}

/** Prints a row as Markdown. A wrong answer fails the run. A slow one does not, since a busy machine gives them. */
export function printRow(row: Row): void {
  const { work, ours, other = '', result, unit, share, arithmetic, check } = row
  if (check?.holds === false) process.exitCode = 1
  const answers = check ? `${check.holds ? '' : '**wrong**: '}${check.text}` : ''
  const percents = [share, arithmetic].map((part) => (part === undefined ? '' : `${Math.round(100 * part)}%`))
  console.log(line([work, ours, other, `${figures(result)}${unit}`, ...percents, answers]))
}
