import type { Progress, Units } from '@psilux/core'

const REDRAW_MS = 100
/** Plain lines come this far apart at first, and further as a run grows long. */
const LINE_MS = 5000
const BAR_WIDTH = 28

/** The part of a stream that progress is written to. */
export interface Screen {
  readonly isTTY?: boolean
  readonly columns?: number
  write(text: string): unknown
}

/** A span of wall time, to the precision that a waiting user cares for. */
export function formatSeconds(seconds: number): string {
  const whole = Math.round(seconds)
  if (whole < 60) return `${seconds < 9.95 ? seconds.toFixed(1) : whole} s`
  const minutes = Math.floor(whole / 60)
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}

/** The share of a run that is done, its time, and the wall time left. */
export function formatProgress({ time, fraction, elapsedSeconds, remainingSeconds }: Progress, units: Units): string {
  // The first steps compile kernels, and would foretell hours for a run of seconds.
  const isSettled = fraction >= 0.01 || elapsedSeconds >= 20
  const left = isSettled && Number.isFinite(remainingSeconds) ? `  ${formatSeconds(remainingSeconds)} left` : ''
  const percent = String(Math.floor(100 * fraction)).padStart(3)
  return `${percent}%  t = ${units.format(Number(time.toPrecision(4)), 'time')}${left}`
}

/** Shows how far a run has come: a bar on a terminal, and a line now and then elsewhere. */
export class ProgressDisplay {
  private readonly began: number
  private shownAt: number
  private drawn = false

  constructor(
    private readonly screen: Screen,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.began = this.shownAt = now()
  }

  show(progress: Progress, units: Units): void {
    const { screen } = this
    if (!this.isDue()) return
    const status = formatProgress(progress, units)
    const width = Math.max(0, Math.min(BAR_WIDTH, (screen.columns || 80) - 48))
    const bar = '█'.repeat(Math.round(progress.fraction * width)).padEnd(width, '░')
    this.draw(screen.isTTY ? `${bar} ${status}` : status)
  }

  /** Shows words in the bar's place, for work whose end is not known. */
  say(status: string): void {
    if (this.isDue()) this.draw(status)
  }

  /** Takes the bar away, so that something else can be printed. */
  clear(): void {
    if (this.drawn) this.screen.write('\r\x1b[K')
    this.drawn = false
  }

  private isDue(): boolean {
    const now = this.now()
    if (now - this.shownAt < (this.screen.isTTY ? REDRAW_MS : Math.max(LINE_MS, (now - this.began) / 10))) return false
    this.shownAt = now
    return true
  }

  private draw(line: string): void {
    const { screen } = this
    screen.write(screen.isTTY ? `\r${line.slice(0, (screen.columns || 80) - 1)}\x1b[K` : `${line}\n`)
    this.drawn = screen.isTTY === true
  }
}
