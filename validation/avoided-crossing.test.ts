import { runStudy } from 'psilux'
import avoidedCrossing from '../examples/avoided-crossing.ts'
import { validate } from './case.ts'

validate(
  {
    source: 'Kozicki 2023',
    name: 'The example avoided-crossing',
    erratum: 'The printed packet moves away from the crossing; its momentum must be +k₀.',
  },
  async (check) => {
    for (const [parameters, expected] of [
      [{ momentum: 15 }, [0.6768, 0.3232, 0, 0]],
      [{ momentum: 8.5, width: 0.8, start: -4.15, duration: 4000 }, [0.908, 0.0596, 0.0047, 0.0278]],
    ]) {
      const { transmitted, reflected } = (await runStudy(avoidedCrossing, { parameters })).results
      const names = ['transmitted', 'reflected'].flatMap((way) => [`${way}, lower`, `${way}, upper`])
      for (const [n, value] of [...transmitted, ...reflected].entries())
        check(`${names[n]}, at momentum ${parameters.momentum}`, value, 'computed', {
          reference: expected[n],
          absolute: 5e-4,
        })
    }
  },
)
