/** The readers of users' files. Each loads its parser when it is first called. */
import type { OpticalConstants } from '@psilux/core'
import type { PulseSamples, ReadPulseOptions } from './pulse.ts'
import type { Source } from './source.ts'

export type { ColumnOptions } from './columns.ts'
export type { PulseSamples, ReadPulseOptions }

const text = async (path: string, mostMebibytes: number): Promise<Source> =>
  (await import('../node/source-file.ts')).readSource(path, mostMebibytes)

/** Reads a material from a YAML record of the refractiveindex.info database, of up to 8 MiB. `fitMedium` makes a medium of it. */
export async function readMaterial(path: string): Promise<OpticalConstants> {
  return (await import('./refractive-index.ts')).parseRefractiveIndex(await text(path, 8))
}

/** Reads a field in time from CSV or column text of up to 32 MiB: `sampledPulse(await readPulse('pulse.csv'))`. */
export async function readPulse(path: string, options?: ReadPulseOptions): Promise<PulseSamples> {
  return (await import('./pulse.ts')).parsePulse(await text(path, 32), options)
}
