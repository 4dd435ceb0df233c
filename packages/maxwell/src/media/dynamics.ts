/**
 * A response's equations for one component, ∂y/∂t = f(y, E) and ∂P/∂t = j(y, E), with the derivatives that implicit steps
 * and step limits need. A cell that holds a share s of the medium stores sy, and drives it with sE.
 */
import { DIRECTIONS, type MediumEquations, type MediumResponse, refuse } from '@psilux/core'
import { type Expr, evaluate, expr, ifLess, type Operand, partialDerivative, total } from '@psilux/kernels'
import { plus, solveWithUnit, times } from './elimination.ts'

/** What a response has in one cell, each multiplied by its share of that cell. */
export interface Cell {
  readonly direction: number
  readonly share: Expr
  readonly state: readonly Expr[]
  readonly field: Expr
}

/** The change of a variable or of the polarisation in some time at the present rate, and its derivatives. */
export interface Change<Value = Operand> {
  readonly value: Value
  readonly byState: readonly Value[]
  readonly byField: Value
}

/** Stands for any value, so that what depends on it evaluates to NaN. */
const unknown = (): Expr => expr(Number.NaN)

const mapped = <From, To>({ value, byState, byField }: Change<From>, map: (from: From) => To): Change<To> => ({
  value: map(value),
  byState: byState.map(map),
  byField: map(byField),
})

/** The current of a variable that decays this many times within a step is counted by that variable's change. */
const STIFF = 1e3

/** A change less a multiple of another. What is left only by round-off is 0. */
function without(whole: Change<number>, multiple: number, part: Change<number>): Change<number> {
  const rest = (a: number, b: number): number =>
    Math.abs(a - multiple * b) > 1e-14 * Math.abs(a) ? a - multiple * b : 0
  const byState = whole.byState.map((one, n) => rest(one, part.byState[n]))
  return { value: 0, byState, byField: rest(whole.byField, part.byField) }
}

export class Dynamics {
  /** The names of the variables. The polarisation follows them in all lists of rates and changes. */
  readonly names: readonly string[]
  readonly isStaggered: readonly boolean[]
  /** By direction, the rates for weak fields. */
  readonly weakField: readonly (readonly Change<number>[])[]
  readonly isLinear: boolean
  /** Whether the new E enters the change of the polarisation or of a variable that is not staggered. */
  readonly isImplicit: boolean
  /** χ⁽³⁾, if the nonlinearity is just that times |E|². It is 0 if there is none, and NaN for any other. */
  readonly thirdOrder: number

  constructor(readonly response: MediumResponse) {
    const { name, state = {}, stepLimit = Infinity, smoothing = 'layered' } = response
    if (typeof name !== 'string' || typeof response.susceptibility !== 'function')
      refuse("A medium's response lacks its name or its susceptibility.", 'Give it both.')
    if (!(stepLimit > 0)) this.reject(`has a step limit of ${stepLimit}`, 'Give a positive time, or leave it out.')
    if (!['layered', 'tangential'].includes(smoothing))
      this.reject(`has the smoothing "${smoothing}"`, "Give 'layered' or 'tangential', or leave it out.")
    this.names = Object.keys(state)
    this.isStaggered = Object.values(state).map(({ staggered }) => staggered === true)
    const [field, ...variables] = [unknown(), ...this.names.map(unknown)]
    const atRest = new Map([field, ...variables].map((one) => [one, 0]))
    const rates = DIRECTIONS.map((direction) => this.rates(direction, variables, field))
    const constant = rates.map((all) => all.map((rate) => mapped(rate, (one) => evaluate(one))))
    this.weakField = rates.map((all) => all.map((rate) => mapped(rate, (one) => evaluate(one, atRest))))
    this.isLinear = constant.flat().every(({ byState, byField }) => ![...byState, byField].some(Number.isNaN))
    this.isImplicit = constant.some((all) => all.some(({ byField }, n) => byField !== 0 && !this.isStaggered[n]))
    const nonlinearity = this.nonlinearity(field)
    this.thirdOrder = evaluate(partialDerivative(nonlinearity, field))
    if (evaluate(nonlinearity, atRest) !== 0)
      this.reject('has a nonlinearity that is not 0 without a field', 'Move its constant part into "epsilon".')
    for (const all of constant) this.requireStaggeredApart(all)
    for (const { value, byState, byField } of this.weakField.flat()) {
      if (value === 0 && [...byState, byField].every(Number.isFinite)) continue
      this.reject(
        'is not at rest, or its rates have no finite derivatives, where the field and all its variables are 0',
        'Let each variable be a departure from equilibrium, and divide by nothing that is 0 there.',
      )
    }
  }

  /** Whether it is a current in proportion to E, with no memory. */
  get isOhmic(): boolean {
    return this.names.length === 0 && this.isLinear && this.response.equations !== undefined
  }

  nonlinearity(squaredField: Expr): Expr {
    return expr(this.response.nonlinearity?.(squaredField) ?? 0)
  }

  /** The changes in a time. Linear ones take the time into each factor first, as ω₀²P may overflow single precision. */
  changes(cell: Cell, duration: number): Change[] {
    if (!this.isLinear) {
      const { state, field } = unshared(cell)
      return this.rates(cell.direction, state, field).map((rate) =>
        mapped({ ...rate, value: rate.value.times(cell.share) }, (one) => one.times(duration)),
      )
    }
    return this.weakField[cell.direction].map((rate) => {
      const { byState, byField } = mapped(rate, (one) => one * duration)
      const terms = [times(cell.field, byField), ...cell.state.map((one, n) => times(one, byState[n]))]
      return { value: total(terms), byState, byField }
    })
  }

  /**
   * The trapezoidal rule for some of the variables, while the others stand still. Each of them, and then the polarisation,
   * changes by known + gain × the change of the cell's field.
   */
  trapezoid(cell: Cell, duration: number, moving: readonly number[]): { known: Operand; gain: Operand }[] {
    const rows = [...moving, this.names.length]
    const feedback = (changes: readonly Change[]): Operand[][] =>
      changes.map(({ byState }) => rows.map((n) => times(byState[n] ?? 0, -0.5)))
    if (!this.isLinear) {
      const changes = this.changes(cell, duration).filter((_, n) => rows.includes(n))
      const sides = [changes.map(({ value }) => value), changes.map(({ byField }) => times(byField, 0.5))]
      const [known, gain] = solveWithUnit(feedback(changes), sides)
      return rows.map((_, row) => ({ known: known[row], gain: gain[row] }))
    }
    // All is solved in numbers, so that no kernel meets the large terms of a stiff medium, which nearly cancel.
    const changes = rows.map((n) => mapped(this.weakField[cell.direction][n], (rate) => rate * duration))
    const carried = moving.map((n, row) => {
      if (Math.abs(changes[row].byState[n]) < STIFF) return 0
      const share = changes[moving.length].byState[n] / changes[row].byState[n]
      changes[moving.length] = without(changes[moving.length], share, changes[row])
      return share
    })
    const matrix = feedback(changes)
    for (const [row, share] of carried.entries()) matrix[moving.length][row] = plus(matrix[moving.length][row], -share)
    const [byField, ...byState] = solveWithUnit(matrix, [
      changes.map(({ byField }) => byField),
      ...cell.state.map((_, n) => changes.map(({ byState }) => byState[n])),
    ])
    return rows.map((_, row) => ({
      known: total([times(cell.field, byField[row]), ...cell.state.map((one, n) => times(one, byState[n][row]))]),
      gain: times(byField[row], 0.5),
    }))
  }

  /** The cell's energy per volume, or its bound polarisation. */
  held(what: 'energy' | 'polarisation', cell: Cell): Expr {
    const { state, field } = unshared(cell)
    return cell.share.times(this.equations(cell.direction, state, field)[what] ?? 0)
  }

  private equations(direction: number, variables: readonly Expr[], field: Expr): MediumEquations {
    const state = Object.fromEntries(this.names.map((name, n) => [name, variables[n]]))
    return this.response.equations?.({ direction, field, state }) ?? { current: 0 }
  }

  private rates(direction: number, variables: readonly Expr[], field: Expr): Change<Expr>[] {
    const { rates = {}, current } = this.equations(direction, variables, field)
    const stray = Object.keys(rates).find((name) => !this.names.includes(name))
    if (stray !== undefined) this.reject(`gives a rate for "${stray}"`, 'Declare that variable in its "state".')
    const lacking = (what: string): never => this.reject(`gives no ${what}`, 'Return it from its "equations".')
    const values = [
      ...this.names.map((name) => rates[name] ?? lacking(`rate for "${name}"`)),
      current ?? lacking('current'),
    ]
    return values.map((value) => ({
      value: expr(value),
      byState: variables.map((variable) => partialDerivative(value, variable)),
      byField: partialDerivative(value, field),
    }))
  }

  private requireStaggeredApart(rates: readonly Change<number>[]): void {
    const { names, isStaggered } = this
    for (const [n, name] of names.entries()) {
      const other = names.find((_, m) => m !== n && isStaggered[n] && isStaggered[m] && rates[n].byState[m] !== 0)
      if (other) this.reject(`lets "${other}" drive "${name}", and both are staggered`, 'Leave "staggered" out.')
    }
  }

  private reject(problem: string, remedy: string): never {
    return refuse(`The response "${this.response.name}" ${problem}.`, remedy)
  }
}

/** What the medium itself has, in a cell of which it fills a share. */
function unshared({ share, state, field }: Cell): Pick<Cell, 'state' | 'field'> {
  const divisor = ifLess(0, share, share, 1)
  return { state: state.map((one) => one.over(divisor)), field: field.over(divisor) }
}
