/**
 * The compact scheme for a guide that does not change along z (Kuang et al. 2022). Ex, Ey and Hz go as sin βz and the rest
 * as cos βz, which leaves six real fields on the Yee lattice of the cross-section, with ±β in place of ∂/∂z:
 *
 *     ε ∂Ex/∂t = ∂Hz/∂y + βHy      μ ∂Hx/∂t = βEy − ∂Ez/∂y      and so on.
 *
 * It is of fourth order in space and, with five symplectic stages, in time. On square cells it is then stable for
 * cΔt/Δ ≤ 1.5016/√(49/18 + (βΔ/2)²); at second order in both, for cΔt/Δ ≤ 1/√(2 + (βΔ/2)²).
 */
import {
  AXIS_NAMES,
  type AxisName,
  DIRECTIONS,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Plugin,
  type PluginContext,
  type Quantity,
  refuse,
  type Token,
  token,
} from '@psilux/core'
import type { Guide } from '../lattice/differences.ts'
import { integratorSchema } from '../lattice/integrators.ts'
import { FEATURES } from '../media/medium.ts'
import { type FieldComponent, type FieldMeasurables, fieldMeasurables } from '../monitors/readings.ts'
import { type FieldSolverOptions, fieldSolverOptions } from '../solvers/field-solver.ts'
import { type YeeSettings, YeeSolver } from '../solvers/yee/yee-solver.ts'

/** The options of {@link waveguide}. The grid is the cross-section, with one axis or two. */
export interface WaveguideOptions extends FieldSolverOptions {
  /** The propagation constant β, such as `'6 rad/um'`. */
  readonly beta: Quantity
  /** The direction of the guide. Default: the last axis that the grid lacks. */
  readonly along?: AxisName
  /** The order of the differences in space. Default: 4, or 2 if a medium is a perfect conductor. */
  readonly order?: 2 | 4
  /** `leapfrog` is second order in time. `symplectic` is a deprecated name of the default, `fourth-order`. */
  readonly integrator?: 'fourth-order' | 'leapfrog' | 'symplectic'
}

/** The waveguide solver as a plugin, with what can be measured of it. */
export interface Waveguide extends Plugin<FieldSystem>, FieldMeasurables<FieldComponent> {}

/** The largest cβΔt that the solver picks. Frequencies are then right to 10⁻⁵ and 10⁻³, however coarse the grid may be. */
const LONGEST_TURN = { 'fourth-order': 0.6, leapfrog: 0.15 }

export class WaveguideSolver extends YeeSolver {
  readonly guide: Guide
  private readonly c: number

  constructor(settings: YeeSettings & { readonly guide: Guide }, longestTurn: number, context: PluginContext) {
    const { guide } = settings
    const { units } = context
    super({ ...settings, longestStep: longestTurn / (units.c * guide.waveNumber) }, context)
    this.guide = guide
    this.c = units.c
    const nonlinear = this.media.materials.findIndex(FEATURES.nonlinearity)
    if (nonlinear >= 0) {
      const remedy = 'Use yee() on a grid along it.'
      refuse(
        `Medium ${nonlinear} is nonlinear, and a nonlinear guide mixes propagation constants.`,
        remedy,
        'unsupported',
      )
    }
    context.describe(() => ({
      guide: `along ${AXIS_NAMES[guide.direction]}, β = ${units.format(guide.waveNumber, 'rad/m')}`,
    }))
  }

  override openPort(): never {
    return refuse(
      'Matter in a cross-section cannot follow the wave along the guide.',
      'Couple it to yee() on a grid along the guide.',
      'unsupported',
    )
  }

  override plainMedium(): never {
    return refuse(
      'Plane waves, beams and far fields are made for fields that do not vary along the guide.',
      'Use current() and flux(), or yee().',
      'unsupported',
    )
  }

  /** The grid need resolve only the part of a wave vector that lies across the guide. */
  override highestIndex(angularFrequency: number): number {
    const along = angularFrequency > 0 ? (this.c * this.guide.waveNumber) / angularFrequency : 0
    return Math.sqrt(Math.max(0, super.highestIndex(angularFrequency) ** 2 - along ** 2))
  }
}

export const waveguideSolver: Token<WaveguideSolver> = token('waveguide', 'waveguide()')

/** The plugin, with the largest cβΔt that it picks. */
export const defineWaveguide = (longestTurn?: number): ((options: WaveguideOptions) => Waveguide) =>
  definePlugin({
    name: 'waveguide',
    stateVersion: 3,
    provides: [fieldSystem, waveguideSolver],
    options: (kit) => ({
      ...fieldSolverOptions(kit),
      beta: kit.quantity('rad/m', 'non-negative'),
      along: kit.axis().optional(),
      order: kit.z.literal([2, 4]).optional(),
      integrator: integratorSchema(kit).default('fourth-order'),
    }),
    setup(context, { beta, along, order, ...settings }) {
      const { grid, media } = settings
      const direction = along ?? DIRECTIONS.findLast((d) => !grid.axis(d))
      if (direction === undefined || grid.axis(direction))
        refuse('The grid has an axis along the guide.', 'Give the cross-section alone, with one axis or two.')
      const usual = media.some(FEATURES['perfect conductivity']) ? 2 : 4
      return new WaveguideSolver(
        { ...settings, order: order ?? usual, guide: { direction, waveNumber: beta } },
        longestTurn ?? LONGEST_TURN[settings.integrator],
        context,
      )
    },
    measurables: (define) => fieldMeasurables(define),
  })

/** Solves Maxwell's equations in time on the cross-section of a guide, for one propagation constant. */
export const waveguide: (options: WaveguideOptions) => Waveguide = defineWaveguide()
