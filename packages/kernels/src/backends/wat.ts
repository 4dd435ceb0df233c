import type { Operator } from '../expression.ts'
import type { Loop, Place, Unit, Value } from '../loop.ts'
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
const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index)

/** Runs `body` with `counter` going up in steps from `from` while it is below `to`. */
function counted(counter: string, from: string, to: string, body: string, step: number = 1): string {
  const more = `(i32.lt_s ${get(counter)} ${to})`
  return `${set(counter, from)}
(if ${more} (then (loop $${counter}
${body}
${set(counter, plus(get(counter), i32(step)))} (br_if $${counter} ${more}))))`
}

/**
 * One loop nest as a function. Every value is a 128-bit vector; the cells left over at the end of a row, and rows
 * that are not contiguous, go one at a time in lane 0.
 */
class LoopWriter {
  private readonly shape: (typeof SHAPES)[Precision]

  constructor(private readonly loop: Loop) {
    this.shape = SHAPES[loop.precision]
  }

  write(index: number): string {
    const { outer, inner, pointers, values, stores } = this.loop
    const contiguous = pointers.every((pointer) => pointer.inner === 0 || pointer.inner === 1)
    const whole = contiguous ? inner - (inner % this.shape.lanes) : 0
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
      (body, extent, a) => counted(`i${a}`, a === 0 ? get('lo') : i32(0), a === 0 ? get('hi') : i32(extent), body),
      row,
    )
    const integers = ['j', ...outer.map((_, a) => `i${a}`), ...pointers.flatMap((_, p) => [`b${p}`, `p${p}`])]
    const vectors = ['x', ...values.map((_, v) => `v${v}`), ...sums.map(({ name }) => name)]
    return [
      `(func $loop${index} (param $t i32) (param $lo i32) (param $hi i32) (param $r i32)`,
      ...integers.map((name) => `(local $${name} i32)`),
      ...vectors.map((name) => `(local $${name} v128)`),
      ...pointers.map((_, p) => set(`b${p}`, `(i32.trunc_f64_u (f64.load offset=${8 * p} ${get('t')}))`)),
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
      ...stores.map((store, s) =>
        store.reduce
          ? set(`s${s}`, `(${this.shape.name}.add ${get(`s${s}`)} ${get(`v${store.value}`)})`)
          : this.store(store, get(`v${store.value}`), wide),
      ),
      ...pointers.flatMap(({ inner, precision }, p) =>
        inner === 0 ? [] : [set(`p${p}`, plus(get(`p${p}`), i32(inner * width * BYTES[precision])))],
      ),
    ]
    return counted('j', i32(from), i32(to), body.join('\n'), width)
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
    const [a, b, below, otherwise] = value.operands.map((operand) => get(`v${operand}`))
    if (value.operator === 'ifLess') return `(v128.bitselect ${below} ${otherwise} (${name}.lt ${a} ${b}))`
    if (SIMPLE[value.operator]) return `(${name}.${SIMPLE[value.operator]} ${a} ${b ?? ''})`
    return range(lanes).reduce((result, lane) => {
      const scalar = `(${name}.extract_lane ${lane} ${a})`
      const called = `(call $${value.operator} ${single ? `(f64.promote_f32 ${scalar})` : scalar})`
      return `(${name}.replace_lane ${lane} ${result} ${narrow(called)})`
    }, a)
  }

  private address({ pointer, displacement }: Place): string {
    return `offset=${displacement * BYTES[this.loop.pointers[pointer].precision]}`
  }

  private load(place: Place, wide: boolean): string {
    const { precision } = this.loop.pointers[place.pointer]
    const from = `${this.address(place)} ${get(`p${place.pointer}`)}`
    if (precision === this.loop.precision) return `(v128.load${wide ? '' : `${8 * BYTES[precision]}_splat`} ${from})`
    return `(f64x2.promote_low_f32x4 (v128.load${wide ? '64_zero' : '32_splat'} ${from}))`
  }

  /** WebAssembly has no mode that flushes denormal numbers, so each store does it. */
  private store(place: Place, value: string, wide: boolean): string {
    const { precision } = this.loop.pointers[place.pointer]
    const { name, lanes, smallest } = SHAPES[precision]
    const narrowed = precision === this.loop.precision ? value : `(f32x4.demote_f64x2_zero ${value})`
    const threshold = `(v128.const ${name} ${range(lanes)
      .map(() => smallest)
      .join(' ')})`
    const flushed = `(v128.andnot (local.tee $x ${narrowed}) (${name}.lt (${name}.abs ${get('x')}) ${threshold}))`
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

/** A program in the WebAssembly text format. */
export function emitWat({ loops, calls }: Unit): string {
  const dispatch = calls.map(({ loop, table }, index) => {
    const share = (part: string): string => `(i32.div_u (i32.mul ${i32(loops[loop].outer[0])} ${part}) ${get('parts')})`
    const wanted = `(i32.and (i32.le_s ${get('first')} ${i32(index)}) (i32.gt_s ${get('last')} ${i32(index)}))`
    const range = `${share(get('part'))} ${share(plus(get('part'), i32(1)))}`
    return `(if ${wanted} (then (call $loop${loop} ${plus(get('table'), i32(8 * table))} ${range} ${get('r')})))`
  })
  const parameters = ['table', 'first', 'last', 'part', 'parts', 'from', 'to'].map((name) => `(param $${name} i32)`)
  return `(module
(import "host" "memory" (memory 1 65536 shared))
(import "host" "exp" (func $exp (param f64) (result f64)))
(import "host" "log" (func $log (param f64) (result f64)))
${loops.map((loop, index) => new LoopWriter(loop).write(index)).join('\n')}
(func (export "run") ${parameters.join(' ')} (local $r i32)
${counted('r', get('from'), get('to'), dispatch.join('\n'))}))`
}
