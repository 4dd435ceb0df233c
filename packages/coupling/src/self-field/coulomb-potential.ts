/**
 * The potential −∫E dt of the Coulomb field that is taken from what matter feels. A longitudinal field has no curl, so at
 * each point it obeys the host's equation for a uniform field,
 *
 *     ε ∂E/∂t + (the host's currents) = (what ∂E/∂t would be in vacuum),
 *
 * which is stepped here exactly as the solver steps it. The two then cancel to round-off, however large they are.
 */
import type { FieldSystem, LocalMedium, PluginContext, UniformStep } from '@psilux/core'
import { boxOf, type Expr, expr, type Kernel, kernel, type Operand, total, type View } from '@psilux/kernels'
import { dot, hostAlong, plainHost } from '@psilux/numerics'
import type { CurrentElements } from '../levels/level.ts'
import { respondAlike } from './host.ts'
import { depositsOf, type Timing } from './timing.ts'

/** On each set of a system's current elements. Deposits are numbered within a period. */
export interface CoulombPotential {
  /** The field itself in plain hosts, and otherwise nothing. */
  readonly field: readonly View[]
  /** Its values at the field's time: just before a deposit, or at the end of a period. */
  at(deposit?: number): Expr[]
  /** Its means over a period with one deposit, which has been made. */
  mean(): Expr[]
  /** Lets time pass without a deposit. */
  drift(duration: Operand): Kernel[]
  /** Takes up a deposit. */
  kick(deposit: number): Kernel[]
}

/** What it is made from. */
export interface CoulombSetting {
  readonly field: FieldSystem
  readonly elements: readonly CurrentElements[]
  /** For each set of elements, what the latest deposit would add to E in vacuum. */
  readonly changes: readonly View[]
  /** One for each atom, or one for all. */
  readonly hosts: readonly LocalMedium[]
  readonly timing: Timing
  readonly label: string
}

/** The name by which a checkpoint shows that it holds the hosts' variables. */
export const hostStateName = (label: string, { kind, direction }: CurrentElements, variable: number): string =>
  `${label}own field ${kind}${direction} in the host, variable ${variable}`

/** One number for each atom. */
function byAtom(values: readonly number[], { engine }: PluginContext): Operand {
  if (values.every((value) => value === values[0])) return values[0]
  return engine.array(boxOf(values.length)).write(values).arrange([0, null, null, null])
}

function inPlainHosts(
  { field, elements, changes, hosts, timing, label }: CoulombSetting,
  context: PluginContext,
): CoulombPotential {
  const screening = byAtom(
    hosts.map(({ epsilon }) => 1 / epsilon),
    context,
  )
  const own = elements.map(({ kind, direction, box }, n) => ({
    box,
    electric: context.store.array(`${label}own field ${kind}${direction}`, box),
    potential: context.store.array(`${label}own potential ${kind}${direction}`, box),
    change: changes[n].times(screening),
  }))
  const { period, fieldSteps } = timing
  // A leapfrog's potential at mid-step has not yet seen that step's current.
  const share = (1 - (field.placement('Hx').timeOffset !== 0 ? fieldSteps ** -2 : 0)) / 6
  return {
    field: own.map(({ electric }) => electric),
    at: () => own.map(({ potential }) => potential),
    mean: () =>
      own.map(({ potential, electric, change }) =>
        potential.minus(electric.times(period / 2)).minus(change.times(share * period)),
      ),
    drift: (duration) =>
      own.map(({ box, potential, electric }) => kernel(box, [potential.add(electric.times(expr(duration).negate()))])),
    kick: () => own.map(({ box, electric, change }) => kernel(box, [electric.add(change)])),
  }
}

/** Several steps that share one deposit, as one. */
function repeated({ next, felt: [felt] }: UniformStep, steps: number): UniformStep {
  const size = next.length
  const columns = Array.from({ length: size + 1 }, (_, column) => {
    let values = Array.from({ length: size + 1 }, (_, row) => Number(row === column) / (row === size ? steps : 1))
    let sum = 0
    for (let step = 0; step < steps; step++) {
      sum += dot(felt, values)
      values = [...next.map((row) => dot(row, values)), values[size]]
    }
    return { values, mean: sum / steps }
  })
  return {
    next: next.map((_, row) => columns.map(({ values }) => values[row])),
    felt: [columns.map(({ mean }) => mean)],
  }
}

function inHostsWithMemory(
  { elements, changes, hosts, timing, label }: CoulombSetting,
  stepIn: (host: LocalMedium) => UniformStep,
  context: PluginContext,
): CoulombPotential {
  const known: { host: LocalMedium; step: UniformStep }[] = []
  const steps = hosts.map((given) => {
    const host = given.responses.length > 0 ? given : plainHost()
    const found = known.find((one) => one.host.epsilon === host.epsilon && respondAlike(one.host, host))
    if (found) return found.step
    const step = timing.splitting ? stepIn(host) : repeated(stepIn(host), timing.fieldSteps)
    known.push({ host, step })
    return step
  })
  const screening = byAtom(
    hosts.map(({ epsilon, responses }) => (responses.length > 0 ? 1 : 1 / epsilon)),
    context,
  )
  const size = Math.max(...known.map(({ step }) => step.next.length))
  const deposits = depositsOf(timing)
  const own = elements.map((element) => ({
    box: element.box,
    variables: Array.from({ length: size }, (_, n) =>
      context.store.array(hostStateName(label, element, n), element.box),
    ),
    inputs: deposits.map(() => context.engine.array(element.box)),
  }))
  const combined = (
    rowOf: (step: UniformStep) => readonly number[] | undefined,
    variables: View[],
    inputs: Expr[],
  ): Expr => {
    const term = (value: Expr, column: (size: number) => number): Expr[] => {
      const factor = byAtom(
        steps.map((step) => rowOf(step)?.[column(step.next.length)] ?? 0),
        context,
      )
      return factor === 0 ? [] : [value.times(factor)]
    }
    return total([
      ...variables.flatMap((variable, n) => term(variable, (own) => (n < own ? n : -1))),
      ...inputs.flatMap((input, n) => term(input, (own) => own + n)),
    ])
  }
  return {
    field: [],
    at: (deposit) =>
      own.map(({ variables, inputs }) =>
        deposit === undefined
          ? variables[0]
          : combined(({ felt }) => felt[deposit], variables, inputs.slice(0, deposit)),
      ),
    mean: () =>
      own.map(({ variables }, n) => combined(({ felt }) => felt[0], variables, [changes[n].times(screening)])),
    drift: () => [],
    kick: (deposit) =>
      own.flatMap(({ box, variables, inputs }, n) => {
        const keep = kernel(box, [inputs[deposit].set(changes[n].times(screening))])
        if (deposit < deposits.length - 1) return [keep]
        const update = variables.map((variable, row) =>
          variable.set(combined(({ next }) => next[row], variables, inputs)),
        )
        return [keep, kernel(box, update)]
      }),
  }
}

/** Both together. The field is the first's. */
export function summed(first: CoulombPotential, second: CoulombPotential | undefined): CoulombPotential {
  if (!second) return first
  const added = (a: Expr[], b: Expr[]): Expr[] => a.map((value, n) => value.plus(b[n]))
  return {
    field: first.field,
    at: (deposit) => added(first.at(deposit), second.at(deposit)),
    mean: () => added(first.mean(), second.mean()),
    drift: (duration) => [...first.drift(duration), ...second.drift(duration)],
    kick: (deposit) => [...first.kick(deposit), ...second.kick(deposit)],
  }
}

/** Declares its state, so it belongs in `prepare`. */
export function coulombPotential(setting: CoulombSetting, context: PluginContext): CoulombPotential {
  const { field, hosts } = setting
  if (!field.uniformStep || hosts.every(({ responses }) => responses.length === 0))
    return inPlainHosts(setting, context)
  // A Coulomb field lies along the grid's axes.
  const [{ direction }] = field.grid.axes
  return inHostsWithMemory(setting, (host) => field.uniformStep?.(hostAlong(host, direction)) as UniformStep, context)
}
