export { type Coupler, type CouplerOptions, coupler, type SelfField } from './coupler.ts'
export { type Geometry, type PlacementOptions, point, type SheetOptions, sheet, tube, volume } from './geometry.ts'
export type { Exchange } from './predictor-corrector.ts'
