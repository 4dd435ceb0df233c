export { type Extent, extent, type Ranges, range } from '@psilux/core'
