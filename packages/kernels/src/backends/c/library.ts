/** Loops as C, for GCC or Clang. */
import { dispatcher, type Loop } from '../../loop.ts'
import { blockedProduct } from './blocked-product.ts'
import { formOf } from './forms.ts'
import { Frame, type LoopSource } from './frame.ts'
import { INTERPRETER } from './interpreter.ts'
import { plainLoop, SHORT_ROW } from './plain-loop.ts'
import { inPrecision, PARAMETERS, PRELUDE } from './prelude.ts'
import { vectorLoop } from './vector-loop.ts'

/** A short row with more values than this takes long to unroll, and gains little. */
const UNROLLED_VALUES = 60

/** Writes a loop in the form that suits it. */
export function emitLoop(loop: Loop): LoopSource {
  const [frame, form] = [new Frame(loop), formOf(loop)]
  if (form !== 'plain') {
    const lines = form === 'blocked' ? blockedProduct(frame) : vectorLoop(frame)
    return frame.finish([inPrecision(lines.join('\n'), loop.precision)], form === 'vector')
  }
  const gainsLittle = loop.inner === 1 || (loop.inner <= SHORT_ROW && loop.values.length > UNROLLED_VALUES)
  return frame.finish(plainLoop(frame), gainsLittle && !loop.isPass)
}

/** A library of loops. For each, a function of the given name returns the loop's address. */
export function emitLibrary(loops: ReadonlyMap<string, string>): string {
  const functions = [...loops].map(
    ([name, loop]) => `${loop.replace('LOOP', `${name}_loop`)}\ndouble ${name}(void) { return (index_t)${name}_loop; }`,
  )
  return `${PRELUDE}\n${functions.join('\n')}\n`
}

/**
 * `run` is the entry point of every program. `loops` lists, for each of its loops, the address of its code and that of its
 * sizes. Denormal numbers, as in the tails of a pulse, are many times slower, so they count as zero during a call.
 * `enlarge_pages` asks for pages of 2 MiB, since a tile touches more small ones than the processor keeps addresses for.
 */
export const DISPATCHER: string = `${PRELUDE}
${INTERPRETER}
#if defined(__x86_64__)
#define FLUSH_BEGIN unsigned mode = __builtin_ia32_stmxcsr(); __builtin_ia32_ldmxcsr(mode | 0x8040);
#define FLUSH_END __builtin_ia32_ldmxcsr(mode);
#elif defined(__aarch64__)
#define FLUSH_BEGIN index_t mode; __asm__ volatile("mrs %0, fpcr" : "=r"(mode)); __asm__ volatile("msr fpcr, %0" :: "r"(mode | 1 << 24));
#define FLUSH_END __asm__ volatile("msr fpcr, %0" :: "r"(mode));
#else
#define FLUSH_BEGIN
#define FLUSH_END
#endif
void run(double table, double loops, int first, int last, int from, int to, int by) {
const double *t = (const double *)(index_t)table;
const index_t *addresses = (const index_t *)(index_t)loops;
FLUSH_BEGIN
${dispatcher(
  'index_t',
  (place) => `(index_t)t[${place}]`,
  (loop, bindings, ranges) =>
    `((void (*)${PARAMETERS})addresses[2 * ${loop}])(t + ${bindings}, (const index_t *)addresses[2 * ${loop} + 1], ${ranges})`,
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
