import type { GridData, Measurable, Part, Schedule, Series, Simulation } from '@psilux/core'

/** Frames that are being recorded, as a handle for {@link Output.mapPlot}. */
export interface Frames {
  /** Their name in `data.h5`. */
  readonly name: string
}

/** A column of a table. */
export interface Column {
  /** The unit of the values, such as `V/nm` or `a.u.`. Leave it out for pure numbers and in `c=1`. */
  readonly unit?: string
  /** The values. */
  readonly values: ArrayLike<number>
}

/** An axis of a line plot. */
export interface PlotAxis {
  /** What the axis shows. */
  readonly label: string
  /** The unit that the values are in. */
  readonly unit?: string
  /** A logarithmic scale, which leaves out values that are not positive. */
  readonly log?: boolean
  /** The first view. Default: all the data. */
  readonly range?: readonly [number, number]
}

/** A curve. Its points are joined in the order of `x`. */
export interface Line {
  /** Its name in the legend. */
  readonly label: string
  /** The points along the horizontal axis. */
  readonly x: ArrayLike<number>
  /** The value at each. */
  readonly y: ArrayLike<number>
}

/** What {@link Output.linePlot} takes. */
export interface LinePlotOptions {
  /** The heading. */
  readonly title: string
  /** The horizontal axis. */
  readonly x: PlotAxis
  /** The vertical axis. */
  readonly y: PlotAxis
  /** The curves. */
  readonly lines: readonly Line[]
}

/** What {@link Output.mapPlot} takes. */
export interface MapPlotOptions {
  /** The heading. */
  readonly title: string
  /** Frames along one axis or two. */
  readonly frames: Frames
  /** The colour bar's label. Default: the name of what was measured. */
  readonly label?: string
}

/** Where a study puts its data and plots. */
export interface Output {
  /** Streams a number to `data.h5`, and returns the series, which grows as the simulation runs. */
  series(sim: Simulation, name: string, measurable: Measurable<number>, schedule: Part<Schedule>): Series<number>
  /** Streams values on a grid to `data.h5`. Only a thinned copy of bounded size stays in memory, for plots. */
  frames(sim: Simulation, name: string, measurable: Measurable<GridData>, schedule: Part<Schedule>): Frames
  /** Writes columns of equal length to `data.h5`. */
  table(name: string, columns: Readonly<Record<string, Column>>): void
  /** Adds curves to the report. A series that is still growing is drawn as it stands when the study ends. */
  linePlot(options: LinePlotOptions): void
  /** Adds a heat map to the report: a line against time, or a plane with a time slider. */
  mapPlot(options: MapPlotOptions): void
}
