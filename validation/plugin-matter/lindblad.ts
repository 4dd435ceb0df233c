// The tutorial's plugin as version 0.1.0 printed it. It must keep working, so it never changes.
import { boxOf, Complex, chargedSystem, definePlugin, kernel, Timetable, type UniformDrive } from 'psilux/plugin'

/** The most steps in one call of the kernel. */
const BATCH = 256

export const lindblad = definePlugin({
  name: 'lindblad',
  provides: [chargedSystem],
  options: ({ axis, quantity, z }) => ({
    energy: quantity('energy', 'positive'),
    dipole: quantity('dipole moment', 'positive'),
    along: axis().prefault('z'),
    relaxation: quantity('rate', 'non-negative').default(0),
    dephasing: quantity('rate', 'non-negative').default(0),
    excited: z.number().min(0).max(1).default(0),
    step: quantity('time', 'positive').optional(),
  }),

  setup(context, { energy, dipole, along, relaxation, dephasing, excited, step }) {
    const { engine, store, units } = context
    const omega = energy / units.hbar
    const anglePerPotential = (2 * dipole) / units.hbar

    // The state: the Bloch vector, the A to which it has been turned, and the coupler's A at the present time.
    const box = boxOf(1, 1, 1)
    const [u, v, w, frame, potential] = ['u', 'v', 'w', 'frame', 'A'].map((name) => store.array(name, box))
    u.fill(() => 2 * Math.sqrt(excited * (1 - excited)))
    w.fill(() => 2 * excited - 1)
    // A coupler writes these two anew before each step, so they are not state.
    const [stepPotential, dipoleChange] = [engine.array(box), engine.array(box)]

    const drives: UniformDrive[] = []
    const drivenAt = (time: number): number => drives.reduce((sum, drive) => sum + drive.potential(time), 0)

    let advance: (steps: number) => void
    const clock = context.clock({
      step() {
        const rates = [omega, relaxation, dephasing, ...drives.map(({ fastest = 0 }) => fastest)]
        return { given: step, preferred: 0.05 / Math.max(...rates) }
      },
      batch: BATCH,
      advance: (steps) => advance(steps),
    })

    context.prepare(() => {
      const timetable = new Timetable(engine, clock, BATCH)
      const felt = stepPotential.plus(timetable.at(0.5).signal(drivenAt))
      const turned = new Complex(v, w).times(Complex.phase(felt.minus(frame).times(anglePerPotential)))
      const coherence = new Complex(u, turned.re)
        .times(Complex.phase(omega * clock.step))
        .times(Math.exp(-(relaxation / 2 + dephasing) * clock.step))
      const kept = Math.exp(-relaxation * clock.step)
      const program = engine.program([
        kernel(box, [
          u.set(coherence.re),
          v.set(coherence.im),
          w.set(turned.im.times(kept).plus(kept - 1)),
          frame.set(felt),
          dipoleChange.add(coherence.re.minus(u).times(dipole)),
        ]),
      ])
      advance = (steps) => {
        timetable.load(steps)
        program.run(steps)
      }
    })

    /** The upper level's population. The state still lacks the turn from mid-step to now, which is made in a copy. */
    function population(): number {
      const [nowV, nowW, then, now] = [v, w, frame, potential].map((view) => view.read()[0])
      const angle = anglePerPotential * (now + drivenAt(clock.time) - then)
      return (1 + nowW * Math.cos(angle) + nowV * Math.sin(angle)) / 2
    }

    return {
      clock,
      directions: [along],
      addDrive: (drive: UniformDrive) => void (drive.direction === along && drives.push(drive)),
      openPort: () => ({
        links: [{ direction: along, box, potential, stepPotential, dipoleChange }],
        largestDipole: dipole,
      }),
      read: { population, energy: () => energy * population(), dipole: () => dipole * u.read()[0] },
    }
  },

  measurables: (define) => ({
    population: define({ name: 'population', dimension: 'dimensionless', bind: ({ read }) => read.population }),
    energy: define({ name: 'energy', dimension: 'energy', bind: ({ read }) => read.energy }),
    dipole: define({ name: 'dipole', dimension: 'dipole moment', bind: ({ read }) => read.dipole }),
  }),
})
