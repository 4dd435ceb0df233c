/**
 * An ensemble of matter that cannot step its atoms together, such as Kohn–Sham orbitals or most plugins: the matter is
 * copied to each place, and the copies' ports are stacked along an axis of atoms.
 */
import {
  blockOf,
  type ChargedSystem,
  DIRECTIONS,
  type MatterLinks,
  type MatterMoments,
  type MatterPort,
  type PluginContext,
} from '@psilux/core'
import { type Box, boxOf, type Expr, type Kernel, kernel, type Program, total, type View } from '@psilux/kernels'

/** What matter feels now, what its steps feel, and how it responds. */
type Arrays = readonly [now: View, held: View, response: View]

const arraysOf = ({ links, moments = [] }: MatterPort): Arrays[] => [
  ...links.map(({ potential, stepPotential, dipoleChange }): Arrays => [potential, stepPotential, dipoleChange]),
  ...moments.map(({ field, stepField, momentIntegral }): Arrays => [field, stepField, momentIntegral]),
]

const boxesOf = ({ links, moments = [] }: MatterPort): Box[] => [...links, ...moments].map(({ box }) => box)

/** Whether a port has no axis of atoms. */
export const isOfOneAtom = (port: MatterPort): boolean =>
  boxesOf(port).some(({ lo }) => lo.length === DIRECTIONS.length)

/** The port of `count` copies of a system. `first` is that of the system itself, and `open` opens a copy's. */
export function portOfCopies(
  system: ChargedSystem,
  first: MatterPort,
  count: number,
  open: (copy: ChargedSystem) => MatterPort,
  label: string,
  context: PluginContext,
): MatterPort {
  const { engine, store } = context
  const ports = [first]
  let shift: ((atom: number) => void) | undefined
  context.copy(system, count - 1, (copy) => {
    ports.push(open(copy))
    shift?.(ports.length - 1)
  })
  const stack = (name: string, box: Box): Arrays => [
    store.array(label + name, box),
    engine.array(box),
    engine.array(box),
  ]
  const links = first.links.map(({ direction, box: edges }): MatterLinks => {
    const box = blockOf(edges, count)
    const [potential, stepPotential, dipoleChange] = stack(`A of all copies along ${direction}`, box)
    return { direction, box, potential, stepPotential, dipoleChange }
  })
  const moments = first.moments?.map(({ direction, box: nodes }): MatterMoments => {
    const box = blockOf(nodes, count)
    const [field, stepField, momentIntegral] = stack(`B of all copies along ${direction}`, box)
    return { direction, box, field, stepField, momentIntegral }
  })
  const [stacked, boxes] = [arraysOf({ links, moments }), boxesOf(first)]
  const forEachCopy = (statements: (own: Arrays, share: Arrays) => Parameters<typeof kernel>[1]): Program =>
    engine.program(
      ports.flatMap((port, atom): Kernel[] =>
        arraysOf(port).map((own, n) => {
          const [now, held, response] = stacked[n].map((all) => all.slice(0, atom))
          return kernel(boxes[n], statements(own, [now, held, response]))
        }),
      ),
    )
  let handOut: Program
  let collect: Program
  context.prepare(() => {
    handOut = forEachCopy(([now, held], [allNow, allHeld]) => [now.set(allNow), held.set(allHeld)])
    collect = forEachCopy(([, , response], [, , sum]) => [sum.add(response), response.set(0)])
  })
  context.eachStep(system.clock, { before: () => handOut.run(), after: () => collect.run() })
  return {
    ...first,
    links,
    moments,
    get nodeCharge(): Expr | undefined {
      if (!first.nodeCharge) return undefined
      const isAtom = (atom: number): View =>
        engine
          .array(boxOf(count))
          .fill(([n]) => Number(n === atom))
          .arrange([0, null, null, null])
      return total(ports.map(({ nodeCharge = 0 }, atom) => isAtom(atom).times(nodeCharge)))
    },
    shiftLevels:
      first.shiftLevels &&
      ((shifts, from) => {
        shift = (atom) => ports[atom].shiftLevels?.([shifts[atom]], from)
        shift(0)
      }),
    settle(deposits) {
      handOut.run()
      if (!first.settle) return
      for (const port of ports) port.settle?.(deposits)
      if (deposits) collect.run()
    },
    substep:
      first.substep &&
      ((duration) => {
        const flows = ports.flatMap((port) => port.substep?.(duration) ?? [])
        return (time) => {
          handOut.run()
          for (const flow of flows) flow(time)
          collect.run()
        }
      }),
  }
}
