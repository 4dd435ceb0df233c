import { PsiluxError } from '@psilux/core'
import { refuseFile } from '../importers/source.ts'
import { commonShape, resized, shapeOf, sizeOfShape } from '../recording/padding.ts'
import { hdf5, readingHdf5 } from './hdf5.ts'
import { dataFileOf, ResultFile, type StoredFrames } from './result-file.ts'
import { requireFile } from './source-file.ts'

/** It is under the AGPL. Its name is no literal in the import, so that no bundler takes it in. */
const PEER: string = 'hdf5-io'
const MOST_GIBIBYTES = 2

type Node = Record<string, unknown>

type Peer = {
  default: new (options: object) => { parse(file: object, into: object, key: string): Record<string, unknown> }
}

/** Cuts each staggered component to its own points. */
function removePadding(root: Node, { components, times, pathOf }: StoredFrames): void {
  const stored = commonShape(components.values()).reverse()
  for (const [component, axes] of components) {
    const shape = shapeOf(axes).reverse()
    for (const frame of times.keys()) {
      const groups = pathOf(frame, component).split('/').slice(1)
      const name = groups.pop() as string
      const mesh = groups.reduce((node, group) => node[group] as Node, root)
      const padded = mesh[name] as Float64Array & Node
      if (padded.length === sizeOfShape(shape)) continue
      const { position, unit, unitSI } = padded
      mesh[name] = Object.assign(resized(padded, stored, shape), { position, unit, unitSI })
    }
  }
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
    const { frames } = new ResultFile(file, data)
    const root = new Reader({ h5 }).parse(file, {}, 'root')
    for (const one of frames) removePadding(root, one)
    return root
  })
}
