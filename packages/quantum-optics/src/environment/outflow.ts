/**
 * The power that leaves through the absorbers at the emitters' lines, from running transforms of E and H on the boundary.
 * Where a resonance still rings when the run ends, the rest of each transform is a fixed weighted sum of a few late
 * snapshots, whose weights are right for every oscillation that is left.
 */
import type { ComplexNumber, FieldSystem, PluginContext } from '@psilux/core'
import { Complex, ComplexView, kernel, type View } from '@psilux/kernels'
import { type ComplexArray, complex, type Ringing } from '@psilux/numerics'
import { boundaryOf } from './boundary.ts'
import { Dense } from './dense.ts'
import { mayAbsorb } from './linearity.ts'

/** All lists hold E on every face, and then H. */
export interface Outflow {
  /** The fields now. */
  fields(): Float64Array
  /** For each line, the real and then the imaginary parts of their transforms. */
  transforms(): Float64Array
  /** ∮ Re(E × H*)·dS, for transforms whose phases are those of the clock's time. */
  flux(fields: ComplexArray, omega: number): number
}

function joined(lists: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(lists.reduce((size, { length }) => size + length, 0))
  let filled = 0
  for (const list of lists) {
    all.set(list, filled)
    filled += list.length
  }
  return all
}

/** During setup. From `prepare` on, the function that it returns gives the outflow, if anything may absorb. */
export function outflowOf(
  field: FieldSystem,
  { lines, band }: { readonly lines: readonly number[]; readonly band: readonly number[] },
  { engine, store }: PluginContext,
): () => Outflow | undefined {
  let outflow: Outflow | undefined
  field.addMonitor({
    kernels(instant) {
      if (!mayAbsorb(field, band)) return []
      const { faces, kernels, delays } = boundaryOf(field, engine)
      const copies = [...faces.map(({ electric }) => electric), ...faces.map(({ magnetic }) => magnetic)]
      const areas = joined(faces.map((face) => face.areas))
      const sums = lines.map((_, line) =>
        ['Re', 'Im'].map((part) =>
          copies.map(
            ({ box }, n): View =>
              store.array(`${part} boundary ${n} at line ${line}`, box, { domain: field.grid.domain }),
          ),
        ),
      )
      outflow = {
        fields: () => joined(copies.map((copy) => copy.read())),
        transforms: () => joined(sums.flat(2).map((sum) => sum.read())),
        flux({ re, im }, omega) {
          let [real, imaginary] = [0, 0]
          for (let e = 0, h = areas.length; e < areas.length; e++, h++) {
            real += areas[e] * (re[e] * re[h] + im[e] * im[h])
            imaginary += areas[e] * (im[e] * re[h] - re[e] * im[h])
          }
          return complex.times([real, imaginary], complex.polar(1, omega * (delays[0] - delays[1])))[0]
        },
      }
      const phases = lines.map((omega) => {
        const [re, im] = [Math.cos, Math.sin].map((wave) =>
          instant.signal((time) => field.clock.step * wave(omega * time)),
        )
        return new Complex(re, im)
      })
      const adding = copies.map((copy, n) =>
        kernel(
          copy.box,
          sums.flatMap(([re, im], line) => new ComplexView(re[n], im[n]).add(phases[line].times(copy))),
        ),
      )
      return [...kernels, ...adding]
    },
  })
  return () => outflow
}

/** The weights of snapshots at some times, whose sum is what the steps after the last would add to a transform. */
export function tailWeights(
  ringing: readonly Ringing[],
  times: readonly number[],
  omega: number,
  step: number,
): ComplexNumber[] {
  const end = times[times.length - 1]
  const terms = ringing.flatMap(({ pole: [frequency, decay], amplitude }) =>
    [frequency, -frequency].map((signed) => ({
      at: (time: number): ComplexNumber =>
        complex.polar(
          (amplitude / ringing[0].amplitude) * Math.exp(decay * (time - times[0])),
          -signed * (time - times[0]),
        ),
      ratio: complex.polar(Math.exp(decay * step), (omega - signed) * step),
    })),
  )
  const values = Dense.of(terms.length, times.length, (k, j) => terms[k].at(times[j]))
  const tails = Dense.of(terms.length, 1, (k) => {
    const { at, ratio } = terms[k]
    return complex.times(at(end), complex.over(ratio, complex.minus([1, 0], ratio)))
  })
  const gram = values.times(values.adjoint()).plus(Dense.diagonal(terms.length, () => 1e-11))
  const weights = values
    .adjoint()
    .times(gram.solve(tails))
    .scaled(complex.polar(step, omega * end))
  return times.map((_, j) => weights.at(j, 0))
}
