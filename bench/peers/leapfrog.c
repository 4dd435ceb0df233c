/* Leapfrog for Schrödinger's equation in a cube between hard walls, with the fourth-order stencil and ħ = m = 1. */

/* to += by × H from. Arrays have `side` points a side: those inside, the walls, and one mirror image beyond each. */
void kick(double *restrict to, double *restrict from, const double *restrict potential, long side, double spacing, double by) {
  const long x = side * side, y = side, last = side - 1;
  const double hop = -0.5 / (spacing * spacing), centre = -7.5 * hop, near = 4 * hop / 3, far = -hop / 12;
  for (long a = 2; a < side - 2; a++)
    for (long b = 2; b < side - 2; b++) {
      from[a * y + b] = -from[2 * x + a * y + b];
      from[last * x + a * y + b] = -from[(last - 2) * x + a * y + b];
      from[a * x + b] = -from[a * x + 2 * y + b];
      from[a * x + last * y + b] = -from[a * x + (last - 2) * y + b];
      from[a * x + b * y] = -from[a * x + b * y + 2];
      from[a * x + b * y + last] = -from[a * x + b * y + last - 2];
    }
  for (long i = 2; i < side - 2; i++)
    for (long j = 2; j < side - 2; j++)
      for (long n = i * x + j * y + 2; n < i * x + j * y + side - 2; n++)
        to[n] += by * ((centre + potential[n]) * from[n] +
                       near * (from[n - 1] + from[n + 1] + from[n - y] + from[n + y] + from[n - x] + from[n + x]) +
                       far * (from[n - 2] + from[n + 2] + from[n - 2 * y] + from[n + 2 * y] + from[n - 2 * x] + from[n + 2 * x]));
}
