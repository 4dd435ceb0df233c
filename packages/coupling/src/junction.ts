import {
  DIRECTIONS,
  edgesAlong,
  type FieldPort,
  type FieldSystem,
  type MatterLinks,
  type MatterPort,
  type MatterSystem,
  NODES,
  requireInterior,
} from '@psilux/core'
import type { Engine } from '@psilux/kernels'
import type { Geometry } from './geometry.ts'
import { Transfer } from './transfer.ts'

/** One direction of current: the matter's edges, the field's port, and the transfer between them. */
export interface Channel {
  readonly links: MatterLinks
  readonly port: FieldPort
  readonly transfer: Transfer
}

/** The open ports of a field and of matter in it. */
export class Junction {
  readonly channels: readonly Channel[]
  readonly matterPort: MatterPort
  /** From a particle's charge or dipole on a lattice point to the field's density there. */
  readonly toDensity: number

  constructor(
    readonly field: FieldSystem,
    readonly matter: MatterSystem,
    readonly geometry: Geometry,
    engine: Engine,
  ) {
    geometry.check(field.grid, matter.grid)
    field.grid.around(geometry.at, NODES, 'The matter')
    this.requireRoom()
    this.toDensity = geometry.multiplicity / field.grid.cellVolume
    this.matterPort = matter.openPort()
    this.channels = this.matterPort.links.map((links) => {
      const { direction, box } = links
      const transfer = new Transfer(
        { grid: field.grid, stagger: field.electricStagger(direction) },
        { grid: matter.grid, stagger: edgesAlong(direction) },
        box,
        geometry,
        engine,
      )
      return { links, transfer, port: field.openPort(direction, transfer.fieldBox) }
    })
  }

  /** Throws unless the matter lies within the field's grid and outside the absorbers added so far. */
  requireRoom(): void {
    const { at, resolved } = this.geometry
    const corner = (end: 'min' | 'max'): number[] =>
      DIRECTIONS.map((d) => at[d] + (resolved ? (this.matter.grid.axis(d)?.[end] ?? 0) : 0))
    requireInterior(this.field, [corner('min'), corner('max')], 'The matter')
  }
}
