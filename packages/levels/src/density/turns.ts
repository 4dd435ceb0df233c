/**
 * How a coupled field acts on density matrices. A is held over each step, and between steps the state is turned by
 * exp(−iΔA·d/ħ), which makes the exchange second order. The current is the change of ⟨d⟩, that of relaxation included.
 */
import { AXIS_NAMES, type MatterLinks, type PluginContext } from '@psilux/core'
import { type Box, boxOf, type Expr, type Kernel, kernel, type Program, sizeOf, type View } from '@psilux/kernels'
import type { QuantumOperator } from '@psilux/matter'
import { type DensityBlock, inRow } from './block.ts'
import type { Noise } from './noise.ts'

/** The dipole along one direction. */
export interface DipoleAxis {
  readonly direction: number
  readonly dipole: QuantumOperator
  /** A bound on its mean. */
  readonly largest: number
}

/** The links of an ensemble's atoms, or without `atoms` the one link that a whole block shares. */
export function openLinks(
  axes: readonly DipoleAxis[],
  atoms: number | undefined,
  context: PluginContext,
): MatterLinks[] {
  const { engine, store } = context
  const box = atoms === undefined ? boxOf(1, 1, 1) : boxOf(atoms, 1, 1, 1)
  return axes.map(({ direction }) => ({
    direction,
    box,
    potential: store.array(`A along ${AXIS_NAMES[direction]}`, box),
    stepPotential: engine.array(box),
    dipoleChange: engine.array(box),
  }))
}

const byAtom = (link: View): View => (sizeOf(link.box) > 1 ? inRow(link) : inRow(link).pin(0, 0))

/** The turns of a block, by any links and any noise. */
export class Turns {
  /** By axis, what feedback has added to A while it measures a slope. */
  readonly nudges: readonly View[]
  private readonly programs: Readonly<Record<'toStep' | 'toClock' | 'toShow' | 'deposit', Program>>

  /** The block turns by `changes`, which has a row of atoms for each axis. */
  constructor(
    private readonly block: DensityBlock,
    axes: readonly DipoleAxis[],
    changes: readonly View[],
    links: readonly MatterLinks[] | undefined,
    noises: readonly Noise[] | undefined,
    { engine, store }: PluginContext,
  ) {
    const box: Box = changes[0].box
    const declare = (what: string): View[] =>
      (links ?? []).map(({ direction }) => store.array(`${what} along ${AXIS_NAMES[direction]}`, box))
    const [frames, dipoles] = [declare('A of the state'), declare('dipole')]
    this.nudges = axes.map(() => engine.scalar())
    const turn = (
      target: 'potential' | 'stepPotential',
      isKept: boolean,
      extra?: (axis: number) => Expr | number,
    ): Kernel =>
      kernel(
        box,
        changes.flatMap((change, axis) => {
          const potential = links && byAtom(links[axis][target])
          const noise = target === 'stepPotential' ? noises?.[axis].draw(inRow) : undefined
          const added = noise?.change ?? extra?.(axis) ?? 0
          return [
            change.set(potential ? potential.minus(frames[axis]).plus(added) : added),
            ...(potential && isKept ? [frames[axis].set(potential)] : []),
            ...(noise ? [noise.statement] : []),
          ]
        }),
      )
    const reading = (isDeposited: boolean): Program =>
      engine.program(
        (links ?? []).flatMap(({ dipoleChange }, axis) =>
          block.mean(axes[axis].dipole, (now) => [
            dipoles[axis].set(now),
            ...(isDeposited ? [byAtom(dipoleChange).add(now.minus(dipoles[axis]))] : []),
          ]),
        ),
      )
    reading(false).run()
    this.programs = {
      toStep: engine.program([turn('stepPotential', true)]),
      toClock: engine.program([turn('potential', true)]),
      toShow: engine.program([turn('potential', false, (axis) => this.nudges[axis])]),
      deposit: reading(true),
    }
  }

  /** Takes the step with a number, in the links' `stepPotential`. */
  step(count: number): void {
    this.programs.toStep.run()
    this.block.turn()
    this.block.advance(count, 1)
    this.programs.deposit.run()
  }

  /** Turns the state to the links' `potential`. Dipoles that do not commute change in a turn, which counts as current. */
  settle(deposits: boolean): void {
    this.programs.toClock.run()
    this.block.turn()
    if (deposits) this.programs.deposit.run()
  }

  /** Sets the changes of A to those that the state still lacks at the clock's time. */
  aimAtClock(): void {
    this.programs.toShow.run()
  }
}
