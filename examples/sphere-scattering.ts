import {
  defineStudy,
  grid,
  leapfrog,
  matterWave,
  type Position,
  PsiluxError,
  parameter,
  schrodinger,
  spectral,
  stencil,
  waveMask,
  wavePhasors,
  waveScattering,
} from 'psilux'

/** Lengths are in 1/k and energies in the wave's own, so the wavelength and the period are both 2π. */
const PERIOD = 2 * Math.PI
const ABSORBER = 1.5 * PERIOD
/** The cells beyond the radius over which the sphere's edge fades. */
const FRINGE = 4
const SETTLED = 1e-3
const MOST_PERIODS = 400

/**
 * The unit step at a radius, without the wavenumbers that a grid would alias. A staircase, or even the mean over each
 * cell, would change the wavenumbers up to 2k too, and those are the ones that scatter.
 */
function bandLimitedSphere(radius: number, spacing: number): (position: Position) => number {
  const [cutoff, outer] = [3.6 / spacing, radius + FRINGE * spacing]
  const dq = 1 / (2 * outer)
  const qs = Array.from({ length: Math.ceil((1.5 * cutoff) / dq) }, (_, n) => (n + 0.5) * dq)
  const spectrum = qs.map(
    (q) => (Math.sin(q * radius) / q - radius * Math.cos(q * radius)) * Math.exp(-((q / cutoff) ** 8)),
  )
  return ({ x, y, z }) => {
    const r = Math.hypot(x, y, z) || 1e-9
    return r > outer
      ? 0
      : ((2 * dq) / (Math.PI * r)) * qs.reduce((sum, q, n) => sum + (spectrum[n] * Math.sin(q * r)) / q, 0)
  }
}

export default defineStudy({
  title: 'A sphere scatters a matter wave',
  description:
    'A steady plane wave meets a uniform sphere, until the scattered wave has settled. Its values on a box give the cross-sections and the wave at any distance. Lengths are in 1/k.',
  parameters: {
    radius: parameter.number(Math.PI, "The sphere's radius, in 1/k", { above: 0 }),
    strength: parameter.number(0.5, "Its potential, over the wave's energy"),
    kinetic: parameter.choice(['stencil', 'spectral'], 'The second derivative: of eighth order, or spectral'),
    resolution: parameter.number(8, 'Cells in a wavelength', { min: 5 }),
  },
  async run({ parameters: { radius, strength, kinetic, resolution }, compose, output }) {
    const isSpectral = kinetic === 'spectral'
    // Inside a well the wave is shorter, and inside a barrier it decays.
    const inside = Math.sqrt(Math.abs(1 - strength)) * (strength < 1 ? 1 : 0.7)
    const spacing = PERIOD / (resolution * Math.max(1, inside))
    // The wave's box ends 6 cells and its transition short of the absorber.
    const half = Math.ceil((radius + ABSORBER) / spacing) + FRINGE + 6 + (isSpectral ? 8 : 1)
    const cells = isSpectral ? 8 * Math.ceil(half / 4) : 2 * half
    const sphere = bandLimitedSphere(radius, spacing)
    const particle = schrodinger({
      grid: grid({ cells: [cells, cells, cells], spacing }),
      walls: isSpectral ? 'periodic' : 'dirichlet',
      mass: 0.5,
      kinetic: isSpectral ? spectral() : stencil({ order: 8 }),
      potential: (position) => strength * sphere(position),
      initial: { empty: true },
      propagator: leapfrog(),
      // Just below leapfrog's limit of 2 over the highest energy.
      step: 1.9 / ((3 * (isSpectral ? Math.PI ** 2 : 6.51)) / spacing ** 2 + 2 * Math.abs(strength)),
    })
    const wave = matterWave({ direction: 'z', energy: 1 })
    const monitor = waveScattering()
    const nearField = wavePhasors({ at: { y: 0 } })
    const absorber = waveMask({ width: ABSORBER, rate: 3, profile: 'quadratic' })
    await using sim = await compose({ units: 'atomic', plugins: [particle, wave, monitor, nearField, absorber] })
    await sim.run({ until: sim.measure(wave.readyAt) })
    while (sim.measure(monitor.change) > SETTLED) {
      if (sim.time > MOST_PERIODS * PERIOD) {
        throw new PsiluxError({
          code: 'not-converged',
          problem: `The scattered wave has not settled in ${MOST_PERIODS} periods: the sphere has a narrow resonance near this energy.`,
          remedy: 'Change the radius or the strength a little.',
        })
      }
      await sim.run({ until: sim.time + PERIOD })
    }

    const degrees = Array.from({ length: 181 }, (_, n) => 2 * n)
    const angles = degrees.map((angle) => (angle * Math.PI) / 180)
    const ways = angles.map((angle) => ({ x: Math.sin(angle), z: Math.cos(angle) }))
    const [far] = sim.measure(monitor.differential(ways))
    const distance = Math.ceil(half * spacing * 1.5)
    const [near] = sim.measure(
      monitor.scatteredWave(ways.slice(0, 91).map(({ x, z }) => ({ x: distance * x, z: distance * z }))),
    )
    const area = { label: 'dσ/dΩ', unit: '1/k²', log: true }
    output.polarPlot({
      title: 'The differential cross-section, for a wave from the left',
      radius: area,
      lines: [{ label: 'Far away', angles, values: far }],
    })
    output.linePlot({
      title: 'The far field and the Fresnel zone',
      x: { label: 'Angle from the forward direction', unit: '°' },
      y: area,
      lines: [
        { label: 'Far away', x: degrees.slice(0, 91), y: far.slice(0, 91) },
        {
          label: `r²|ψ|² at r = ${distance}`,
          x: degrees.slice(0, 91),
          y: near.map(([re, im]) => distance ** 2 * (re * re + im * im)),
        },
      ],
    })
    const { axes, values } = sim.measure(nearField.amplitude()).re
    output.mapPlot({
      title: 'The near field: total inside the box, and scattered outside it',
      x: { label: 'x', unit: '1/k', points: axes[0].coordinates },
      y: { label: 'z', unit: '1/k', points: axes[1].coordinates },
      colour: { label: 'Re ψ' },
      values,
    })
    const { scattering, extinction } = sim.measure(monitor.crossSections)
    return {
      differential: far.filter((_, n) => degrees[n] % 30 === 0 && degrees[n] <= 180),
      total: scattering[0],
      extinction: extinction[0],
    }
  },
})
