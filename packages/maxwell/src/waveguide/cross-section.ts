import {
  type ComposeOptions,
  compose,
  definePlugin,
  type Plugin,
  parseOptions,
  type Quantity,
  refuse,
  type Simulation,
  type UnitSystem,
  Units,
} from '@psilux/core'
import { Kicks } from './kicks.ts'
import { Layout } from './layout.ts'
import type { WaveguideMode } from './mode.ts'
import { type Parts, Search } from './search.ts'
import { defineWaveguide, type WaveguideOptions, waveguideSolver } from './waveguide.ts'

/** A cross-section as {@link waveguide} takes it, and which of its modes to find. */
export interface ModeSearchOptions extends Omit<WaveguideOptions, 'beta' | 'integrator' | 'precision'> {
  /** The unit system of all bare numbers. */
  readonly units: UnitSystem
  /** How many of the lowest modes to find; each of a degenerate set counts. Default: 1. */
  readonly count?: number
  /** In place of `count`: two angular frequencies, between which to find all modes. Media with poles need it. */
  readonly band?: readonly [low: Quantity, high: Quantity]
  /** Layers along the walls, such as `[cpml()]`. Default: none. */
  readonly absorbers?: readonly Plugin[]
  /** What composes each simulation. In a study, pass the study's own. Default: `compose`. */
  readonly compose?: (options: ComposeOptions) => Promise<Simulation>
}

const MOST_MODES = 50
/** The largest cβΔt. The step's error is taken out of the modes, so it can be long. */
const LONGEST_TURN = 2

/** The modes at one propagation constant, by rising frequency. */
export async function searchModes(options: ModeSearchOptions, beta: Quantity): Promise<WaveguideMode[]> {
  const { units, count, band, absorbers, compose: composer, ...section } = options
  const { precision, integrator } = section as WaveguideOptions
  const checked = parseOptions(
    ({ z, quantity, callback }) => {
      const edge = quantity('angular frequency', 'non-negative')
      return {
        count: z.int().min(1).max(MOST_MODES).optional(),
        band: z
          .tuple([edge, edge])
          .readonly()
          .refine(([low, high]) => low < high, 'Give the lower end first')
          .optional(),
        absorbers: z.array(z.custom<Plugin>()).readonly().default([]),
        compose: callback<typeof compose>().optional(),
        precision: z.never('Modes are always found in double precision').optional(),
        integrator: z.never('Modes are always found with the fourth-order integrator').optional(),
      }
    },
    { count, band, absorbers, compose: composer, precision, integrator },
    new Units(units),
  )
  if (count !== undefined && band) refuse('Both "count" and "band" are given.', 'Leave one of them out.')
  let parts: Parts | undefined
  const kicker = definePlugin({
    name: 'mode search',
    requires: { on: waveguideSolver },
    options: () => ({}),
    setup(context, { on: solver }) {
      if (solver.bloch)
        refuse(
          'Modes between Bloch walls are not searched for.',
          'Use periodic walls, or waveguide() with resonances().',
          'unsupported',
        )
      const kicks = new Kicks(solver, context)
      solver.addCurrent(kicks)
      context.prepare(() => {
        parts = { solver, context, kicks, layout: new Layout(solver, context) }
      })
    },
    measurables: (define) => ({
      snapshot: define({
        name: 'snapshot',
        dimension: 'electric field',
        bind: () => () => (parts as Parts).layout.snapshot(),
      }),
    }),
  })()
  const guide = defineWaveguide(LONGEST_TURN)({ ...section, beta })
  // The search overwrites the fields between its runs, so no balance holds.
  const plugins = [guide, kicker, ...checked.absorbers]
  const sim = await (checked.compose ?? compose)({ units, plugins, ledger: 'off' })
  try {
    const search = new Search(sim, kicker.snapshot, parts as Parts)
    return await (checked.band ? search.between(...checked.band) : search.lowest(checked.count ?? 1))
  } finally {
    await sim.dispose()
  }
}
