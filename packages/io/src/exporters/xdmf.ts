/** Describes frames in XDMF, by which ParaView and VisIt read them where they lie in `data.h5`. */
import { AXIS_NAMES, type GridData, Units } from '@psilux/core'
import type { StoredFrames } from '../node/result-file.ts'
import { isEven } from '../recording/open-pmd.ts'
import type { Header } from '../summary.ts'

const text = (raw: string): string =>
  raw.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/\p{Cc}/gu, ' ')

const item = (dimensions: string, format: string, content: string): string =>
  `<DataItem Dimensions="${dimensions}" NumberType="Float" Precision="8" Format="${format}">${content}</DataItem>`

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

/** The text of the file. Components that lie at the same points share a block; staggered ones each have their own. */
export function xdmf(frames: StoredFrames, header: Header, dataFile: string): string {
  const name = text(frames.name)
  const blocks = new Map<string, { dimensions: string; components: string[] }>()
  for (const [component, axes] of frames.components) {
    const { dimensions, xml } = latticeOf(axes)
    blocks.set(xml, { dimensions, components: [...(blocks.get(xml)?.components ?? []), component] })
  }
  const steps = Array.from(frames.times, (time, frame) => {
    const stamp = `<Time Value="${time}"/>`
    const grids = [...blocks].map(([xml, { dimensions, components }]) => {
      const arrays = components.map((component) => {
        const data = item(dimensions, 'HDF', text(`${dataFile}:${frames.pathOf(frame, component)}`))
        return `<Attribute Name="${name}${component && `_${component}`}" AttributeType="Scalar" Center="Node">${data}</Attribute>`
      })
      const isAlone = blocks.size === 1
      return `<Grid Name="${name}${isAlone ? '' : `_${components.join('')}`}" GridType="Uniform">${isAlone ? stamp : ''}${xml}${arrays.join('')}</Grid>`
    })
    if (grids.length === 1) return grids[0]
    return `<Grid Name="${name}" GridType="Collection" CollectionType="Spatial">${stamp}${grids.join('')}</Grid>`
  })
  const units = new Units(frames.system)
  const facts = { ...header, unit: frames.unit, lengthUnit: units.symbol('length'), timeUnit: units.symbol('time') }
  const notes = Object.entries(facts).map(
    ([key, value]) =>
      `<Information Name="${key}" Value="${text(typeof value === 'string' ? value : JSON.stringify(value))}"/>`,
  )
  return `<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="${name}" GridType="Collection" CollectionType="Temporal">
${steps.join('\n')}
</Grid>
${notes.join('\n')}
</Domain>
</Xdmf>
`
}
