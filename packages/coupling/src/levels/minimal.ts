/** Full minimal coupling: each of the matter's edges feels the mean of A along it, and each moment ∇×A at its node. */
import { expr } from '@psilux/kernels'
import type { Footing } from '../transfer/footing.ts'
import { type Term, Transfer } from '../transfer/transfer.ts'
import { curlOf, type Interaction, type Terminal } from './level.ts'

/** `toDensity` turns a dipole on a lattice point into the field's polarisation there. */
export function minimal(footing: Footing, terminals: readonly Terminal[], toDensity: number): Interaction {
  const termsOf = ({ kind, direction, box }: Terminal): Term[] => {
    if (kind === 'B') {
      return curlOf(direction)
        .filter(({ derivative }) => footing.field.grid.axis(derivative))
        .map(({ component, derivative, sign }) => ({
          component,
          sign,
          matrix: footing.reader(box, component, derivative),
        }))
    }
    const matrix = footing.matrix(box, (along, d, node, next) =>
      d === direction ? along.current(node, next) : along.charge(node),
    )
    return [{ component: direction, sign: 1, matrix }]
  }
  const transfer = new Transfer(
    footing,
    terminals.map((terminal) => ({ box: terminal.box, terms: termsOf(terminal) })),
  )
  const responses = terminals.map(({ response }) => response)
  return {
    ports: transfer.ports,
    sample: (reading, targets, factor) => transfer.sample(reading, targets, factor),
    deposit: (duration) => transfer.deposit(responses, expr(toDensity).over(duration)),
    ownField: (targets, duration, settings) => transfer.ownField(targets, duration, settings),
  }
}
