/** What generated C begins with: vectors as wide as this processor's, and the few operations on them that C lacks. */
import type { Precision } from '../../memory.ts'

/** The C type of each precision. */
export const TYPES: Readonly<Record<Precision, string>> = { f64: 'double', f32: 'float' }

/** `t` holds a loop's addresses and constants, and `n` its sizes. */
export const PARAMETERS =
  '(const double *t, const index_t *n, index_t lo0, index_t hi0, index_t lo1, index_t hi1, index_t r)'

/**
 * For one precision: `V` is the vector, of `LANES` numbers. The end of a row is taken `PART` cells at a time by the `_PART`
 * operations: all at once under a mask with AVX-512, and else one by one in the first lane.
 */
function vectorsOf(precision: Precision): string {
  const [real, integer, p, f] = precision === 'f64' ? ['double', 'long long', 'pd', ''] : ['float', 'int', 'ps', 'f']
  const each = (value: string): string => `({ V y; for (int l = 0; l < LANES; l++) y[l] = ${value}; y; })`
  const text = `typedef ${real} V __attribute__((vector_size(BYTES)));
typedef ${integer} BITS __attribute__((vector_size(BYTES)));
typedef V UNALIGNED __attribute__((aligned(sizeof(${real}))));
#define LANES (BYTES / (index_t)sizeof(${real}))
#define SPLAT(x) ((${real})(x) - (V){0})
#define LOAD(p) (*(const UNALIGNED *)(p))
#define STORE(p, v) (*(UNALIGNED *)(p) = (v))
#define ABS(v) ((V)((BITS)(v) & ~(BITS)SPLAT(-0.0)))
#define IF_LESS(a, b, x, y) ({ const BITS is_less = (a) < (b); (V)(is_less & (BITS)(x) | ~is_less & (BITS)(y)); })
#define TOTAL(v) ({ ${real} y = 0; for (int l = 0; l < LANES; l++) y += (v)[l]; y; })
#if defined(__AVX512F__)
#define PART LANES
#define MASK(cells) ((cells) < LANES ? (1 << (cells)) - 1 : -1)
#define LOAD_PART(p) __builtin_ia32_loadu${p}512_mask((const void *)(p), (V){0}, mask)
#define STORE_PART(p, v) __builtin_ia32_storeu${p}512_mask((void *)(p), v, mask)
#define ONLY_PART(v, otherwise) IF_LESS(LOAD(ORDER), SPLAT(inner - j), v, otherwise)
#else
#define PART 1
#define MASK(cells) 1
#define LOAD_PART(p) SPLAT(*(p))
#define STORE_PART(p, v) (*(p) = (v)[0])
#define ONLY_PART(v, otherwise) IF_LESS(LOAD(ORDER), SPLAT(1), v, otherwise)
#endif
#if defined(__clang__) || BYTES == 16
#define SQRT(v) ${each(`__builtin_sqrt${f}((v)[l])`)}
#define FLOOR(v) ${each(`__builtin_floor${f}((v)[l])`)}
#elif BYTES == 32
#define SQRT(v) __builtin_ia32_sqrt${p}256(v)
#define FLOOR(v) __builtin_ia32_round${p}256(v, 9)
#else
#define SQRT(v) __builtin_ia32_sqrt${p}512_mask(v, v, -1, 4)
#define FLOOR(v) __builtin_ia32_rndscale${p}_mask(v, 9, v, -1, 4)
#endif
#if !defined(__FMA__) && !defined(__ARM_FEATURE_FMA)
#define FUSED(a, b, c) ((a) * (b) + (c))
#elif defined(__clang__) || BYTES == 16
#define FUSED(a, b, c) ({ const V first = a, second = b, third = c; ${each(`__builtin_fma${f}(first[l], second[l], third[l])`)}; })
#elif BYTES == 32
#define FUSED(a, b, c) __builtin_ia32_vfmadd${p}256(a, b, c)
#else
#define FUSED(a, b, c) __builtin_ia32_vfmadd${p}512_mask(a, b, c, -1, 4)
#endif
static const ${real} ORDER[] = { ${Array.from({ length: 16 }, (_, lane) => lane).join(', ')} };`
  return inPrecision(text, precision)
}

/** Loads numbers of single precision as a vector of double precision. */
const WIDENING = `typedef float NARROW __attribute__((vector_size(BYTES / 2), aligned(4)));
#if defined(__AVX512F__) && !defined(__clang__)
#define WIDENED(v) __builtin_ia32_cvtps2pd512_mask(v, (V_f64){0}, -1, 4)
#else
#define WIDENED(v) __builtin_convertvector(v, V_f64)
#endif
#define WIDEN(p) WIDENED(*(const NARROW *)(p))
#if defined(__AVX512F__)
#define WIDEN_PART(p) WIDENED(((union { V_f32 all; NARROW low; }){ __builtin_ia32_loadups512_mask((const void *)(p), (V_f32){0}, mask & 255) }).low)
#else
#define WIDEN_PART(p) SPLAT_f64(*(p))
#endif`

const NAMES =
  /\b(V|BITS|UNALIGNED|LANES|SPLAT|LOAD|STORE|ABS|IF_LESS|TOTAL|PART|MASK|LOAD_PART|STORE_PART|ONLY_PART|FUSED|SQRT|FLOOR|ORDER)\b/g

/** Gives the vectors and their operations in some C the names that they have in one precision. */
export const inPrecision = (text: string, precision: Precision): string => text.replace(NAMES, `$1_${precision}`)

/**
 * The start of a library of loops. GCC optimises an `AS_WRITTEN` function lightly, which halves its time. Its generic tuning
 * keeps spare pointers on the stack, where that for a named processor moves them through the busy vector units.
 * `IN_REGISTER` keeps it from loading a number again for each use.
 */
export const PRELUDE: string = `typedef long long index_t;
#define LIGHTLY optimize("O1", "no-ivopts", "fp-contract=off", "no-math-errno", "no-trapping-math")
#if defined(__clang__)
#define AS_WRITTEN
#elif defined(__x86_64__)
#define AS_WRITTEN __attribute__((target("tune=generic"), LIGHTLY))
#else
#define AS_WRITTEN __attribute__((LIGHTLY))
#endif
#if defined(__x86_64__)
#define IN_REGISTER(v) __asm__("" : "+v"(v))
#else
#define IN_REGISTER(v)
#endif
#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX__)
#define BYTES 32
#else
#define BYTES 16
#endif
${vectorsOf('f64')}
${vectorsOf('f32')}
${WIDENING}`
