import FFT from 'fft.js'

/** The loop of fftw-split.c on fft.js, for a cube. The function takes steps on `psi` in place. */
export function fftjsSplit(
  cells: number,
  psi: Float64Array,
  potential: Float64Array,
  kinetic: Float64Array,
): (steps: number) => void {
  const fft = new FFT(cells)
  const [line, modes] = [new Float64Array(2 * cells), new Float64Array(2 * cells)]
  const multiply = (by: Float64Array): void => {
    for (let n = 0; n < psi.length; n += 2) {
      const re = psi[n]
      psi[n] = re * by[n] - psi[n + 1] * by[n + 1]
      psi[n + 1] = re * by[n + 1] + psi[n + 1] * by[n]
    }
  }
  /** Exchanging the real and imaginary parts gives the inverse without fft.js's division, as FFTW has it. */
  const transform = (stride: number, swap: 0 | 1): void => {
    for (let block = 0; block < psi.length; block += stride * cells) {
      for (let first = block; first < block + stride; first += 2) {
        for (let n = 0; n < cells; n++) {
          line[2 * n + swap] = psi[first + n * stride]
          line[2 * n + 1 - swap] = psi[first + n * stride + 1]
        }
        fft.transform(modes, line)
        for (let n = 0; n < cells; n++) {
          psi[first + n * stride] = modes[2 * n + swap]
          psi[first + n * stride + 1] = modes[2 * n + 1 - swap]
        }
      }
    }
  }
  const strides = [2, 2 * cells, 2 * cells * cells]
  return (steps) => {
    for (let step = 0; step < steps; step++) {
      multiply(potential)
      for (const stride of strides) transform(stride, 0)
      multiply(kinetic)
      for (const stride of strides) transform(stride, 1)
    }
  }
}
