import {
  compose,
  cpml,
  type Gauge,
  gaussianPulse,
  grid,
  type Medium,
  planeWave,
  potentials,
  scattering,
  sphere,
  untilDecayed,
} from 'psilux'

const ANGLES = [0, 30, 60, 90, 120, 150, 180]

/** The largest difference from the exact values that are given. */
export const worst = (values: readonly number[], exact: readonly (number | null)[]): number =>
  Math.max(...exact.map((value, n) => (value === null ? 0 : Math.abs(values[n] - value))))

/** A sphere at 600 nm in the E-B-A-φ solver: its efficiencies, and σ/λ² in dB in the planes of E and H. */
export async function scatter(
  radius: number,
  spacing: number,
  medium: Medium,
  gauge: Gauge,
  width: number,
): Promise<{ scattered: number; absorbed: number; e: number[]; h: number[] }> {
  const cells = 2 * (Math.ceil(radius / spacing) + 13)
  const light = potentials({
    grid: grid({ cells: [cells, cells, cells], spacing }),
    media: [{ inside: sphere({ radius }), ...medium }],
    gauge,
  })
  const wave = planeWave({
    direction: 'z',
    pulse: gaussianPulse({ wavelength: 600, width, along: 'x', envelopeOn: 'potential' }),
  })
  const monitor = scattering({ wavelengths: 600 })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [light, wave, monitor, cpml({ layers: 8 })] })
  await sim.run({ until: 300, stopOn: untilDecayed(sim, light, { below: 1e-5 }) })
  const areas = sim.measure(monitor.crossSections)
  const [e, h] = ['x', 'y'].map((side) => {
    const directions = ANGLES.map((angle) => ({
      [side]: Math.sin((angle * Math.PI) / 180),
      z: Math.cos((angle * Math.PI) / 180),
    }))
    return sim.measure(monitor.radarCrossSection(directions))[0].map((area) => 10 * Math.log10(area / 600 ** 2))
  })
  return {
    scattered: areas.scattering[0] / (Math.PI * radius ** 2),
    absorbed: areas.absorption[0] / (Math.PI * radius ** 2),
    e,
    h,
  }
}
