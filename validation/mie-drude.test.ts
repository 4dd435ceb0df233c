import { validate } from './case.ts'
import { scatter, worst } from './sphere.ts'

validate(
  {
    source: 'Xie et al. 2021',
    name: 'Drude sphere of radius 20 nm',
    erratum: 'The Drude frequencies are in rad/s, not Hz.',
  },
  async (check) => {
    const gold = { epsilon: 9.5, drude: { plasma: '1.36e16 rad/s', damping: '1.048e15 rad/s' } }
    const runs = []
    for (const spacing of [4, 2.5, 1]) runs.push(await scatter(20, spacing, gold, 'lorenz', 0.5))
    const [scattered, absorbed] = [
      runs.map((run) => run.scattered / 0.009221 - 1),
      runs.map((run) => run.absorbed / 0.2588 - 1),
    ]
    check('error of Q_sca at 2.5 nm', scattered[1], 'exact', { reference: 0, absolute: 0.15 })
    check('error of Q_abs at 2.5 nm', absorbed[1], 'exact', { reference: 0, absolute: 0.35 })
    check(
      'worst error of the RCS at 2.5 nm (dB)',
      worst(runs[1].e, [-43.2, -44.47, -49.34, null, -49.03, -44.36, -43.13]),
      'exact',
      { below: 1 },
    )
    check('error of Q_abs at 2.5 nm over that at 4 nm', Math.abs(absorbed[1] / absorbed[0]), 'exact', { below: 1 })
    check('error of Q_abs at 1 nm over that at 2.5 nm', Math.abs(absorbed[2] / absorbed[1]), 'exact', { below: 1 })
    check('error of Q_sca at 1 nm', scattered[2], 'exact', { reference: 0, absolute: 0.05 })
    check('error of Q_abs at 1 nm', absorbed[2], 'exact', { reference: 0, absolute: 0.1 })
  },
)
