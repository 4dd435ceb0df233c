/** Full minimal coupling: each of the matter's edges feels the mean of A along it, and each moment ∇×A at its node. */
import { expr } from '@psilux/kernels'
import type { AtomSites } from '../transfer/atom-sites.ts'
import { type Term, Transfer } from '../transfer/transfer.ts'
import { type CurrentElements, curlOf, type Interaction } from './level.ts'

/** `toDensity` turns a dipole on a lattice point into the field's polarisation there. */
export function minimal(sites: AtomSites, elements: readonly CurrentElements[], toDensity: number): Interaction {
  const termsOf = ({ kind, direction, box }: CurrentElements): Term[] => {
    if (kind === 'B') {
      return curlOf(direction)
        .filter(({ derivative }) => sites.field.grid.axis(derivative))
        .map(({ component, derivative, sign }) => ({
          component,
          sign,
          matrix: sites.reader(box, component, derivative),
        }))
    }
    const matrix = sites.matrix(box, (along, d, node, next) =>
      d === direction ? along.current(node, next) : along.charge(node),
    )
    return [{ component: direction, sign: 1, matrix }]
  }
  const transfer = new Transfer(
    sites,
    elements.map((element) => ({ box: element.box, terms: termsOf(element) })),
  )
  const responses = elements.map(({ response }) => response)
  return {
    ports: transfer.ports,
    components: transfer.components,
    sample: (reading, targets, factor) => transfer.sample(reading, targets, factor),
    deposit: (duration) => transfer.deposit(responses, expr(toDensity).over(duration)),
    ownField: (targets, duration, settings) => transfer.ownField(targets, duration, settings),
  }
}
