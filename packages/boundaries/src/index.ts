export { type CpmlOptions, cpml } from './cpml.ts'
