/** Linear filters on evenly spaced values, by the fast Fourier transform. They are padded, so nothing wraps round. */
import FFT from 'fft.js'

/** A linear map of a list of values, with its transpose. */
export interface LinearMap {
  apply(values: Float64Array): Float64Array
  transpose(slopes: Float64Array): Float64Array
}

/** The maps one after another. */
export const inTurn = (maps: readonly LinearMap[]): LinearMap => ({
  apply: (values) => maps.reduce((row, map) => map.apply(row), values),
  transpose: (slopes) => maps.reduceRight((row, map) => map.transpose(row), slopes),
})

/** A map that is its own transpose. */
export const symmetric = (apply: LinearMap['apply']): LinearMap => ({ apply, transpose: apply })

/** The least length of a transform that holds so many values. */
export const transformLength = (values: number): number => 2 ** Math.ceil(Math.log2(Math.max(4, values)))

/** The map yₙ = Σₘ response(n − m) xₘ on so many values. */
export function convolution(length: number, response: (lag: number) => number): LinearMap {
  const size = transformLength(2 * length)
  const fft = new FFT(size)
  const [gains, signal, spectrum] = [0, 1, 2].map(() => new Float64Array(2 * size))
  for (let lag = 1 - length; lag < length; lag++) signal[2 * ((lag + size) % size)] = response(lag)
  fft.transform(gains, signal)
  const filter =
    (sign: number) =>
    (values: Float64Array): Float64Array => {
      signal.fill(0)
      for (let n = 0; n < length; n++) signal[2 * n] = values[n]
      fft.transform(spectrum, signal)
      for (let k = 0; k < spectrum.length; k += 2) {
        const re = spectrum[k]
        const im = spectrum[k + 1]
        spectrum[k] = re * gains[k] - sign * im * gains[k + 1]
        spectrum[k + 1] = im * gains[k] + sign * re * gains[k + 1]
      }
      fft.inverseTransform(signal, spectrum)
      return values.map((_, n) => signal[2 * n])
    }
  return { apply: filter(1), transpose: filter(-1) }
}
