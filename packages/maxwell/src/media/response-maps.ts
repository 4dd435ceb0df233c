import { DIRECTIONS } from '@psilux/core'
import { type Box, type Expr, intersect, total, type View } from '@psilux/kernels'
import { gaussLegendre } from '@psilux/numerics'
import type { Dynamics } from './dynamics.ts'
import type { Media } from './media.ts'
import type { Material } from './medium.ts'
import type { Region } from './polarisation.ts'
import type { Seen } from './smoothing.ts'

/** Where a solver keeps its maps. */
export interface MapLayout {
  /** The points of all media, and those of them that a step computes. */
  readonly covered: Box
  readonly computed: Box
  array(box: Box): View
  /** Whether the solver keeps the ohmic rates itself, and so wants no map of them. */
  readonly keepsRates?: boolean
  /** Whether all responses of a material must be solved for together. */
  isSolvedWhole(material: Material): boolean
}

/** What multiplies the conductivity over ε₀, and the nonlinearity, at one point. */
export interface MapScales {
  readonly conduction: number
  readonly nonlinearity: number
}

/**
 * How much of each response each component of E sees. Ohmic currents add up to one map whatever the number of media, and
 * so do nonlinearities of third order.
 */
export class ResponseMaps {
  readonly conduction: readonly View[] | undefined
  readonly regions: Region[] = []
  /** All its arrays. */
  readonly views: View[] = []
  private readonly thirdOrder: readonly View[] | undefined
  /** The materials with any other nonlinearity. */
  private readonly nonlinear = new Map<Material, readonly View[]>()
  private readonly places = new Map<Material, Pick<Region, 'share' | 'depolarisation'>>()
  /** By direction, what each material adds to the map of conduction. */
  private readonly ohmic = new Map<Material, readonly number[]>()

  constructor(
    private readonly media: Media,
    materials: readonly Material[],
    private readonly layout: MapLayout,
  ) {
    for (const [medium, material] of materials.entries()) this.add(medium, material)
    this.conduction = this.conducts && !layout.keepsRates ? this.three(layout.covered) : undefined
    this.thirdOrder = materials.some((one) => thirdOrderOf(one) !== 0) ? this.three(layout.covered) : undefined
  }

  get conducts(): boolean {
    return this.ohmic.size > 0
  }

  /** The maps of the nonlinearities. */
  get nonlinearViews(): View[] {
    return [this.thirdOrder ?? [], ...this.nonlinear.values()].flat()
  }

  /** The ohmic conductivity over ε₀ that one component sees. */
  rate(d: number, { lossy }: Seen): number {
    return this.conducts ? this.media.mean(lossy, (material) => this.ohmic.get(material)?.[d] ?? 0) : 0
  }

  get isNonlinear(): boolean {
    return this.thirdOrder !== undefined || this.nonlinear.size > 0
  }

  /** What the nonlinearities add to the permittivity of a component, at a value of |E|². */
  nonlinearity(direction: number, squaredField: Expr): Expr {
    const others = [...this.nonlinear].map(([{ responses }, shares]) =>
      total(responses.filter(isBeyondThirdOrder).map((one) => one.nonlinearity(squaredField))).times(shares[direction]),
    )
    return total([this.thirdOrder?.[direction].times(squaredField) ?? 0, ...others])
  }

  /** Its mean as |E|² rises from 0. The nonlinearity χ holds the energy (χ − mean/2)|E|². */
  meanNonlinearity(direction: number, squaredField: Expr): Expr {
    const rule = gaussLegendre(this.nonlinear.size > 0 ? 8 : 1)
    return total(rule.map(({ node, weight }) => this.nonlinearity(direction, squaredField.times(node)).times(weight)))
  }

  /** Hands `put` the values for one component at one point. Says whether any current flows there. */
  fill(d: number, seen: Seen, scales: MapScales, put: (map: View, value: number) => void): boolean {
    const { linear, lossy, layer } = seen
    const { media, conduction, thirdOrder } = this
    const rate = this.rate(d, seen)
    if (conduction) put(conduction[d], rate * scales.conduction)
    if (thirdOrder) put(thirdOrder[d], media.mean(linear, thirdOrderOf) * scales.nonlinearity)
    for (const [material, shares] of this.nonlinear)
      put(shares[d], media.mean(linear, (other) => Number(other === material)) * scales.nonlinearity)
    let flows = rate !== 0
    for (const [material, share] of lossy.shares ?? [[lossy.centre, 1] as const]) {
      const place = material === layer?.material ? undefined : this.places.get(material)
      if (place) put(place.share[d], share)
      flows ||= place !== undefined
    }
    const place = layer && this.places.get(layer.material)
    if (!place?.depolarisation || !layer) return flows
    put(place.share[d], layer.share)
    put(place.depolarisation[d], layer.depolarisation)
    return true
  }

  private add(medium: number, material: Material): void {
    const { layout } = this
    if (material.responses.some(isBeyondThirdOrder)) this.nonlinear.set(material, this.three(layout.covered))
    const isWhole = material.isLayered || layout.isSolvedWhole(material)
    const carrying = material.responses.flatMap((dynamics, index) =>
      dynamics.response.equations ? [{ dynamics, index }] : [],
    )
    const ohmic = carrying.filter(({ dynamics }) => dynamics.isOhmic && !isWhole)
    const rate = (d: number): number => ohmic.reduce((sum, { dynamics }) => sum + dynamics.weakField[d][0].byField, 0)
    if (ohmic.length > 0) this.ohmic.set(material, DIRECTIONS.map(rate))
    const others = carrying.filter((one) => !ohmic.includes(one))
    const nodes = others.length > 0 && this.media.nodesNear((other) => other === material, 1)
    if (!nodes) return
    const box = intersect(nodes, layout.computed)
    const hasSurface = material.isLayered && this.media.hasCutCells
    const place = { share: this.three(box), depolarisation: hasSurface ? this.three(box) : undefined }
    this.places.set(material, place)
    // An explicit response needs nothing of the others, and has its own short kernels.
    const together = others.filter(({ dynamics }) => isWhole || dynamics.isImplicit)
    const groups = [...others.filter((one) => !together.includes(one)).map((one) => [one]), together]
    for (const responses of groups) if (responses.length > 0) this.regions.push({ medium, responses, ...place })
  }

  private three(box: Box): View[] {
    const views = DIRECTIONS.map(() => this.layout.array(box))
    this.views.push(...views)
    return views
  }
}

const isBeyondThirdOrder = ({ thirdOrder }: Dynamics): boolean => Number.isNaN(thirdOrder)

const thirdOrderOf = ({ responses }: Material): number =>
  responses.reduce((sum, { thirdOrder }) => sum + (thirdOrder || 0), 0)
