import { brief, type ComplexNumber, type Position, refuse } from '@psilux/core'
import { Complex, type ComplexView, expr, kernel, type Program, sizeOf, type View } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { PhotoelectronSpectrum } from '@psilux/photoelectrons'
import { transformer } from '../extractors/passive-mask.ts'
import { ElectronCounter } from '../photoelectrons/electron-counter.ts'
import type { Emitter } from '../photoelectrons/emitter.ts'
import type { Extraction } from '../photoelectrons/extractor.ts'
import { reviewWrapping } from '../photoelectrons/outer-box.ts'
import { CLOSING, type DualSettings, DualWave } from './dual-wave.ts'

/** The share of the electrons that the scattered wave may have on the edge of the small grid. */
const SPILL = 1e-8

/** All options once checked. */
export interface RunSettings extends DualSettings {
  readonly radius?: number
  readonly width?: number
  readonly maxEnergy?: number
  readonly points?: number
  readonly wavefunction?: (position: Position) => number | ComplexNumber
  readonly energies: readonly number[]
}

/** A user's function on the large box, normalised. */
function packetOf(
  emitter: Emitter,
  { box }: DualWave,
  wavefunction: NonNullable<RunSettings['wavefunction']>,
): Complex {
  const { grid } = emitter.matter
  if (sizeOf(emitter.block()) > sizeOf(emitter.nodes))
    refuse('A "wavefunction" stands for one orbital without spin.', 'Leave it out, or start the system from one.')
  const packet = emitter.context.engine.complexArray(box)
  const parts = [packet.re, packet.im].map((view, n) =>
    view.fill((index) => complex.of(wavefunction(grid.position(index)))?.[n]),
  )
  const norm =
    parts.reduce((sum, part) => part.read().reduce((all, value) => all + value ** 2, sum), 0) * grid.cellVolume
  if (!(norm > 1e-280 && norm < Infinity))
    refuse(
      `The "wavefunction" has norm ${norm} in the large box.`,
      'Return finite numbers, and check its centre and width.',
    )
  return packet.times(norm ** -0.5)
}

/** Dual propagation with its spectrum and its running transforms. */
export class DualRun implements Extraction {
  readonly wave: DualWave
  readonly every: number
  /** ∫Ψ exp(iEt/ħ) dt/2πħ for each energy. */
  readonly components: readonly ComplexView[]
  private readonly counter: ElectronCounter
  private readonly spectra: Extraction['collect'] | undefined
  private readonly now: View
  private readonly weight: View
  private readonly transforms: Program

  constructor(
    private readonly emitter: Emitter,
    private readonly settings: RunSettings,
  ) {
    const { engine, units } = emitter.context
    const { radius, width, maxEnergy, points, wavefunction, energies } = settings
    const wave = new DualWave(emitter, settings)
    const { box, outer, present } = wave
    this.wave = wave
    this.every = wave.every
    if (wavefunction) wave.start(packetOf(emitter, wave, wavefunction), box)
    else wave.start(emitter.psi, emitter.nodes)

    const reach = (radius ?? 0) + (width ?? 0)
    const outside = expr(1).minus(emitter.mask(radius ?? 0, width ?? 1, box))
    if (radius !== undefined && width !== undefined && maxEnergy !== undefined) {
      const room = Math.min(
        ...emitter.axes.flatMap((axis) =>
          [box.lo, box.hi].map((end) => Math.abs(axis.coordinate(end[axis.direction]))),
        ),
      )
      if (reach >= room - (settings.absorberWidth ?? 0))
        refuse(`The mask reaches ${emitter.length(reach)}, which leaves no room in the large box.`, 'Raise "padding".')
      this.spectra = transformer(emitter, { maxEnergy, points }, present.times(outside), box)
    } else if ((radius ?? width ?? maxEnergy ?? points) !== undefined)
      refuse('A spectrum needs "radius", "width" and "maxEnergy".', 'Give all three, or none.')
    const edge = Math.min(
      ...emitter.axes.flatMap(({ min, max, spacing }) => [-min, max].map((end) => end - CLOSING * spacing)),
    )
    const inside = expr(1).minus(outside.times(outside))
    this.counter = new ElectronCounter(emitter, {
      radius: reach,
      free: Math.min(reach, edge),
      wave: present,
      box,
      inside,
    })

    const interval = this.every * emitter.step
    if (energies.length > 0 && (emitter.laser.swing > 0 || !emitter.laser.isForeseen))
      refuse('A field changes the energies of the wave.', 'Leave out "energies", or the field.')
    if (energies.some((energy) => Math.abs(energy) * interval > (Math.PI * units.hbar) / 2))
      refuse('The "interval" is too long to tell the "energies" apart.', 'Keep it under πħ/2E.')
    this.components = energies.map((_, n) => emitter.declare(`wave at energy ${n}`, box))
    this.now = engine.scalar()
    this.weight = engine.scalar()
    const turn = (energy: number): Complex => Complex.phase(this.now.times(energy / units.hbar)).times(this.weight)
    this.transforms = engine.program(
      this.components.map((sum, n) => kernel(emitter.block(box), sum.add(outer.times(turn(energies[n]))))),
    )
    this.weight.data[0] = interval / (4 * Math.PI * units.hbar)
    this.transforms.run()
    this.weight.data[0] *= 2
  }

  afterStep(time: number): void {
    this.wave.advance(time)
    this.now.data[0] = time
    this.transforms.run()
  }

  /** Brings the whole wave to the clock's time, and warns of what has spoilt it. */
  update(): void {
    const { emitter, wave } = this
    const { clock } = emitter.matter
    wave.update(clock.count, clock.time)
    const electrons = emitter.motion.occupations.reduce((sum, occupation) => sum + occupation)
    // With no spectrum to give their speed, take a quarter of the grid's highest.
    const speed = (Math.PI * emitter.context.units.hbar) / (4 * emitter.motion.mass * emitter.axes[0].spacing)
    reviewWrapping(emitter, wave.rim, this.settings.padding, { electrons, speed })
    if (wave.spill[0] > SPILL * electrons)
      emitter.audit.warn(
        'spill',
        `The scattered wave reached the edge of the small grid within one interval, with a probability of ${brief(wave.spill[0], 1)}. Shorten "interval", or take the potential to zero ${CLOSING} cells or more inside the grid.`,
      )
  }

  collect(): (orbital?: number) => PhotoelectronSpectrum {
    if (!this.spectra)
      refuse('Dual propagation was not set up for a spectrum.', 'Give it "radius", "width" and "maxEnergy".')
    this.update()
    return this.spectra()
  }

  review(spectrum: PhotoelectronSpectrum): void {
    reviewWrapping(this.emitter, this.wave.rim, this.settings.padding, this.counter.review(spectrum))
  }
}
