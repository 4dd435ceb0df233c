import type { AxisName, ComplexGridData, GridData, Measurable, Part, Schedule, Series, Simulation } from '@psilux/core'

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

/** A curve around a centre. Its points are joined in the order of `angles`, and closed if they go all the way round. */
export interface PolarLine {
  /** Its name in the legend. */
  readonly label: string
  /** In radians, anticlockwise from the right. */
  readonly angles: ArrayLike<number>
  /** The value at each. */
  readonly values: ArrayLike<number>
}

/** What {@link Output.polarPlot} takes. */
export interface PolarPlotOptions {
  /** The heading. */
  readonly title: string
  /** What the distance from the centre shows. A `range` gives the values at the centre and at the rim. */
  readonly radius: PlotAxis
  /** The curves. */
  readonly lines: readonly PolarLine[]
}

/** The colour bar of a heat map. */
export interface ColourScale extends Pick<PlotAxis, 'label' | 'unit'> {
  /** A logarithmic scale of the values' magnitude. The reader of the report picks how many decades it spans. */
  readonly log?: boolean
}

/** What {@link Output.mapPlot} takes to draw recorded frames. */
export interface MapPlotOptions {
  /** The heading. */
  readonly title: string
  /** Frames along one axis or two. */
  readonly frames: Frames
  /** Default: the name of what was measured, in the simulation's unit. The values are converted to a given `unit`. */
  readonly colour?: Partial<ColourScale>
}

/** An axis of a heat map. */
export interface MapPlotAxis extends Pick<PlotAxis, 'label' | 'unit'> {
  /** Its coordinates, ascending. They need not be evenly spaced. */
  readonly points: ArrayLike<number>
}

/** What {@link Output.mapPlot} takes to draw any function of two variables. */
export interface ValueMapOptions {
  /** The heading. */
  readonly title: string
  /** The horizontal axis. */
  readonly x: MapPlotAxis
  /** The vertical axis. */
  readonly y: MapPlotAxis
  /** What the colours show. */
  readonly colour: ColourScale
  /** One value for each x and y, with y fastest. NaN leaves a gap. */
  readonly values: ArrayLike<number>
}

/** An entry of a CSV file. Null leaves it empty. */
export type Cell = number | string | boolean | null

/** Where a study puts its data and plots. */
export interface Output {
  /** Streams a number to `data.h5`, and returns the series, which grows as the simulation runs. */
  series(sim: Simulation, name: string, measurable: Measurable<number>, schedule: Part<Schedule>): Series<number>
  /**
   * Streams real or complex values on a grid to `data.h5`, or a vector as `{ x, y, z }`. Only a thinned copy of bounded
   * size stays in memory, for plots: of the real part, or of the first component.
   */
  frames(
    sim: Simulation,
    name: string,
    measurable: Measurable<GridData | ComplexGridData> | Readonly<Partial<Record<AxisName, Measurable<GridData>>>>,
    schedule: Part<Schedule>,
  ): Frames
  /** Writes columns of equal length to `data.h5`. */
  table(name: string, columns: Readonly<Record<string, Column>>): void
  /** Writes `NAME.csv` beside the other files when the study ends, with one heading and equally many cells a column. */
  csv(name: string, columns: Readonly<Record<string, ArrayLike<Cell>>>): void
  /** Adds curves to the report. A series that is still growing is drawn as it stands when the study ends. */
  linePlot(options: LinePlotOptions): void
  /** Adds curves against an angle to the report. */
  polarPlot(options: PolarPlotOptions): void
  /** Adds a heat map to the report: a line against time, a plane with a time slider, or given values. */
  mapPlot(options: MapPlotOptions | ValueMapOptions): void
}
