/** The spectrum of the first electron, b(k) = Σ b_lm(k) Y_lm(k̂), summed incoherently over the states of the other. */
import { AXIS_NAMES, type ComplexNumber, type Position } from '@psilux/core'
import { type ComplexArray, dot } from '@psilux/numerics'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { shareOf, span } from '../angular/channels.ts'
import { meridianHarmonics } from '../angular/harmonics.ts'
import type { AtomicSystem } from '../atomic-system.ts'
import type { Orbital } from '../bound-states/orbitals.ts'
import type { Space } from '../hamiltonian/space.ts'
import { outflowOf } from './outflow.ts'

/** The amplitudes by atom, by some channels, by the first electron's momentum and then by radial state of the other. */
export interface Remainder {
  readonly channels: readonly number[]
  readonly states: number
  readonly amplitudes: ComplexArray
  /** The only m of the other electron that counts. Default: all. */
  readonly m?: number
}

/** The partial waves that add coherently. */
type Waves = (ComplexArray & { readonly l: number; readonly m: number })[]

function wavesOf(space: Space, { channels, states, amplitudes, m }: Remainder): Waves[] {
  const { momenta, momentumStep, model } = space
  const unit = model.scales.momentum ** (model.isLine ? -1 / 2 : -3 / 2) / Math.sqrt(momentumStep)
  const groups = new Map<string, Waves>()
  const rows = space.each().flatMap((_, atom) => channels.map((index) => ({ atom, index })))
  for (const [n, { atom, index }] of rows.entries()) {
    const channel = space.channels[index]
    for (const m2 of m === undefined ? span(-channel.l2, channel.l2) : [m]) {
      const share = shareOf(channel, m2) * unit
      for (let state = 0; share !== 0 && state < states; state++) {
        const [re, im] = [amplitudes.re, amplitudes.im].map((part) =>
          Float64Array.from(
            momenta,
            (k, j) => (share * part[(n * momenta.length + j) * states + state]) / (model.isLine ? 1 : k),
          ),
        )
        const key = `${atom} ${channel.l2} ${m2} ${state}`
        groups.set(key, [...(groups.get(key) ?? []), { l: channel.l1, m: channel.M - m2, re, im }])
      }
    }
  }
  return [...groups.values()]
}

/** The sum over l for each m, at a polar angle. */
function onCone(waves: Waves, harmonic: (l: number, m: number) => number): [m: number, ComplexArray][] {
  const sums = new Map<number, ComplexArray>()
  for (const { l, m, re, im } of waves) {
    const sum = sums.get(m) ?? { re: new Float64Array(re.length), im: new Float64Array(re.length) }
    const factor = harmonic(l, m)
    for (let j = 0; j < re.length; j++) {
      sum.re[j] += factor * re[j]
      sum.im[j] += factor * im[j]
    }
    sums.set(m, sum)
  }
  return [...sums]
}

function onShells({ momenta, model, channels }: Space, groups: readonly Waves[]): PhotoelectronSpectrum {
  let cone: { readonly z: number; readonly sums: [number, ComplexArray][][] } | undefined
  return PhotoelectronSpectrum.onShells({
    units: model.units,
    energies: momenta.map((k) => (k ** 2 / 2) * model.scales.energy),
    degree: Math.max(1, model.maxL),
    isAxial: channels.every(({ M }) => M === channels[0].M),
    amplitudes({ x, y, z }: Position) {
      if (cone?.z !== z) {
        const harmonic = meridianHarmonics(z, model.maxL)
        cone = { z, sums: groups.map((waves) => onCone(waves, harmonic)) }
      }
      const azimuth = Math.atan2(y, x)
      const turned = cone.sums.map((sums) =>
        sums.map(([m, { re, im }]) => ({ re, im, cosine: Math.cos(m * azimuth), sine: Math.sin(m * azimuth) })),
      )
      return (j) =>
        turned.map((sums): ComplexNumber => {
          let real = 0
          let imaginary = 0
          for (const { re, im, cosine, sine } of sums) {
            real += re[j] * cosine - im[j] * sine
            imaginary += re[j] * sine + im[j] * cosine
          }
          return [real, imaginary]
        })
    },
  })
}

export function spectrumOf(space: Space, remainder: Remainder): PhotoelectronSpectrum {
  const { momenta, model } = space
  const groups = wavesOf(space, remainder)
  if (!model.isLine) return onShells(space, groups)
  return PhotoelectronSpectrum.onGrid({
    units: model.units,
    axes: [{ name: AXIS_NAMES[model.directions[0]], coordinates: momenta.map((k) => k * model.scales.momentum) }],
    channels: groups.flat(),
  })
}

/** Where every electron has left. */
export function allFree(system: AtomicSystem): Remainder {
  const { space, model } = system
  const outflow = outflowOf(system)
  const states = model.electrons === 2 ? space.momenta.length : 1
  outflow.review(outflow.read(outflow.system.space), states, false)
  return { channels: [...space.channels.keys()], states, amplitudes: outflow.read(space) }
}

/** Of the electron that leaves an ion in a state: √2 ⟨ion|Ψ⟩, since either electron may be the one. */
export function channelSpectrum(system: AtomicSystem, { l, m, state }: Orbital): PhotoelectronSpectrum {
  const { space } = system
  const { free, basis, momenta } = space
  const psi = system.state()
  const channels = [...space.channels.keys()].filter((n) => space.channels[n].l2 === l)
  const read = (atoms: Space): ComplexArray => {
    const boxes = atoms
      .each()
      .flatMap((atom) => channels.map((n) => atom.part({ channels: [n, n + 1], first: free, second: basis.inner })))
    const [re, im] = [psi.re, psi.im].map((part) =>
      Float64Array.from(
        boxes.flatMap((box) => {
          const rows = part.read(box)
          return momenta.map((_, j) => Math.SQRT2 * dot(state, rows.subarray(j * state.length, (j + 1) * state.length)))
        }),
      ),
    )
    return { re, im }
  }
  const outflow = outflowOf(system)
  outflow.review(read(outflow.system.space), 1, true)
  return spectrumOf(space, { channels, states: 1, amplitudes: read(space), m })
}
