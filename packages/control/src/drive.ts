import {
  type ChargedSystem,
  chargedSystem,
  DIRECTIONS,
  definePlugin,
  driveOf,
  type Part,
  type Plugin,
  type Pulse,
  polarisedTerms,
  pulseContract,
} from '@psilux/core'

/** The options of {@link drive}. */
export interface DriveOptions {
  /** The quantum system. Default: the only one. */
  readonly on?: Plugin<ChargedSystem>
  /** The electric field in time. What comes before time 0 does not act. On a 1D system it needs no polarisation. */
  readonly pulse: Part<Pulse>
}

/** Applies a prescribed pulse to a quantum system, the same at every point of it. */
export const drive: (options: DriveOptions) => Plugin = definePlugin({
  name: 'drive',
  requires: { on: chargedSystem },
  options: ({ part }) => ({ pulse: part(pulseContract) }),
  setup({ afterSetup, describe, units }, { on: matter, pulse }) {
    const { directions } = matter
    const onlyAxis = directions.length === 1 ? DIRECTIONS.map((d) => Number(d === directions[0])) : undefined
    const terms = polarisedTerms(pulse, onlyAxis)
    // A coupler that turns the atoms may be set up later. A pulse without a direction follows each atom's own axis.
    afterSetup(() => {
      for (const [n, { direction: vector, waveform }] of terms.entries()) {
        const target = (pulse.terms[n].direction && matter.laboratory) || matter
        for (const [direction, share] of vector.entries())
          if (share !== 0) target.addDrive(driveOf(waveform, direction, share))
      }
    })
    const [start, end] = [
      Math.min(...terms.map(({ waveform }) => waveform.start)),
      Math.max(...terms.map(({ waveform }) => waveform.end)),
    ]
    describe(() => ({ pulse: `from ${units.format(start, 'time')} to ${units.format(end, 'time')}` }))
  },
})
