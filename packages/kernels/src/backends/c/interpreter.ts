/**
 * One C function that runs any loop from a description, a stretch of a row at a time. It is several times slower than
 * compiled code, but needs no compiling, and gives the same bits: it does the same operations in the same processor mode,
 * and adds up a row in the same lanes.
 */
import type { Operator } from '../../expression.ts'
import type { Loop, Value } from '../../loop.ts'
import { formOf } from './forms.ts'
import { inPrecision, PARAMETERS } from './prelude.ts'

/** The cells that each operation takes in one go. It is a whole number of vectors. */
const STRETCH = 64
/** The values of a stretch lie on the stack. */
const MOST_VALUES = 600

const each = (value: string): string => `for (int k = 0; k < count; k++) y[k] = ${value};`
const onVectors = (value: string): string =>
  `for (int k = 0; k < count; k += LANES) STORE(y + k, ${value.replace(/\b[a-d]\b/g, 'LOAD($& + k)')});`

const OPERATIONS: Readonly<Record<Operator, string>> = {
  add: onVectors('a + b'),
  subtract: onVectors('a - b'),
  multiply: onVectors('a * b'),
  divide: onVectors('a / b'),
  negate: onVectors('-a'),
  abs: onVectors('ABS(a)'),
  sqrt: onVectors('SQRT(a)'),
  floor: onVectors('FLOOR(a)'),
  exp: each('isSingle ? __builtin_expf(a[k]) : __builtin_exp(a[k])'),
  log: each('isSingle ? __builtin_logf(a[k]) : __builtin_log(a[k])'),
  ifLess: onVectors('IF_LESS(a, b, c, d)'),
}
const KINDS = ['constant', 'load', 'gather', ...Object.keys(OPERATIONS)]
const STORE_KINDS = ['set', 'scatter', 'sum', 'sum in lanes'] as const

/**
 * Single precision is worked out in double and rounded after each operation, which gives the same result.
 * A description lists its counts, the outer extents, and then a record for each pointer, value and store.
 */
export const INTERPRETER: string = `${inPrecision(
  `typedef struct { index_t kind, operands[4]; } value_t;
typedef struct { index_t kind, pointer, displacement, value, at; } store_t;
#define ROUNDED(x) (isSingle ? (double)(float)(x) : (x))
#define READ(p, at) (narrow[p] ? ((float *)rows[p])[at] : ((double *)rows[p])[at])
#define WRITE(p, at, x) if (narrow[p]) ((float *)rows[p])[at] = (x); else ((double *)rows[p])[at] = (x)
AS_WRITTEN static void interpret${PARAMETERS} {
const index_t isSingle = n[0], inner = n[1], axes = n[2], pointers = n[3], values = n[4], stores = n[5];
const index_t *extents = n + 6, *narrow = extents + axes, *steps = narrow + pointers, *repeats = steps + pointers, *strides = repeats + pointers;
const value_t *value = (const value_t *)(strides + pointers * axes);
const store_t *store = (const store_t *)(value + values);
const index_t lanes = isSingle ? 2 * LANES : LANES, whole = PART > 1 ? inner : inner - inner % lanes;
double cells[values][${STRETCH}] __attribute__((aligned(64))), sums[stores][2 * LANES];
char *rows[pointers];
index_t index[axes];
for (int axis = 0; axis < axes; axis++) index[axis] = axis == 0 ? lo0 : axis == 1 ? lo1 : 0;
while (index[0] < hi0) {
for (int p = 0; p < pointers; p++) {
index_t offset = r * repeats[p];
for (int axis = 0; axis < axes; axis++) offset += index[axis] * strides[p * axes + axis];
rows[p] = (char *)(index_t)t[p] + offset * (narrow[p] ? 4 : 8);
}
for (int s = 0; s < stores; s++) if (store[s].kind >= 2) for (int l = 0; l < lanes; l++) sums[s][l] = 0;
for (index_t j = 0; j < inner; j += ${STRETCH}) {
const int count = inner - j < ${STRETCH} ? inner - j : ${STRETCH};
for (int v = 0; v < values; v++) {
const index_t *o = value[v].operands;
double *y = cells[v];
if (value[v].kind == 0) for (int k = 0; k < count; k += LANES) STORE(y + k, SPLAT(t[o[0]]));
else if (value[v].kind == 1) {
const index_t step = steps[o[0]], first = o[1] + j * step;
int k = 0;
if (step == 1 && !narrow[o[0]]) for (; k + LANES <= count; k += LANES) STORE(y + k, LOAD((double *)rows[o[0]] + first + k));
for (; k < count; k++) y[k] = READ(o[0], first + k * step);
} else if (value[v].kind == 2) ${each('READ(o[0], o[1] + (index_t)cells[o[2]][k])')}
else {
const double *a = cells[o[0]], *b = cells[o[1]], *c = cells[o[2]], *d = cells[o[3]];
switch (value[v].kind) {
${Object.entries(OPERATIONS)
  .map(([name, code]) => `case ${KINDS.indexOf(name)}: ${code} break;`)
  .join('\n')}
}
}
if (isSingle) ${each('(float)y[k]')}
}
for (int s = 0; s < stores; s++) {
const index_t kind = store[s].kind, p = store[s].pointer, step = steps[p], first = store[s].displacement + j * step;
const double *x = cells[store[s].value];
int k = 0;
if (kind == 0 && step == 1 && !narrow[p]) for (; k + LANES <= count; k += LANES) STORE((double *)rows[p] + first + k, LOAD(x + k));
for (; k < count; k++) {
if (kind == 0) { WRITE(p, first + k * step, x[k]); }
else if (kind == 1) ((double *)rows[p])[first + (index_t)cells[store[s].at][k]] += x[k];
else { double *sum = &sums[s][kind == 3 && j + k < whole ? k & (lanes - 1) : 0]; *sum = ROUNDED(*sum + x[k]); }
}
}
}
for (int s = 0; s < stores; s++) if (store[s].kind >= 2) {
double total = 0;
for (int l = 0; l < lanes; l++) total = ROUNDED(total + sums[s][l]);
WRITE(store[s].pointer, store[s].displacement, READ(store[s].pointer, store[s].displacement) + total);
}
int axis = axes - 1;
while (++index[axis] == (axis == 1 ? hi1 : extents[axis]) && axis > 0) { index[axis] = axis == 1 ? lo1 : 0; axis--; }
}
}`,
  'f64',
)}
double interpreter(void) { return (index_t)interpret; }`

/** Whether the interpreter gives a loop's bits. It does not know fused products. */
export const isInterpretable = (loop: Loop): boolean => loop.values.length <= MOST_VALUES && formOf(loop) !== 'blocked'

function recordOf(value: Value): number[] {
  if (value.kind === 'constant') return [0, value.slot, 0, 0, 0]
  if (value.kind !== 'operation')
    return [KINDS.indexOf(value.kind), value.pointer, value.displacement, value.kind === 'gather' ? value.at : 0, 0]
  const [a, b = 0, c = 0, d = 0] = value.operands
  return [KINDS.indexOf(value.operator), a, b, c, d]
}

/** What the interpreter takes in place of a loop's sizes. */
export function descriptionOf(loop: Loop): number[] {
  const { precision, inner, outer, pointers, values, stores } = loop
  const sum = formOf(loop) === 'vector' ? 'sum in lanes' : 'sum'
  return [
    ...[Number(precision === 'f32'), inner, outer.length, pointers.length, values.length, stores.length, ...outer],
    ...pointers.map((pointer) => Number(pointer.precision === 'f32')),
    ...pointers.map((pointer) => pointer.inner),
    ...pointers.map((pointer) => pointer.repeat),
    ...pointers.flatMap((pointer) => pointer.outer),
    ...values.flatMap(recordOf),
    ...stores.flatMap(({ pointer, displacement, value, reduce, at }) => {
      const kind = at !== undefined ? 'scatter' : reduce ? sum : 'set'
      return [STORE_KINDS.indexOf(kind), pointer, displacement, value, at ?? 0]
    }),
  ]
}

/** About the seconds that the interpreter takes for a whole loop. */
export function interpretingTime({ outer, inner, values, pointers }: Loop): number {
  const rows = outer.reduce((product, extent) => product * extent)
  return 1e-9 * rows * (3 * pointers.length + values.length * (4 * Math.ceil(inner / STRETCH) + 0.2 * inner))
}
