import type { Operator } from '../expression.ts'
import { dispatcher, type Loop, outerLoops, type Place, rowOffset, type Value } from '../loop.ts'
import type { Precision } from '../memory.ts'

const TYPES: Readonly<Record<Precision, string>> = { f64: 'double', f32: 'float' }

/** `f` is the suffix of the library's functions for the loop's precision. */
const OPERATORS: Readonly<Record<Operator, (f: string, ...operands: string[]) => string>> = {
  add: (_, a, b) => `${a} + ${b}`,
  subtract: (_, a, b) => `${a} - ${b}`,
  multiply: (_, a, b) => `${a} * ${b}`,
  divide: (_, a, b) => `${a} / ${b}`,
  negate: (_, a) => `-${a}`,
  abs: (f, a) => `__builtin_fabs${f}(${a})`,
  sqrt: (f, a) => `__builtin_sqrt${f}(${a})`,
  floor: (f, a) => `__builtin_floor${f}(${a})`,
  exp: (f, a) => `__builtin_exp${f}(${a})`,
  log: (f, a) => `__builtin_log${f}(${a})`,
  ifLess: (_, a, b, below, otherwise) => `${a} < ${b} ? ${below} : ${otherwise}`,
}

/** Denormal numbers, as in the tails of a pulse, are many times slower, so they count as zero during a call. */
const PRELUDE = `typedef long long index_t;
#if defined(__x86_64__)
#define FLUSH_BEGIN unsigned mode = __builtin_ia32_stmxcsr(); __builtin_ia32_ldmxcsr(mode | 0x8040);
#define FLUSH_END __builtin_ia32_ldmxcsr(mode);
#elif defined(__aarch64__)
#define FLUSH_BEGIN index_t mode; __asm__ volatile("mrs %0, fpcr" : "=r"(mode)); __asm__ volatile("msr fpcr, %0" :: "r"(mode | 1 << 24));
#define FLUSH_END __asm__ volatile("msr fpcr, %0" :: "r"(mode));
#else
#define FLUSH_BEGIN
#define FLUSH_END
#endif`

const PARAMETERS = '(const double *t, index_t lo0, index_t hi0, index_t lo1, index_t hi1, index_t r)'

/** The cells in the widest vector. */
const LANES: Readonly<Record<Precision, number>> = { f64: 8, f32: 16 }
/** Longer rows lose little to the odd cells at their ends. */
const SHORT_ROW = 100

/** Whether a row's odd cells, which compilers take one by one, are better taken as a last vector that overlaps the others. */
function overlapsItsEnd({ inner, precision, pointers, values, stores }: Loop): boolean {
  const lanes = LANES[precision]
  const isScalar = (value: Value): boolean =>
    value.kind === 'gather' || (value.kind === 'operation' && ['exp', 'log'].includes(value.operator))
  return (
    inner > lanes &&
    inner < SHORT_ROW &&
    ![0, 1, lanes / 2].includes(inner % lanes) &&
    pointers.every((pointer) => pointer.inner === 0 || pointer.inner === 1) &&
    stores.every(({ reduce, at }) => !reduce && at === undefined) &&
    !values.some(isScalar)
  )
}

/** A loop as the parameters and body of a C function. It holds nothing but this file's text and integers. */
export function emitLoop(loop: Loop): string {
  const { pointers, values, stores } = loop
  const real = TYPES[loop.precision]
  const element = ({ pointer, displacement }: Place): string => {
    const { inner } = pointers[pointer]
    return `p${pointer}[${displacement}${inner === 0 ? '' : ` + j * ${inner}`}]`
  }
  const listed = ({ pointer, displacement }: Place, at: number): string =>
    `p${pointer}[${displacement} + (index_t)v${at}]`
  const compute = (value: Value): string => {
    if (value.kind === 'constant') return `t[${value.slot}]`
    if (value.kind === 'load') return element(value)
    if (value.kind === 'gather') return listed(value, value.at)
    return OPERATORS[value.operator](real === 'float' ? 'f' : '', ...value.operands.map((operand) => `v${operand}`))
  }
  const declare = (wanted: (value: Value) => boolean): string[] =>
    values.flatMap((value, v) => (wanted(value) ? [`const ${real} v${v} = ${compute(value)};`] : []))
  const sums = stores.flatMap(({ reduce }, s) => (reduce ? [`s${s}`] : []))
  const lanes = LANES[loop.precision]
  const isOverlapped = overlapsItsEnd(loop)
  const overLastVector = (body: readonly string[]): string[] => [
    '#pragma omp simd',
    `for (index_t k = 0; k < ${lanes}; k++) { const index_t j = ${loop.inner - lanes} + k;`,
    ...body,
    '}',
  ]
  // The last vector is computed first and stored last, so that an update in place takes each cell once.
  const [ahead, behind] = isOverlapped
    ? [
        [
          ...stores.map((_, s) => `${real} e${s}[${lanes}];`),
          ...overLastVector([
            ...declare(({ varying }) => varying),
            ...stores.map(({ value }, s) => `e${s}[k] = v${value};`),
          ]),
        ],
        overLastVector(stores.map((store, s) => `${element(store)} = e${s}[k];`)),
      ]
    : [[], []]
  return [
    `${PARAMETERS} {`,
    ...pointers.map(({ precision }, p) => `${TYPES[precision]} *const b${p} = (void *)(index_t)t[${p}];`),
    ...declare(({ kind }) => kind === 'constant'),
    `${outerLoops(loop, 'index_t')} {`,
    ...pointers.map((pointer, p) => `${TYPES[pointer.precision]} *const p${p} = b${p}${rowOffset(pointer)};`),
    ...declare(({ kind, varying }) => kind !== 'constant' && !varying),
    ...sums.map((sum) => `${real} ${sum} = 0;`),
    ...ahead,
    stores.some(({ at }) => at !== undefined)
      ? ''
      : `#pragma omp simd${sums.length > 0 ? ` reduction(+: ${sums.join(', ')})` : ''}`,
    `for (index_t j = 0; j < ${loop.inner - (isOverlapped ? loop.inner % lanes : 0)}; j++) {`,
    ...declare(({ varying }) => varying),
    ...stores.map((store, s) => {
      if (store.at !== undefined) return `${listed(store, store.at)} += v${store.value};`
      return store.reduce ? `s${s} += v${store.value};` : `${element(store)} = v${store.value};`
    }),
    '}',
    ...behind,
    ...stores.flatMap((store, s) => (store.reduce ? [`${element(store)} += s${s};`] : [])),
    '}}',
  ].join('\n')
}

/** A library of loops for GCC or Clang. For each, a function of the given name returns the loop's address. */
export function emitLibrary(loops: ReadonlyMap<string, string>): string {
  const functions = [...loops].map(
    ([name, loop]) => `static void ${name}_loop${loop}\ndouble ${name}(void) { return (index_t)${name}_loop; }`,
  )
  return `${PRELUDE}\n${functions.join('\n')}\n`
}

/**
 * `run` is the entry point of every program, whose loops' addresses `loops` lists. `enlarge_pages` asks for pages of
 * 2 MiB, since a tile touches more small ones than the processor keeps addresses for.
 */
export const DISPATCHER: string = `${PRELUDE}
void run(double table, double loops, int first, int last, int from, int to, int by) {
const double *t = (const double *)(index_t)table, *addresses = (const double *)(index_t)loops;
FLUSH_BEGIN
${dispatcher(
  'index_t',
  (place) => `(index_t)t[${place}]`,
  (loop, bindings, ranges) => `((void (*)${PARAMETERS})(index_t)addresses[${loop}])(t + ${bindings}, ${ranges})`,
)}
FLUSH_END
}
void enlarge_pages(double address, double bytes) {
#ifdef __linux__
extern int madvise(void *, unsigned long, int);
const index_t huge = 1 << 21, from = ((index_t)address + huge - 1) & -huge, to = (index_t)(address + bytes) & -huge;
if (to > from) madvise((void *)from, to - from, 14 /* MADV_HUGEPAGE */);
#endif
}
`
