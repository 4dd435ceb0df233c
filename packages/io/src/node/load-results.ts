import { PsiluxError } from '@psilux/core'
import { refuseFile } from '../importers/source.ts'
import { hdf5, readingHdf5 } from './hdf5.ts'
import { dataFileOf, ResultFile } from './result-file.ts'
import { requireFile } from './source-file.ts'

/** It is under the AGPL. Its name is no literal in the import, so that no bundler takes it in. */
const PEER: string = 'hdf5-io'
const MOST_GIBIBYTES = 2

type Peer = {
  default: new (options: object) => { parse(file: object, into: object, key: string): Record<string, unknown> }
}

/** A result's data file as hdf5-io gives it. Its own `load` would open the file for writing, so it only parses. */
export async function loadThroughPeer(path: string): Promise<Record<string, unknown>> {
  const data = dataFileOf(path)
  if (requireFile(data) > MOST_GIBIBYTES * 2 ** 30)
    refuseFile(
      data,
      undefined,
      `it is larger than the limit of ${MOST_GIBIBYTES} GiB.`,
      'Take parts of it with psilux export, or with h5py.',
    )
  const { default: Reader }: Peer = await import(PEER).catch((cause) => {
    const problem = `loadResults needs the package ${PEER}, which cannot be loaded.`
    throw new PsiluxError(
      { code: 'unsupported', problem, remedy: `Run npm install ${PEER}, if its licence (AGPL) suits you.` },
      { cause },
    )
  })
  const h5 = await hdf5()
  return readingHdf5(data, (file) => {
    // Refuses a format that it does not know.
    new ResultFile(file, data)
    return new Reader({ h5 }).parse(file, {}, 'root')
  })
}
