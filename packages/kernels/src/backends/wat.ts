import type { Operator } from '../expression.ts'
import { JOB, type Loop, type Place, TASK, type Value } from '../loop.ts'
import { BYTES, type Precision } from '../memory.ts'

const SHAPES: Readonly<Record<Precision, { name: string; lanes: number; smallest: string }>> = {
  f64: { name: 'f64x2', lanes: 2, smallest: '0x1p-1022' },
  f32: { name: 'f32x4', lanes: 4, smallest: '0x1p-126' },
}

const SIMPLE: Readonly<Partial<Record<Operator, string>>> = {
  add: 'add',
  subtract: 'sub',
  multiply: 'mul',
  divide: 'div',
  negate: 'neg',
  abs: 'abs',
  sqrt: 'sqrt',
  floor: 'floor',
}

const ZERO = '(v128.const i64x2 0 0)'
const get = (name: string): string => `(local.get $${name})`
const set = (name: string, value: string): string => `(local.set $${name} ${value})`
const i32 = (value: number): string => `(i32.const ${value | 0})`
const plus = (a: string, b: string): string => `(i32.add ${a} ${b})`
const integers = (names: readonly string[], kind: 'param' | 'local'): string =>
  names.map((name) => `(${kind} $${name} i32)`).join(' ')
const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index)

/** Runs `body` with `counter` going up in steps from `from` while it is below `to`. */
function counted(counter: string, from: string, to: string, body: string, step: string = i32(1)): string {
  const more = `(i32.lt_s ${get(counter)} ${to})`
  return `${set(counter, from)}
(if ${more} (then (loop $${counter}
${body}
${set(counter, plus(get(counter), step))} (br_if $${counter} ${more}))))`
}

/**
 * One loop nest as a function. Every value is a 128-bit vector; the cells left over at the end of a row go one
 * at a time in lane 0.
 */
class LoopWriter {
  private readonly shape: (typeof SHAPES)[Precision]

  constructor(private readonly loop: Loop) {
    this.shape = SHAPES[loop.precision]
  }

  write(index: number): string {
    const { outer, inner, pointers, values, stores } = this.loop
    // Lanes of a row that is not contiguous are moved one by one, which needs them as wide as the arithmetic.
    const fits = pointers.every(
      (pointer) =>
        pointer.inner === 0 || pointer.inner === 1 || (pointer.inner > 0 && pointer.precision === this.loop.precision),
    )
    const whole = fits && stores.every(({ at }) => at === undefined) ? inner - (inner % this.shape.lanes) : 0
    const sums = stores.flatMap((store, s) => (store.reduce ? [{ store, name: `s${s}` }] : []))
    const row = [
      ...pointers.map((pointer, p) => {
        const terms = [...pointer.outer.map((stride, a) => [stride, `i${a}`] as const), [pointer.repeat, 'r'] as const]
        const moved = terms
          .filter(([stride]) => stride !== 0)
          .map(([stride, counter]) => `(i32.mul ${get(counter)} ${i32(stride * BYTES[pointer.precision])})`)
        return set(`p${p}`, moved.reduce(plus, get(`b${p}`)))
      }),
      ...this.assign(({ kind, varying }) => kind !== 'constant' && !varying, false),
      ...sums.map(({ name }) => set(name, ZERO)),
      whole > 0 ? this.cells(0, whole, true) : '',
      ...sums.map(({ name }) => set(name, this.acrossLanes(name))),
      whole < inner ? this.cells(whole, inner, false) : '',
      ...sums.map(({ store, name }) =>
        this.store(store, `(${this.shape.name}.add ${this.load(store, false)} ${get(name)})`, false),
      ),
    ].join('\n')
    const nest = outer.reduceRight(
      (body, extent, a) => counted(`i${a}`, a < 2 ? get(`lo${a}`) : i32(0), a < 2 ? get(`hi${a}`) : i32(extent), body),
      row,
    )
    const counters = ['j', ...outer.map((_, a) => `i${a}`), ...pointers.flatMap((_, p) => [`b${p}`, `p${p}`])]
    const vectors = ['x', ...values.map((_, v) => `v${v}`), ...sums.map(({ name }) => name)]
    return [
      `(func $loop${index} ${integers(['t', 'lo0', 'hi0', 'lo1', 'hi1', 'r'], 'param')}`,
      integers(counters, 'local'),
      ...vectors.map((name) => `(local $${name} v128)`),
      ...pointers.map((_, p) =>
        set(`b${p}`, `(i32.wrap_i64 (i64.trunc_f64_s (f64.load offset=${8 * p} ${get('t')})))`),
      ),
      ...this.assign(({ kind }) => kind === 'constant', false),
      nest,
      ')',
    ].join('\n')
  }

  private cells(from: number, to: number, wide: boolean): string {
    const { pointers, stores } = this.loop
    const width = wide ? this.shape.lanes : 1
    const body = [
      ...this.assign(({ varying }) => varying, wide),
      ...stores.map((store, s) => {
        const value = get(`v${store.value}`)
        if (store.reduce) return set(`s${s}`, `(${this.shape.name}.add ${get(`s${s}`)} ${value})`)
        if (store.at === undefined) return this.store(store, value, wide)
        const address = this.listed(store, store.at, 0)
        return `(f64.store ${address} (f64.add (f64.load ${address}) (f64x2.extract_lane 0 ${value})))`
      }),
      ...pointers.flatMap(({ inner, precision }, p) =>
        inner === 0 ? [] : [set(`p${p}`, plus(get(`p${p}`), i32(inner * width * BYTES[precision])))],
      ),
    ]
    return counted('j', i32(from), i32(to), body.join('\n'), i32(width))
  }

  private assign(wanted: (value: Value) => boolean, wide: boolean): string[] {
    return this.loop.values.flatMap((value, v) => (wanted(value) ? [set(`v${v}`, this.compute(value, wide))] : []))
  }

  private compute(value: Value, wide: boolean): string {
    const { name, lanes } = this.shape
    const single = this.loop.precision === 'f32'
    const narrow = (scalar: string): string => (single ? `(f32.demote_f64 ${scalar})` : scalar)
    if (value.kind === 'constant') return `(${name}.splat ${narrow(`(f64.load offset=${8 * value.slot} ${get('t')})`)})`
    if (value.kind === 'load') return this.load(value, wide)
    if (value.kind === 'gather') {
      const first = `(v128.load64_splat ${this.listed(value, value.at, 0)})`
      return wide ? `(v128.load64_lane 1 ${this.listed(value, value.at, 1)} ${first})` : first
    }
    const [a, b, below, otherwise] = value.operands.map((operand) => get(`v${operand}`))
    if (value.operator === 'ifLess') return `(v128.bitselect ${below} ${otherwise} (${name}.lt ${a} ${b}))`
    if (SIMPLE[value.operator]) return `(${name}.${SIMPLE[value.operator]} ${a} ${b ?? ''})`
    return range(lanes).reduce((result, lane) => {
      const scalar = `(${name}.extract_lane ${lane} ${a})`
      const called = `(call $${value.operator} ${single ? `(f64.promote_f32 ${scalar})` : scalar})`
      return `(${name}.replace_lane ${lane} ${result} ${narrow(called)})`
    }, a)
  }

  private address({ pointer, displacement }: Place, lane: number = 0): string {
    const { precision, inner } = this.loop.pointers[pointer]
    return `offset=${(displacement + lane * inner) * BYTES[precision]}`
  }

  /** The address of the element that lies as far beyond a place as one lane of a value says. */
  private listed({ pointer, displacement }: Place, at: number, lane: number): string {
    const position = plus(i32(displacement), `(i32.trunc_sat_f64_u (f64x2.extract_lane ${lane} ${get(`v${at}`)}))`)
    return plus(get(`p${pointer}`), `(i32.shl ${position} ${i32(3)})`)
  }

  private load(place: Place, wide: boolean): string {
    const { precision, inner } = this.loop.pointers[place.pointer]
    const pointer = get(`p${place.pointer}`)
    const from = `${this.address(place)} ${pointer}`
    const bits = 8 * BYTES[precision]
    if (precision !== this.loop.precision)
      return `(f64x2.promote_low_f32x4 (v128.load${wide ? '64_zero' : '32_splat'} ${from}))`
    if (wide && inner === 1) return `(v128.load ${from})`
    return range(wide ? this.shape.lanes : 1)
      .slice(1)
      .reduce(
        (vector, lane) => `(v128.load${bits}_lane ${this.address(place, lane)} ${lane} ${pointer} ${vector})`,
        `(v128.load${bits}_splat ${from})`,
      )
  }

  /** WebAssembly has no mode that flushes denormal numbers, so each store does it. */
  private store(place: Place, value: string, wide: boolean): string {
    const { precision, inner } = this.loop.pointers[place.pointer]
    const { name, lanes, smallest } = SHAPES[precision]
    const narrowed = precision === this.loop.precision ? value : `(f32x4.demote_f64x2_zero ${value})`
    const threshold = `(v128.const ${name} ${range(lanes)
      .map(() => smallest)
      .join(' ')})`
    const flushed = this.loop.isPass
      ? narrowed
      : `(v128.andnot (local.tee $x ${narrowed}) (${name}.lt (${name}.abs ${get('x')}) ${threshold}))`
    if (wide && inner !== 1) {
      const scatter = (lane: number): string =>
        `(v128.store${8 * BYTES[precision]}_lane ${this.address(place, lane)} ${lane} ${get(`p${place.pointer}`)} ${get('x')})`
      return [set('x', flushed), ...range(lanes).map(scatter)].join('\n')
    }
    const bits = 8 * BYTES[precision] * (wide ? this.shape.lanes : 1)
    const operation =
      bits === 128 ? `v128.store ${this.address(place)}` : `v128.store${bits}_lane ${this.address(place)} 0`
    return `(${operation} ${get(`p${place.pointer}`)} ${flushed})`
  }

  private acrossLanes(sum: string): string {
    const { name, lanes } = this.shape
    const parts = range(lanes).map((lane) => `(${name}.extract_lane ${lane} ${get(sum)})`)
    return `(${name}.splat ${parts.reduce((a, b) => `(${this.loop.precision}.add ${a} ${b})`)})`
  }
}

/** The body of the entry point: the same walk over jobs and tasks as on the other back ends. */
function dispatcher(loops: readonly Loop[]): string {
  const place = (index: string): string => plus(get('table'), `(i32.shl ${index} ${i32(3)})`)
  const read = (row: string, column: number): string =>
    `(i32.trunc_sat_f64_s (f64.load offset=${8 * column} ${place(get(row))}))`
  const job = (name: keyof typeof JOB): string => read('job', JOB[name])
  const task = (name: keyof typeof TASK): string => read('task', TASK[name])
  const bound = (name: string, value: string, comparison: string, limit: string): string =>
    set(name, `(select (local.tee $${name} ${value}) ${limit} (i32.${comparison} ${get(name)} ${limit}))`)
  const clip = (axis: 0 | 1, from: string, to: string): string =>
    `${bound(`lo${axis}`, `(i32.sub ${from} ${task(`start${axis}`)})`, 'gt_s', task(`lo${axis}`))}
${bound(`hi${axis}`, `(i32.sub ${to} ${task(`start${axis}`)})`, 'lt_s', task(`hi${axis}`))}
(br_if $skip (i32.ge_s ${get(`lo${axis}`)} ${get(`hi${axis}`)}))`
  const operands = [
    place(plus(job('bindings'), task('bindings'))),
    ...['lo0', 'hi0', 'lo1', 'hi1'].map(get),
    plus(get('r'), task('repeat')),
  ]
  const one = `(block $skip
${clip(0, get('x'), plus(get('x'), job('by0')))}
${clip(1, job('from1'), job('to1'))}
(call_indirect (type $loop) ${operands.join(' ')} ${task('loop')}))`
  const tasks = counted('task', job('first'), job('last'), one, i32(TASK.length))
  const jobs = counted(
    'job',
    get('first'),
    get('last'),
    counted('x', job('from0'), job('to0'), tasks, job('by0')),
    i32(JOB.length),
  )
  return `(table funcref (elem ${loops.map((_, index) => `$loop${index}`).join(' ')}))
(func (export "run") ${integers(['table', 'first', 'last', 'from', 'to', 'by'], 'param')}
${integers(['r', 'job', 'task', 'x', 'lo0', 'hi0', 'lo1', 'hi1'], 'local')}
${counted('r', get('from'), get('to'), jobs, get('by'))})`
}

/** A program's loops in the WebAssembly text format. */
export function emitWat(loops: readonly Loop[]): string {
  return `(module
(type $loop (func (param i32 i32 i32 i32 i32 i32)))
(import "host" "memory" (memory 1 65536 shared))
(import "host" "exp" (func $exp (param f64) (result f64)))
(import "host" "log" (func $log (param f64) (result f64)))
${loops.map((loop, index) => new LoopWriter(loop).write(index)).join('\n')}
${dispatcher(loops)})`
}
