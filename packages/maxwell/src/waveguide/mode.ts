import type { AxisName, GridData } from '@psilux/core'

/** A wave exp(iβz − iωt − γt/2) along a guide. All numbers are in the simulation's units. */
export interface WaveguideMode {
  /** β */
  readonly beta: number
  /** ω */
  readonly angularFrequency: number
  /** cβ/ω */
  readonly effectiveIndex: number
  /** γ, the rate at which its energy is absorbed or leaks away; 0 if none can be told. */
  readonly decayRate: number
  /**
   * A component on the cross-section, outside the absorbers, on that component's own points. The largest value of E is 1.
   * Without loss, the components across the guide are real and those along it imaginary. Default part: `real`.
   */
  profile(component: `${'E' | 'H'}${AxisName}`, part?: 'real' | 'imaginary' | 'modulus'): GridData
}
