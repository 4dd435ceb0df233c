/**
 * An additive Runge–Kutta pair of order 4 for ψ′ = −i(S + R(t))ψ, with a constant S. Its rows start with the second stage,
 * and end left of the diagonal.
 *
 * The usual pairs, such as those of Kennedy and Carpenter (2019), are made for diffusion. A wave of momentum k has the
 * energy k²/2 in S and Ak + A²/2 in R, both undamped, and those pairs amplify it at any useful step. This one was found by
 * least squares. Under the conditions of order 4 for such linear equations, it minimises the terms of order 5 and the
 * error of a stiff level that is driven slowly, while it damps every k up to a limit on A²Δt. The tests beside this file
 * check the order and that limit.
 *
 * The last stage is the result, so stiff levels follow the light. The first two implicit columns are in proportion, so S
 * is never applied, only solved for.
 */

/** γ, the diagonal of the implicit rows. */
export const DIAGONAL = 0.21391369933763665

export const IMPLICIT: readonly (readonly number[])[] = [
  [0.21497282920386687],
  [-0.00012950149469192476, -0.0001288634656849213],
  [0.26432257203611936, 0.2630203054594593, 0.17735515032208157],
  [0.014837144599826232, 0.014764044836319145, 0.11506346595653905, -0.04887304096343957],
  [0.07848046967181124, 0.0780938114617806, 0.30766375523554734, -0.052989246191427565, -0.34191150594252206],
  [
    0.14387871518956052, 0.1431698523768207, -0.21889481225745078, 0.004140903993865497, 0.3547367411317922,
    0.195011124701442,
  ],
  [
    0.041074122300090436, 0.04087175798354715, -0.0031606122878045637, -0.1999156625945241, -0.19468942144016302,
    0.7381363346236367, 0.3637697820775806,
  ],
]

export const EXPLICIT: readonly (readonly number[])[] = [
  [0.42888652854150355],
  [-0.19297216894151892, 0.4066275033187787],
  [-0.6726862838423334, 1.2757186109586691, 0.3155794000389611],
  [0.03763637076885551, 0.2441448545547498, 0.03406695884960192, -0.006142870406325748],
  [-0.10748644075759012, 0.18682552643280287, -0.23527471248958065, -0.08735571944705581, 0.5265423298342499],
  [
    0.08398014057847691, 0.4163054843309654, 0.33833191694438414, 0.13354257242650933, -0.12346346348486681,
    -0.012740426321802287,
  ],
  [
    0.10647530916653603, 0.23479452700610123, 0.0023409352375145347, 0.048282747520202215, 0.24524004210989941,
    0.044953551464070624, 0.3179128874956759,
  ],
]

/** The largest stable A²Δt/2: for any S, and for one that is a product of two particles' factors. */
export const STABLE_DRIFT = { plain: 0.2, product: 0.02 } as const
