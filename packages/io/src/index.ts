import type { CheckpointOptions, Checkpoints } from './node/checkpoints/checkpoints.ts'
import type { Destination } from './node/destination.ts'
import type { ResultFolder } from './node/folder.ts'
import type { LivePage } from './node/live-page.ts'
import type { Report } from './report/render.ts'
import type { Header } from './summary.ts'

export { formatValue } from './format.ts'
export * from './importers/index.ts'
export type {
  Cell,
  ColourScale,
  Column,
  Frames,
  Line,
  LinePlotOptions,
  MapPlotAxis,
  MapPlotOptions,
  Output,
  PlotAxis,
  PolarLine,
  PolarPlotOptions,
  ValueMapOptions,
} from './output.ts'
export { Recorder } from './recording/recorder.ts'
export { FORMAT_VERSION, type Header, type Results, type ResultValue, type Stop, type Summary } from './summary.ts'
export type { Checkpoints, Destination, LivePage, Report, ResultFolder }

/** Checks where results are to go. */
export async function resultFolder(destination: Destination, header: Header): Promise<ResultFolder> {
  return new (await import('./node/folder.ts')).ResultFolder(destination, header)
}

/** Serves a running study's report to this machine. */
export async function livePage(report: () => Report): Promise<LivePage> {
  return (await import('./node/live-page.ts')).serveLivePage(report)
}

/** The functions that load and save a text file, which need Node. */
export const textFiles = (): Promise<typeof import('./node/text-file.ts')> => import('./node/text-file.ts')

/** Starts a run's checkpoints, and checks the one to resume from. */
export async function checkpointsFor(options: CheckpointOptions): Promise<Checkpoints> {
  return new (await import('./node/checkpoints/checkpoints.ts')).Checkpoints(options)
}

/** Summarises a run's folder, or one of its files. */
export const inspect: typeof import('./node/inspect.ts').inspect = async (path) =>
  (await import('./node/inspect.ts')).inspect(path)

/** Writes what a run recorded as CSV and Gaussian cubes. */
export const exportResult: typeof import('./node/export.ts').exportResult = async (path, options) =>
  (await import('./node/export.ts')).exportResult(path, options)

/**
 * Loads all of a run's `data.h5`, of up to 2 GiB, as nested objects and typed arrays, with attributes as properties.
 * It needs the optional package hdf5-io, which is under the AGPL.
 */
export async function loadResults<Contents = Record<string, unknown>>(path: string): Promise<Contents> {
  return (await (await import('./node/load-results.ts')).loadThroughPeer(path)) as Contents
}
