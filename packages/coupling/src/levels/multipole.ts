/**
 * The multipole levels, as Taylor series of A about the matter's origin:
 *
 *     Aᵢ(x) = Aᵢ + ½ xⱼ(∂ⱼAᵢ − ∂ᵢAⱼ) + ½ xⱼ(∂ⱼAᵢ + ∂ᵢAⱼ).
 *
 * The middle term is ½ B×x. The others are gradients, so a change of gauge turns them into −q x·E and −(q/2) xᵢxⱼ∂ᵢEⱼ,
 * the Power–Zienau–Woolley form (Jestädt 2018). On links that change is exact, and the current counts its diamagnetic
 * part once at every level. The field is driven by the multipoles that the matter feels it through, and by no others.
 */
import { DIRECTIONS, edgesAlong, type FieldPort, type Grid } from '@psilux/core'
import { type Box, boxOf, type Expr, expr, type Kernel, kernel, type Operand, total, type View } from '@psilux/kernels'
import { FilledSites } from '../material/filled-sites.ts'
import { routine, type Task } from '../routine.ts'
import type { CoulombSettings } from '../self-field/coulomb-field.ts'
import type { AtomSites } from '../transfer/atom-sites.ts'
import type { Coefficient } from '../transfer/emitter-sites.ts'
import { type Reading, Transfer } from '../transfer/transfer.ts'
import { type CouplingLevel, type CurrentElements, curlOf, type Interaction } from './level.ts'

/** Aᵢ or ∂ⱼAᵢ at the origin, and the factor with which a element feels it. */
interface Share extends Coefficient {
  readonly factor: Expr
}

function sharesOf(
  { kind, direction }: CurrentElements,
  level: CouplingLevel,
  matter: Grid,
  { engine }: AtomSites,
): Share[] {
  const uniform = { component: direction, factor: expr(1) }
  if (level === 'electric-dipole') return kind === 'A' ? [uniform] : []
  if (kind === 'B') return curlOf(direction).map(({ sign, ...gradient }) => ({ ...gradient, factor: expr(sign) }))
  const linear = matter.axes.flatMap((axis): Share[] => {
    const x = matter.line(engine, axis, (node) => axis.coordinate(node + edgesAlong(direction)[axis.direction]))
    const gradient = { component: direction, derivative: axis.direction }
    if (level === 'electric-quadrupole') return [{ ...gradient, factor: x }]
    if (axis.direction === direction) return []
    return [
      { ...gradient, factor: x.times(0.5) },
      { component: axis.direction, derivative: direction, factor: x.times(-0.5) },
    ]
  })
  return [uniform, ...linear]
}

const everywhere = (view: View): View => view.pin(1, 0).pin(2, 0).pin(3, 0)

/** Writes a share along an atom's own axes as shares along the field's. */
function turning({ geometry: { frames }, engine }: AtomSites): (share: Share) => Share[] {
  if (!frames) return (share) => [share]
  const cosines = DIRECTIONS.map((own) =>
    DIRECTIONS.filter((along) => frames.some((frame) => frame[own][along] !== 0)).map((along) => ({
      along,
      cosine: everywhere(engine.array(boxOf(frames.length, 1, 1, 1)).fill(([atom]) => frames[atom][own][along])),
    })),
  )
  return ({ component, derivative, factor }) =>
    cosines[component].flatMap(({ along, cosine }): Share[] =>
      derivative === undefined
        ? [{ component: along, factor: factor.times(cosine) }]
        : cosines[derivative].map((other) => ({
            component: along,
            derivative: other.along,
            factor: factor.times(cosine).times(other.cosine),
          })),
    )
}

export class Multipole implements Interaction {
  readonly ports: readonly FieldPort[]
  readonly components: readonly number[]
  /** One point for each atom. */
  private readonly box: Box
  private readonly transfer: Transfer
  /** For each element, the coefficients of the series that it feels, by their number. */
  private readonly shares: readonly (readonly { readonly index: number; readonly factor: Expr }[])[]
  /** The terms of the series that the matter feels, along the field's axes. */
  readonly coefficients: readonly Coefficient[]
  /** The multipoles' changes, one for each coefficient. */
  readonly changes: readonly View[]
  /** The numbers of those that are electric dipoles. */
  private readonly dipoles: readonly number[]
  /** For each atom, the factors on what it feels and on what it deposits. */
  private factors: readonly Operand[] = [1, 1]

  constructor(
    private readonly sites: AtomSites,
    private readonly elements: readonly CurrentElements[],
    private readonly toDensity: number,
    level: CouplingLevel,
    matter: Grid,
  ) {
    const box = boxOf(elements[0].box.hi[0], 1, 1, 1)
    const turned = turning(sites)
    const coefficients: Share[] = []
    const indexOf = (share: Share): number => {
      const known = coefficients.findIndex(
        ({ component, derivative }) => component === share.component && derivative === share.derivative,
      )
      return known >= 0 ? known : coefficients.push(share) - 1
    }
    this.shares = elements.map((element) =>
      sharesOf(element, level, matter, sites)
        .flatMap(turned)
        .filter(({ derivative }) => derivative === undefined || sites.field.grid.axis(derivative))
        .map((share) => ({ index: indexOf(share), factor: share.factor })),
    )
    this.box = box
    this.coefficients = coefficients.map(({ component, derivative }) => ({ component, derivative }))
    this.dipoles = coefficients.flatMap(({ derivative }, index) => (derivative === undefined ? index : []))
    this.transfer = new Transfer(
      sites,
      coefficients.map(({ component, derivative }) => ({
        box,
        terms: [{ component, sign: 1, matrix: sites.reader(box, component, derivative) }],
      })),
    )
    this.ports = this.transfer.ports
    this.components = this.transfer.components
    this.changes = coefficients.map(() => sites.engine.array(box))
  }

  /** Gives each atom a factor on what it feels, and one on what it deposits. To be called before any task is built. */
  scale(felt: readonly number[], deposited: readonly number[]): void {
    this.factors = [felt, deposited].map((factors) => everywhere(this.sites.engine.array(this.box).write(factors)))
  }

  sample(reading: Reading, targets: readonly View[], factor: Operand): Task[] {
    const coefficients = this.arrays()
    return [
      ...this.transfer.sample(reading, coefficients, expr(factor).times(this.factors[0])),
      ...this.expand(coefficients, targets),
    ]
  }

  deposit(duration: Operand): Task[] {
    const { changes, shares } = this
    return [
      kernel(
        this.box,
        changes.map((change) => change.set(0)),
      ),
      ...this.elements.flatMap(({ box, response }, n) =>
        shares[n].map(({ index, factor }) => kernel(box, [everywhere(changes[index]).add(response.times(factor))])),
      ),
      ...this.transfer.deposit(changes, expr(this.toDensity).times(this.factors[1]).over(duration)),
    ]
  }

  /** An atom's own field is a small matrix times its multipoles. That matrix is found here, once. */
  ownField(targets: readonly View[], _: Operand, settings: CoulombSettings): Task[] {
    const { changes, transfer } = this
    const felt = this.arrays()
    if (this.sites instanceof FilledSites) {
      const dipoles = this.dipoles.map((n) => ({ ...this.coefficients[n], change: changes[n], own: felt[n] }))
      return [...this.sites.ownField(dipoles, this.toDensity, settings.line), ...this.expand(felt, targets)]
    }
    const respond = routine(this.sites.engine, [
      ...transfer.deposit(changes, this.toDensity),
      ...transfer.ownField(felt, 1, settings),
    ])
    const columns = changes.map(({ data }) => {
      data.fill(1)
      respond()
      data.fill(0)
      return this.arrays().map((entry, row) => entry.write(felt[row].data))
    })
    for (const { current } of this.ports) current.data.fill(0)
    const products = felt.map((own, row) => own.set(total(changes.map((change, n) => change.times(columns[n][row])))))
    return [kernel(this.box, products), ...this.expand(felt, targets)]
  }

  private arrays(): View[] {
    return this.changes.map(() => this.sites.engine.array(this.box))
  }

  /** Writes what each set of elements feels of some values of the coefficients. */
  expand(coefficients: readonly View[], targets: readonly View[]): Kernel[] {
    return this.elements.map(({ box }, n) =>
      kernel(box, [
        targets[n].set(total(this.shares[n].map(({ index, factor }) => everywhere(coefficients[index]).times(factor)))),
      ]),
    )
  }
}
