/* The split operator on FFTW: one phase in space and one in momentum for each step, both from tables. */
#include <fftw3.h>
#include <string.h>

static long size;
static fftw_complex *psi, *potential, *kinetic;
static fftw_plan forward, backward;

static fftw_complex *copy_of(const double *values) {
  return memcpy(fftw_alloc_complex(size), values, size * sizeof(fftw_complex));
}

void plan(int rank, const int *cells, const double *start, const double *in_space, const double *in_momentum) {
  size = 1;
  for (int axis = 0; axis < rank; axis++) size *= cells[axis];
  psi = fftw_alloc_complex(size);
  forward = fftw_plan_dft(rank, cells, psi, psi, FFTW_FORWARD, FFTW_MEASURE);
  backward = fftw_plan_dft(rank, cells, psi, psi, FFTW_BACKWARD, FFTW_MEASURE);
  memcpy(psi, start, size * sizeof(fftw_complex));
  potential = copy_of(in_space);
  kinetic = copy_of(in_momentum);
}

static void multiply(fftw_complex *restrict values, const fftw_complex *restrict by) {
  for (long n = 0; n < size; n++) {
    const double re = values[n][0], im = values[n][1];
    values[n][0] = re * by[n][0] - im * by[n][1];
    values[n][1] = re * by[n][1] + im * by[n][0];
  }
}

void advance(int steps) {
  for (int step = 0; step < steps; step++) {
    multiply(psi, potential);
    fftw_execute(forward);
    multiply(psi, kinetic);
    fftw_execute(backward);
  }
}

void finish(double *end) {
  memcpy(end, psi, size * sizeof(fftw_complex));
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(psi);
  fftw_free(potential);
  fftw_free(kinetic);
}
