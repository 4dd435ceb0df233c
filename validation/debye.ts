import { complex, definePart, type MediumResponse, mediumResponseContract, type Part } from 'psilux/plugin'

/** Debye's relaxation, written as a user would. */
export const debye: (options: { strength: number; time: number }) => Part<MediumResponse> = definePart({
  name: 'debye',
  fills: mediumResponseContract,
  options: ({ z, quantity }) => ({ strength: z.number().positive(), time: quantity('time', 'positive') }),
  create: ({ strength, time }) => ({
    name: 'debye',
    state: { P: { dimension: 'electric field' } },
    equations({ field, state: { P } }) {
      const rate = field.times(strength).minus(P).over(time)
      return { rates: { P: rate }, current: rate, polarisation: P, energy: P.times(P).over(2 * strength) }
    },
    susceptibility: (omega) => complex.over([strength, 0], [1, -omega * time]),
  }),
})
