import type { DefineMeasurable, MatterSystem, PluginContext } from '@psilux/core'
import type { ComplexView, Expr, Operand } from '@psilux/kernels'
import type { Meters } from '../evolution/account.ts'
import { flow } from './observables/currents.ts'
import { energies, energy, integral, mean, mechanically } from './observables/expectations.ts'
import { gridFlows } from './observables/flows.ts'
import { type WaveMeasurables, waveMeasurables } from './observables/measurables.ts'
import { checkSettings, type OrbitalSettings } from './options.ts'
import type { OrbitalSpace } from './orbital-space.ts'
import { type SpinMeasurables, spinMeasurables } from './spin/measurables.ts'
import type { EdgePotential } from './terms/term.ts'
import { WaveSystem } from './wave-system.ts'

/**
 * A block of orbitals that evolves on a grid. Its methods serve from `prepare` on. Those that measure build a function,
 * and add up the orbitals by their occupations.
 */
export interface OrbitalSystem extends MatterSystem {
  /** Where the orbitals live. */
  readonly space: OrbitalSpace
  /** The block itself, which only `state()` brings to the clock's time. */
  readonly psi: ComplexView
  /** The uniform drives' vector potential along a direction, whatever the gauge. */
  drivePotential(direction: number, time: number): number
  /** A bound on the size of that vector over all times, once every plugin is set up. Infinity under a feedback law. */
  peakPotential(): number
  /** Whether nothing outside gives or takes energy: no field, absorber or mask, and no drive but a constant A. */
  isClosed(): boolean
  /** For a plugin to assign, if its energy counts classical charges: Σ qv of those, on which drives work too. */
  classicalCurrent?(direction: number): number
  /** The vector potential of steps or of measurements, with a time of its own. */
  vectorPotential(purpose: 'steps' | 'measurements'): EdgePotential
  /** ∫ weight |ψ|² */
  mean(weight: Operand): () => number
  /** (i/ħ)⟨[H, x]⟩ along a direction, with the share of each term that joins nodes. */
  velocity(direction: number): () => number
  /** The energy in parts: `kinetic`, `external`, and those that terms name. */
  energies(): () => Readonly<Record<string, number>>
  /** Has the terms build their operators for measurements, calls `build`, and refreshes them before each call of its result. */
  measuring<Value>(build: () => () => Value): () => Value
}

class GridOrbitals extends WaveSystem implements OrbitalSystem {
  declare classicalCurrent?: (direction: number) => number

  meters(mask: Expr | undefined): Meters {
    const { model, settings } = this
    return {
      energy: () => energy(this, true),
      norm: () => mean(this, 1),
      flows: gridFlows(this, mask, this.classicalCurrent),
      isDriven: model.measuredTerms.filter(({ lacks }) => lacks.static).length > settings.drivenPotential.length,
    }
  }

  drivePotential(direction: number, time: number): number {
    return this.model.drives.total('potential', direction, time)
  }

  isClosed(): boolean {
    const { hamiltonian, isMasked } = this.evolution
    const { hermitian, uncoupled } = hamiltonian.lacks
    const isDriven =
      this.spans.length > 0 || this.source !== undefined || this.drives.some(({ fastest }) => fastest !== 0)
    return !(hermitian || uncoupled || isMasked || isDriven)
  }

  peakPotential(): number {
    return Math.hypot(...this.directions.map((direction) => this.model.drives.peak('potential', direction, Infinity)))
  }

  vectorPotential(purpose: 'steps' | 'measurements'): EdgePotential {
    return this.model.field(purpose === 'steps' ? 'stepPotential' : 'potential', true)
  }

  mean(weight: Operand): () => number {
    return mean(this, weight)
  }

  velocity(direction: number): () => number {
    const { model, psi } = this
    const { before, value } = flow(this, this.space.axis(direction))
    const parts = [
      integral(this, value, before),
      ...model.measuredTerms.flatMap((term) => term.velocity?.(psi, direction) ?? []),
    ]
    return () => {
      model.mechanical.setTime(this.clock.time)
      return parts.reduce((sum, part) => sum + part(), 0)
    }
  }

  energies(): () => Readonly<Record<string, number>> {
    return energies(this)
  }

  measuring<Value>(build: () => () => Value): () => Value {
    const refresh = mechanically(this, () => undefined)
    const measure = build()
    return () => {
      refresh()
      return measure()
    }
  }
}

/**
 * Builds orbitals on a grid, with their state and clock, as the service of a plugin that provides `matterSystem`. The
 * plugin may assign members of its own to the result.
 */
export function orbitalSystem(context: PluginContext, given: OrbitalSettings): OrbitalSystem {
  const settings = checkSettings(given, context.units)
  const { grid, kinetic, propagator } = settings
  context.describe(() => ({ grid: String(grid), kinetic: kinetic.summary, propagator: propagator.summary }))
  return new GridOrbitals(settings, context)
}

/** All that `schrodinger()` can measure, for a plugin whose service came from {@link orbitalSystem}. */
export function orbitalMeasurables(define: DefineMeasurable<OrbitalSystem>): WaveMeasurables & SpinMeasurables {
  const onGrid = define as DefineMeasurable<GridOrbitals>
  return { ...waveMeasurables(onGrid), ...spinMeasurables(onGrid) }
}
