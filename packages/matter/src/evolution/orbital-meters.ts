/** Numbers that add up over the orbitals of a block, and so can be had atom by atom in an ensemble. */
import type { Meter } from '@psilux/core'

/** Σ f × value. `take` measures the state, and returns what gives each orbital's value. */
export function overOrbitals(occupations: readonly number[], take: () => (orbital: number) => number): Meter<number> {
  const parts = (): number[] => {
    const valueIn = take()
    return occupations.map((count, orbital) => count * valueIn(orbital))
  }
  return Object.assign(() => parts().reduce((a, b) => a + b), { byAtom: () => parts })
}

/** A meter that does something before each measurement. */
export function preceded<Measured>(meter: Meter<Measured>, before: () => void): Meter<Measured> {
  const after =
    <Value>(measure: () => Value) =>
    (): Value => {
      before()
      return measure()
    }
  const { byAtom } = meter
  return Object.assign(after(meter), { byAtom: byAtom && (() => after(byAtom())) })
}

/** The sum of two meters. */
export function added(a: Meter<number>, b: Meter<number>): Meter<number> {
  const [first, second] = [a.byAtom, b.byAtom]
  const byAtom =
    first &&
    second &&
    (() => {
      const [one, other] = [first(), second()]
      return () => {
        const more = other()
        return Array.from(one(), (part, atom) => part + more[atom])
      }
    })
  return Object.assign(() => a() + b(), { byAtom })
}

/** An energy, with that of any shifted levels. `update` brings the state that those are measured in to the present. */
export function withShifts(
  energy: Meter<number>,
  shiftEnergies: (() => ArrayLike<number>) | undefined,
  occupations: readonly number[],
  update: () => void,
): Meter<number> {
  if (!shiftEnergies) return energy
  const ofShifts = overOrbitals(occupations, () => {
    update()
    const energies = shiftEnergies()
    return (orbital) => energies[orbital]
  })
  return added(energy, ofShifts)
}
