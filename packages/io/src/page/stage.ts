/** Where a plot is drawn. */
export interface Stage {
  readonly figure: HTMLElement
  /** Aborts when the figure is taken off the page. */
  readonly signal: AbortSignal
  /** Whether the study is still running, so that its latest frame matters most. */
  readonly isLive: boolean
}
