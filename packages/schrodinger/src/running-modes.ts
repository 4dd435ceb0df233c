/**
 * Stationary states from a run in real time (Feit, Fleck and Steiger 1982): φ ∝ ∫ w(t) ψ(t) exp(iEt/ħ) dt, with the
 * window w = sin⁴(πt/T). It keeps the levels within about 6πħ/T of E.
 */
import {
  blockOf,
  type ComplexGridData,
  definePlugin,
  type Energy,
  type MatterSystem,
  type Measurable,
  matterSystem,
  orbitalsOf,
  type Plugin,
  refuse,
  type Time,
} from '@psilux/core'
import { boxOf, type Complex, ComplexView, kernel, type Program, type View } from '@psilux/kernels'
import type { OrbitalSystem } from '@psilux/matter'

/** The options of {@link runningModes}. */
export interface RunningModesOptions {
  /** The wave function. Default: the only one. */
  readonly on?: Plugin<MatterSystem>
  /** Where to filter, such as ħ times the lines of an earlier run's autocorrelation. */
  readonly energies: readonly Energy[]
  /** How long to listen, from time 0. */
  readonly duration: Time
}

/** Running transforms as a plugin, with what can be measured of them. */
export interface RunningModes extends Plugin {
  /** The normalised state at one of the energies, once the duration is over. */
  mode(index: number, options?: { readonly diabatic?: number }): Measurable<ComplexGridData>
}

const isOnGrid = (system: MatterSystem): system is OrbitalSystem =>
  (system as Partial<OrbitalSystem>).space?.valuesOf !== undefined

/** Filters the states at some energies out of a wave function as it evolves. */
export const runningModes: (options: RunningModesOptions) => RunningModes = definePlugin({
  name: 'runningModes',
  requires: { on: matterSystem },
  options: ({ z, quantity }) => ({
    energies: z.array(quantity('energy')).min(1).readonly(),
    duration: quantity('time', 'positive'),
  }),
  setup({ engine, store, units, prepare }, { on: system, energies, duration }) {
    if (!isOnGrid(system) || orbitalsOf(system.psi) > 1)
      refuse(
        'Modes are filtered out of a single orbital on a grid.',
        'Use schrodinger() with one initial state.',
        'unsupported',
      )
    const { space, bare } = system
    const part = (name: string): View => store.array(name, blockOf(bare.storage, energies.length), space.layout)
    const sums = new ComplexView(part('Re modes'), part('Im modes'))
    const factors = engine.complexArray(boxOf(energies.length))
    let program: Program
    prepare(() => {
      const factor: Complex = factors.map((line) => line.arrange([0, null, null, null, null]))
      program = engine.program([
        kernel(space.blockBox(sums), sums.add(system.psi.map((psi) => psi.slice(0, 0)).times(factor))),
      ])
    })
    system.addMonitor({
      afterStep(time) {
        if (time >= duration) return
        const weight = Math.sin((Math.PI * time) / duration) ** 4
        for (let n = 0; n < energies.length; n++) {
          factors.re.data[n] = weight * Math.cos((energies[n] * time) / units.hbar)
          factors.im.data[n] = weight * Math.sin((energies[n] * time) / units.hbar)
        }
        program.run()
      },
    })
    return { system, sums, duration, count: energies.length }
  },
  measurables: (define) => ({
    mode: (index: number, options?: { readonly diabatic?: number }) =>
      define({
        name: `mode ${index}`,
        key: options,
        dimension: ({ system }) => `m^${-system.grid.axes.length / 2}`,
        bind({ system: { space, bare, clock }, sums, duration, count }, { engine, units }) {
          if (!(Number.isInteger(index) && index >= 0 && index < count))
            refuse(`There is no mode ${index} among ${count}.`, 'Count them from 0.')
          const mode = engine.complexArray(bare.storage, space.layout)
          const copy = engine.program([kernel(bare.box, mode.set(sums.map((sum) => sum.slice(0, index))))])
          const read = space.valuesOf(mode, options?.diabatic ?? 0)
          return () => {
            if (clock.time < duration - clock.step)
              refuse('The modes are not complete yet.', `Run until ${units.format(duration, 'time')}.`)
            copy.run()
            space.normalise(mode)
            return read()
          }
        },
      }),
  }),
})
