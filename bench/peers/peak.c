// Twelve chains of multiply-adds, which is enough to keep every arithmetic unit busy. Returns the count of operations.
#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX__)
#define LANES 4
#else
#define LANES 2
#endif
#define CHAINS 12
typedef double vector __attribute__((vector_size(8 * LANES)));
volatile vector factor, results[CHAINS];

double multiply_add(long rounds) {
  const vector a = factor;
  vector chains[CHAINS];
  for (int k = 0; k < CHAINS; k++) chains[k] = results[k];
  for (long round = 0; round < rounds; round++)
    for (int k = 0; k < CHAINS; k++) chains[k] = chains[k] * a + a;
  for (int k = 0; k < CHAINS; k++) results[k] = chains[k];
  return 2.0 * LANES * CHAINS * rounds;
}
