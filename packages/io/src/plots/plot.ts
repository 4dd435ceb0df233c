import type { PlotAxis } from '../output.ts'

/** Curves, with `x` ascending. Null marks a gap. */
export interface LinePlot {
  readonly kind: 'line'
  readonly title: string
  readonly x: PlotAxis
  readonly y: PlotAxis
  readonly lines: readonly { readonly label: string; readonly x: number[]; readonly y: (number | null)[] }[]
}

/** Curves around a centre, with `x` the ascending angles in radians. */
export interface PolarPlot extends Pick<LinePlot, 'title' | 'lines'> {
  readonly kind: 'polar'
  readonly radius: PlotAxis
}

/** An axis with the ascending coordinates of its points. */
export interface MapAxis extends PlotAxis {
  readonly points: number[]
}

/** A heat map, or a film of them. */
export interface MapPlot {
  readonly kind: 'map'
  readonly title: string
  readonly x: MapAxis
  readonly y: MapAxis
  /** When each picture was taken, if time is not one of the picture's axes. */
  readonly time?: MapAxis
  readonly colour: PlotAxis
  /** Whether the axes measure the same thing, so that a circle should look like one. */
  readonly isPlane: boolean
  /** Whether any value is negative beyond round-off. */
  readonly signed: boolean
  /** The largest magnitude. */
  readonly scale: number
  /** The values over `scale`, by picture, x and y with y fastest: 32-bit floats in base 64. */
  readonly values: string
}

/** A plot as the report's page gets it. A new kind is added here, made in this folder and drawn in `page/`. */
export type Plot = LinePlot | PolarPlot | MapPlot

/** A plot whose options have been checked, and whose data is read when the study ends. */
export type PendingPlot = () => Plot
