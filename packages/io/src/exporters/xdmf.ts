/** Describes frames in XDMF, by which ParaView and VisIt read them where they lie in `data.h5`. */
import { AXIS_NAMES, type GridData, Units } from '@psilux/core'
import type { StoredFrames } from '../node/result-file.ts'
import { isEven } from '../recording/open-pmd.ts'
import { commonShape, shapeOf } from '../recording/padding.ts'
import type { Header } from '../summary.ts'

const text = (raw: string): string =>
  raw.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ')

const item = (dimensions: string, format: string, content: string, more: string = ''): string =>
  `<DataItem${more} Dimensions="${dimensions}" NumberType="Float" Precision="8" Format="${format}">${content}</DataItem>`

/** A lattice in space, on which an axis that the frames lack has the one point 0. XDMF counts from z to x. */
function latticeOf(axes: GridData['axes']): { readonly dimensions: string; readonly xml: string } {
  const lines = AXIS_NAMES.map((name) => axes.find((axis) => axis.name === name)?.coordinates ?? Float64Array.of(0))
  const backwards = (pick: (line: Float64Array) => number): string => lines.map(pick).reverse().join(' ')
  const dimensions = backwards(({ length }) => length)
  const even = lines.every(isEven)
  const origin = backwards((line) => line[0])
  const spacing = backwards((line) => (line[line.length - 1] - line[0]) / (line.length - 1) || 1)
  const items = even
    ? [origin, spacing].map((numbers) => item('3', 'XML', numbers))
    : lines.map((line) => item(`${line.length}`, 'XML', line.join(' ')))
  const topology = `<Topology TopologyType="${even ? '3DCoRectMesh' : '3DRectMesh'}" Dimensions="${dimensions}"/>`
  const geometry = `<Geometry GeometryType="${even ? 'ORIGIN_DXDYDZ' : 'VXVYVZ'}">${items.join('')}</Geometry>`
  return { dimensions, xml: topology + geometry }
}

/**
 * An array in the data file, without its padding. The part to read is given twice: ParaView's reader of XDMF 2 takes the
 * hyperslab, which its readers of XDMF 3 cannot read, and those take the text after the bar.
 */
function arrayOf(source: string, dimensions: string, points: readonly number[], stored: readonly number[]): string {
  if (String(points) === String(stored)) return item(dimensions, 'HDF', source)
  const [start, stride, count, whole] = [points.map(() => 0), points.map(() => 1), points, stored].map((numbers) =>
    numbers.toReversed().join(' '),
  )
  const selection = `<DataItem Dimensions="3 ${points.length}" Format="XML">${start} ${stride} ${count}</DataItem>`
  const content = `${source}|${start}:${stride}:${count}:${whole}${selection}${item(whole, 'HDF', source)}`
  return item(dimensions, 'HDF', content, ' Type="HyperSlab"')
}

/** The text of the file, frame by frame. Components that lie at the same points share a block; staggered ones each have their own. */
export function* xdmf(frames: StoredFrames, header: Header, dataFile: string): Generator<string> {
  const name = text(frames.name)
  const stored = commonShape(frames.components.values())
  const blocks = new Map<string, { dimensions: string; points: number[]; components: string[] }>()
  for (const [component, axes] of frames.components) {
    const { dimensions, xml } = latticeOf(axes)
    blocks.set(xml, {
      dimensions,
      points: shapeOf(axes),
      components: [...(blocks.get(xml)?.components ?? []), component],
    })
  }
  yield `<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="${name}" GridType="Collection" CollectionType="Temporal">
`
  for (const [frame, time] of frames.times.entries()) {
    const stamp = `<Time Value="${time}"/>`
    const grids = [...blocks].map(([xml, { dimensions, points, components }]) => {
      const arrays = components.map((component) => {
        const data = arrayOf(text(`${dataFile}:${frames.pathOf(frame, component)}`), dimensions, points, stored)
        return `<Attribute Name="${name}${component && `_${component}`}" AttributeType="Scalar" Center="Node">${data}</Attribute>`
      })
      const isAlone = blocks.size === 1
      return `<Grid Name="${name}${isAlone ? '' : `_${components.join('')}`}" GridType="Uniform">${isAlone ? stamp : ''}${xml}${arrays.join('')}</Grid>`
    })
    yield grids.length === 1
      ? `${grids[0]}\n`
      : `<Grid Name="${name}" GridType="Collection" CollectionType="Spatial">${stamp}${grids.join('')}</Grid>\n`
  }
  const units = new Units(frames.system)
  const facts = { ...header, unit: frames.unit, lengthUnit: units.symbol('length'), timeUnit: units.symbol('time') }
  const notes = Object.entries(facts).map(
    ([key, value]) =>
      `<Information Name="${key}" Value="${text(typeof value === 'string' ? value : JSON.stringify(value))}"/>`,
  )
  yield `</Grid>
${notes.join('\n')}
</Domain>
</Xdmf>
`
}
