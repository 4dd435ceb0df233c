import { PsiluxError } from 'psilux'
import { expect } from 'vitest'
import { validate } from '../case.ts'
import { FEATURES, MATTER } from './features.ts'
import { page } from './page.ts'
import { composeSheet } from './sheet.ts'

const TOLERANCE = 0.02
const AXES = Object.keys(FEATURES)
const PLAINEST = Object.fromEntries(AXES.map((axis) => [axis, Object.keys(FEATURES[axis])[0]]))

const product = (axes) =>
  axes.reduce(
    (all, axis) => all.flatMap((choice) => Object.keys(FEATURES[axis]).map((name) => ({ ...choice, [axis]: name }))),
    [{}],
  )
const keyOf = (choice) => AXES.map((axis) => choice[axis] ?? '').join()
const twos = AXES.flatMap((first, n) => AXES.slice(n + 1).map((second) => [first, second]))
const pairsIn = (choice) => twos.map(([first, second]) => ({ [first]: choice[first], [second]: choice[second] }))

/** Why a choice is refused, or undefined if it composes. Any other error fails the test. */
const refusals = new Map()
async function refusalOf(choice, use = async () => {}) {
  if (MATTER[choice.matter].stepsItself && choice.propagator !== PLAINEST.propagator)
    return 'This matter has a scheme of its own for its steps.'
  const sheet = await composeSheet(choice).catch((error) => {
    if (!(error instanceof PsiluxError && error.isBadInput)) throw new Error(keyOf(choice), { cause: error })
    return error.problem.replace(/^The propagator \(.*?\)(?= [a-z])/, 'The propagator')
  })
  if (typeof sheet === 'string') return sheet
  await using running = sheet
  await use(running)
  return undefined
}

validate({ source: 'Combinations', name: 'A ringing sheet, from every pair of features' }, async (check) => {
  const everyBase = product(['matter', 'propagator', 'field', 'coupler']).map((choice) => ({ ...PLAINEST, ...choice }))
  const accepted = []
  for (const choice of everyBase) if (!(await refusalOf(choice))) accepted.push(choice)

  const errors = new Map()
  const waiting = new Map()
  for (const pair of twos.flatMap(product)) {
    const isAccepted = accepted.some((choice) => Object.keys(pair).every((axis) => choice[axis] === pair[axis]))
    const refusal = isAccepted ? undefined : await refusalOf({ ...PLAINEST, ...pair })
    if (refusal) refusals.set(keyOf(pair), refusal)
    else waiting.set(keyOf(pair), pair)
  }

  // Each run takes the first pair that is waiting, with whatever else covers the most.
  const candidates = accepted.flatMap((choice) =>
    product(['absorber', 'atoms']).map((more) => ({ ...choice, ...more })),
  )
  for (const [key, pair] of waiting) {
    const gain = (choice) => pairsIn(choice).filter((one) => waiting.has(keyOf(one))).length
    const fitting = candidates
      .filter((choice) => Object.keys(pair).every((axis) => choice[axis] === pair[axis]))
      .filter((choice) => pairsIn(choice).every((one) => !refusals.has(keyOf(one))))
      .toSorted((a, b) => gain(b) - gain(a))
    for (const choice of fitting) {
      const refusal = await refusalOf(choice, async (sheet) => {
        errors.set(keyOf(choice), await sheet.error().catch((error) => error.message))
      })
      if (refusal) continue
      for (const one of pairsIn(choice)) waiting.delete(keyOf(one))
      break
    }
    expect(waiting.has(key), `${key} was never run`).toBe(false)
  }

  expect([...errors].filter(([, error]) => !(error < TOLERANCE))).toEqual([])
  check(`The largest error in ${errors.size} runs`, Math.max(...errors.values()), 'exact', { below: TOLERANCE })
  await expect(page((pair) => refusals.get(keyOf(pair)), TOLERANCE)).toMatchFileSnapshot('../../docs/combinations.md')
})
