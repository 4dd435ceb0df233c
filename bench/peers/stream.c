/* Reads two arrays and writes one. */
void stream(double *restrict a, const double *restrict b, long length) {
  for (long n = 0; n < length; n++) a[n] += 0.5 * b[n];
}
