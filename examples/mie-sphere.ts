import {
  cpml,
  defineStudy,
  fitMedium,
  fourierField,
  gaussianPulse,
  grid,
  type Medium,
  PsiluxError,
  parameter,
  planeWave,
  readMaterial,
  scattering,
  sphere,
  Units,
  untilDecayed,
  yee,
} from 'psilux'

const LAYERS = 8
/** Cells between the sphere and the absorber, for the plane wave's box and the monitor. */
const GAP = 6

/** Poles that give a file's permittivity round a wavelength in nm, which is all that the results depend on. */
async function measured(file: string, wavelength: number): Promise<Medium> {
  const band = [`${0.99 * wavelength} nm`, `${1.01 * wavelength} nm`] as const
  return (await fitMedium(await readMaterial(file), { band, tolerance: 0.01 })).medium
}

export default defineStudy({
  title: 'A sphere scatters a plane wave',
  description:
    "A pulse passes a sphere. The fields on a box round it give the cross-sections and the far field, which Mie's series gives exactly.",
  parameters: {
    radius: parameter.quantity(150, 'nm', "The sphere's radius", { above: 0 }),
    epsilon: parameter.number(4, 'Its relative permittivity', { above: 1 }),
    material: parameter.file(undefined, 'A refractiveindex.info record, in place of epsilon'),
    wavelength: parameter.quantity(600, 'nm', 'The wavelength in vacuum', { above: 0 }),
    spacing: parameter.quantity(15, 'nm', 'The size of a cell', { above: 0 }),
  },
  async run({ parameters: { radius, epsilon, material, wavelength, spacing }, compose, output }) {
    const period = wavelength / new Units('eV-nm-fs').c
    const cells = 2 * (Math.ceil(radius / spacing) + GAP + LAYERS)
    if (material !== undefined && epsilon !== 4) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: 'Both epsilon and material are set.',
        remedy: 'Set one.',
      })
    }
    const medium = material === undefined ? { epsilon } : await measured(material, wavelength)
    const light = yee({
      grid: grid({ cells: [cells, cells, cells], spacing }),
      media: [{ inside: sphere({ radius }), ...medium }],
    })
    const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ wavelength, width: period, along: 'x' }) })
    const monitor = scattering({ wavelengths: wavelength })
    const nearField = fourierField({ component: 'Ex', at: { y: 0 }, wavelengths: wavelength })
    await using sim = await compose({
      units: 'eV-nm-fs',
      plugins: [light, wave, monitor, nearField, cpml({ layers: LAYERS })],
    })
    await sim.run({ until: 1000 * period, stopOn: untilDecayed(sim, light, { below: 1e-6 }) })

    const degrees = Array.from({ length: 91 }, (_, n) => 2 * n)
    const [ePlane, hPlane] = ['x', 'y'].map((side) => {
      const directions = degrees.map((angle) => ({
        [side]: Math.sin((angle * Math.PI) / 180),
        z: Math.cos((angle * Math.PI) / 180),
      }))
      return sim
        .measure(monitor.radarCrossSection(directions))[0]
        .map((area) => 10 * Math.log10(area / wavelength ** 2))
    })
    output.linePlot({
      title: 'The radar cross-section',
      x: { label: 'Angle from the forward direction', unit: '°' },
      y: { label: 'σ/λ²', unit: 'dB' },
      lines: [
        { label: 'In the plane of E', x: degrees, y: ePlane },
        { label: 'In the plane of H', x: degrees, y: hPlane },
      ],
    })
    const { axes, values } = sim.measure(nearField.amplitude('modulus'))
    output.mapPlot({
      title: 'The near field: total inside the box, and scattered outside it',
      x: { label: 'x', unit: 'nm', points: axes[0].coordinates },
      y: { label: 'z', unit: 'nm', points: axes[1].coordinates },
      colour: { label: '|E_x|', unit: 'V fs/nm' },
      values,
    })
    const areas = sim.measure(monitor.crossSections)
    return {
      qSca: areas.scattering[0] / (Math.PI * radius ** 2),
      qAbs: areas.absorption[0] / (Math.PI * radius ** 2),
      rcsEPlaneDb: ePlane.filter((_, n) => degrees[n] % 30 === 0),
    }
  },
})
