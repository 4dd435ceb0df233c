/**
 * A classical charge on a spring along z, H = (p − qA)²/2m + mω²z²/2. A step holds A at its value in mid-step, and turns
 * (mωz, p − qA) exactly. That is of second order, and stable at any step.
 */
import type { Measurable, Plugin, Quantity, Time } from 'psilux'
import {
  boxOf,
  type ChargedSystem,
  Complex,
  chargedSystem,
  definePlugin,
  kernel,
  type UniformDrive,
} from 'psilux/plugin'

/** The options of {@link myName}. */
export interface MyNameOptions {
  /** ω, such as `'2 rad/fs'`. */
  readonly angularFrequency: Quantity
  /** Where it starts, at rest. Default: 0. */
  readonly displacement?: Quantity
  /** The time step. Default: about a hundredth of a period. */
  readonly step?: Time
}

/** The plugin, with what can be measured of it. */
export interface MyName extends Plugin<ChargedSystem> {
  readonly position: Measurable<number>
  readonly energy: Measurable<number>
}

/** An electron that is bound harmonically. It takes `drive()` and `coupler()`. */
export const myName: (options: MyNameOptions) => MyName = definePlugin({
  name: 'myName',
  provides: [chargedSystem],
  options: ({ quantity }) => ({
    angularFrequency: quantity('angular frequency', 'positive'),
    displacement: quantity('length').default(0),
    step: quantity('time', 'positive').optional(),
  }),
  setup(context, { angularFrequency: omega, displacement, step }) {
    const { engine, store, units } = context
    const [mass, charge] = [units.electronMass, -units.elementaryCharge]
    const box = boxOf(1, 1, 1)
    // What lasts from step to step comes from the store. Rollback and checkpoints then need no code.
    const [z, p, potential] = ['z', 'p', 'A'].map((name) => store.array(name, box))
    const [stepPotential, dipoleChange, driven] = [engine.array(box), engine.array(box), engine.scalar()]
    z.fill(() => displacement)

    const drives: UniformDrive[] = []
    const drivenAt = (time: number): number => drives.reduce((sum, drive) => sum + drive.potential(time), 0)
    let program = engine.program([])
    const clock = context.clock({
      step: () => ({ given: step, preferred: 0.05 / Math.max(omega, ...drives.map(({ fastest = 0 }) => fastest)) }),
      advance() {
        driven.data[0] = drivenAt(clock.time + clock.step / 2)
        program.run()
      },
    })
    context.prepare(() => {
      const shift = stepPotential.plus(driven).times(charge)
      const turned = new Complex(z.times(mass * omega), p.minus(shift)).times(Complex.phase(-omega * clock.step))
      const moved = turned.re.over(mass * omega)
      program = engine.program([
        kernel(box, [z.set(moved), p.set(turned.im.plus(shift)), dipoleChange.add(moved.minus(z).times(charge))]),
      ])
    })

    return {
      clock,
      directions: [2],
      addDrive: (drive: UniformDrive) => void (drive.direction === 2 && drives.push(drive)),
      openPort: () => ({
        links: [{ direction: 2, box, potential, stepPotential, dipoleChange }],
        largestDipole: Math.abs(charge) * Math.sqrt(units.hbar / (mass * omega)),
      }),
      position: () => z.read()[0],
      energy() {
        const momentum = p.read()[0] - charge * (potential.read()[0] + drivenAt(clock.time))
        return (momentum ** 2 + (mass * omega * z.read()[0]) ** 2) / (2 * mass)
      },
    }
  },
  measurables: (define) => ({
    position: define({ name: 'position', dimension: 'length', bind: (system) => system.position }),
    energy: define({ name: 'energy', dimension: 'energy', bind: (system) => system.energy }),
  }),
})
