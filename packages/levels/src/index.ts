export type { DrivenMatrix, LevelMatrix } from './matrices.ts'
export type { NLevelMeasurables } from './measurables.ts'
export { type InitialLevels, type NLevel, type NLevelOptions, nLevel } from './n-level.ts'
