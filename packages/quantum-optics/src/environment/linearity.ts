/** A Green's tensor is that of a structure which is linear, passive and at rest. */
import { type CurrentSource, DIRECTIONS, type FieldSystem, refuse, type Units } from '@psilux/core'

/** The frequencies in the band at which a medium's loss is looked at. */
const LOOKS = 2000

/** Im χ of each of a field's media throughout a band. */
function lossesOf(field: FieldSystem, [low, high]: readonly number[]): { name: string; omega: number; loss: number }[] {
  return (field.contents?.().responses ?? []).flatMap(({ response }) =>
    Array.from({ length: LOOKS + 1 }, (_, n) => low + ((high - low) * n) / LOOKS).flatMap((omega) =>
      DIRECTIONS.map((d) => ({ name: response.name, omega, loss: response.susceptibility(omega, d)[1] })),
    ),
  )
}

/** Whether only a trial can tell that a field is linear, and what it absorbs. */
export const isUnknown = (field: FieldSystem): boolean => field.contents?.().hasMatter ?? true

/** Whether anything but the absorbers may take energy within a band. */
export const mayAbsorb = (field: FieldSystem, band: readonly number[]): boolean =>
  isUnknown(field) || lossesOf(field, band).some(({ loss }) => loss > 0)

/** Refuses what the field itself knows to be nonlinear, active or driven by more than `own`. */
export function requirePassive(field: FieldSystem, own: CurrentSource, band: readonly number[], units: Units): void {
  const { responses = [], sources = [] } = field.contents?.() ?? {}
  const nonlinear = responses.find(({ isLinear }) => !isLinear)
  if (nonlinear)
    refuse(
      `The medium "${nonlinear.response.name}" is nonlinear or changes in time, so the structure has no Green's tensor.`,
      'Give its linear part alone, or couple the emitters to the field with coupler().',
      'unsupported',
    )
  const active = lossesOf(field, band).find(({ loss }) => loss < -1e-12)
  if (active)
    refuse(
      `The medium "${active.name}" amplifies at ${units.format(active.omega, 'angular frequency')}. Gain adds noise that the Green's tensor does not tell.`,
      'Leave the gain out, or couple the emitters to the field with coupler().',
      'unsupported',
    )
  if (sources.some((source) => source !== own))
    refuse(
      'The structure holds a source, so it is not at rest.',
      'Move the source from "structure" to "drives".',
      'unsupported',
    )
}
