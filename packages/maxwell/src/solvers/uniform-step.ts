/**
 * One step of a solver in a uniform medium under a uniform current, as a matrix. It is measured on a short periodic twin
 * of the solver, by setting each array of state in turn, so it holds for every scheme and every medium's response.
 */
import {
  Axis,
  type Clock,
  type ClockOptions,
  type FieldSplitting,
  type FieldSystem,
  Grid,
  type PluginContext,
  type Store,
  type UniformStep,
} from '@psilux/core'
import { boxOf, type View } from '@psilux/kernels'

/** Enough for the widest stencil. */
const CELLS = 20
/** A field so weak that every medium is linear. */
const WEAK = 2 ** -120

/** A context of its own for the twin: its arrays are no part of the simulation's state, and it has no say in the step. */
function contextOfTwin(outer: PluginContext, step: number): { context: PluginContext; state: View[]; prepare(): void } {
  const state: View[] = []
  const preparations: (() => unknown)[] = []
  const array: Store['array'] = (_, box, options) => state[state.push(outer.engine.array(box, options)) - 1]
  const store: Store = {
    ...outer.store,
    array,
    field: (name, { precision, halo = 1, limit: _, ...placement }) => ({
      ...placement,
      name,
      view: array(name, placement.grid.padded(halo), { precision, alignAt: 0 }),
    }),
    numbers: (_, count) => outer.engine.array(boxOf(count)).data as Float64Array,
    upgrade() {},
  }
  const context: PluginContext = {
    ...outer,
    store,
    ledger: { isKept: false, store, account() {}, enter() {}, finestInterval: () => Infinity },
    clock: ({ advance }: ClockOptions): Clock => ({ step, count: 0, time: 0, advance }),
    prepare: (work) => void preparations.push(work),
    describe() {},
    warn() {},
  }
  const prepare = (): void => {
    for (const work of preparations) work()
  }
  return { context, state, prepare }
}

/** `build` makes the solver's twin on a grid with periodic walls, filled with the medium. */
export function measureUniformStep(
  field: FieldSystem,
  splitting: FieldSplitting | undefined,
  build: (grid: Grid, context: PluginContext) => FieldSystem,
  outer: PluginContext,
): UniformStep {
  const { step } = field.clock
  const { context, state, prepare } = contextOfTwin(outer, step)
  const spacing = Math.max(...field.grid.axes.map((axis) => axis.spacing))
  const grid = new Grid([new Axis(0, CELLS, spacing, 0)], outer.units)
  const twin = build(grid, context)
  const port = twin.openPort(0, boxOf(CELLS, 1, 1))
  const middle = (view: View): number => view.at([CELLS / 2, 0, 0]) / WEAK
  const shares = splitting?.kicks.filter((share) => share !== 0) ?? [1]
  let felt: number[] = []
  let driven = -1
  const drive = (deposit: number): void => {
    port.current.data.fill(deposit === driven ? (-WEAK * outer.units.epsilon0) / (shares[deposit] * step) : 0)
  }
  if (splitting) twin.split?.({ ...splitting, beforeKick: () => drive(felt.push(middle(port.potential)) - 1) })
  prepare()

  /** One step from rest, but for one array or one deposit. */
  const respond = (excited: View | undefined, deposit: number): { next: Map<View, number>; felt: number[] } => {
    for (const view of [...state, port.potentialSum]) view.data.fill(view === excited ? WEAK : 0)
    felt = []
    driven = deposit
    drive(0)
    twin.clock.advance(1)
    return {
      next: new Map(state.map((view) => [view, middle(view)])),
      felt: splitting ? felt : [middle(port.potentialSum)],
    }
  }
  const ofDeposits = shares.map((_, deposit) => respond(undefined, deposit))
  // The variables are the arrays that a deposit comes to reach.
  const variables = new Set([port.potential])
  const include = ({ next }: (typeof ofDeposits)[number]): void => {
    for (const [view, value] of next) if (value !== 0) variables.add(view)
  }
  ofDeposits.forEach(include)
  const ofVariables = []
  for (const variable of variables) {
    const column = respond(variable, -1)
    ofVariables.push(column)
    include(column)
  }
  const columns = [...ofVariables, ...ofDeposits]
  return {
    next: [...variables].map((variable) => columns.map(({ next }) => next.get(variable) as number)),
    felt: shares.map((_, deposit) => columns.map((column) => column.felt[deposit])),
  }
}
