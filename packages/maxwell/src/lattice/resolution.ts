import { checkResolution, type FieldSystem, type PluginContext, type Waveform } from '@psilux/core'

export { checkResolution }

/** Checks the resolution at the middle of each waveform's band, where it is known. */
export function checkWaveforms(
  field: FieldSystem,
  waveforms: readonly Waveform[],
  what: string,
  context: PluginContext,
): void {
  checkResolution(field, Math.max(...waveforms.map(({ band = [0, 0] }) => (band[0] + band[1]) / 2)), what, context)
}
