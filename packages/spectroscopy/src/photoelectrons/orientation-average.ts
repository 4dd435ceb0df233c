/**
 * The mean over a molecule's orientations R = R_z(α) R_y(β) R_z(γ), by Gauss's rule in cos β and the trapezoid rule in
 * α and γ. With n tilts it is exact for all that varies with R no faster than a harmonic of degree 2n − 1.
 */
import { AXIS_NAMES, type AxisName, type Place, type Position, parseOptions, refuse, Units } from '@psilux/core'
import { gaussLegendre } from '@psilux/numerics'
import { PhotoelectronSpectrum } from '@psilux/photoelectrons'

/** One way in which a molecule may lie. The light stays as it is. */
export interface Orientation {
  /** Where a point of the molecule, such as an ion, comes to lie. */
  toLaboratory(place: Place<number>): Position
  /** The reverse: what to call a potential with that is written for the molecule's own axes. */
  toMolecule(place: Place<number>): Position
}

/** The options of {@link orientationAverage}. */
export interface OrientationAverageOptions {
  /** The number of tilts of the molecule's z axis; each other angle gets twice as many. One-photon emission needs 2 or 3 for its yield and anisotropy. */
  readonly angles: number
  /** For a 2D grid: its two axes. The molecule then only turns in their plane, by twice `angles` steps. */
  readonly plane?: readonly [AxisName, AxisName]
  /** What saves runs: a molecule that is `linear` along its z axis, or `centrosymmetric-linear`, like N₂. */
  readonly molecule?: 'any' | 'linear' | 'centrosymmetric-linear'
  /** Also saves runs: light that is the same all round z, being polarised along it, or circular about it and long. */
  readonly axialLight?: boolean
}

/** Turns by an angle from one axis towards another. */
type Turn = readonly [from: number, towards: number, angle: number]

function turned({ x = 0, y = 0, z = 0 }: Place<number>, turns: readonly Turn[], sign: number): Position {
  const point = [x, y, z]
  for (const [a, b, angle] of turns) {
    const [cos, sin] = [Math.cos(angle), sign * Math.sin(angle)]
    ;[point[a], point[b]] = [cos * point[a] - sin * point[b], sin * point[a] + cos * point[b]]
  }
  return { x: point[0], y: point[1], z: point[2] }
}

/** Runs a simulation for each orientation in turn, and gives the mean of their spectra. */
export async function orientationAverage(
  options: OrientationAverageOptions,
  run: (orientation: Orientation) => Promise<PhotoelectronSpectrum>,
): Promise<PhotoelectronSpectrum> {
  const { angles, plane, molecule, axialLight } = parseOptions(
    ({ z, axis }) => ({
      angles: z.int().min(1).max(64),
      plane: z
        .tuple([axis(), axis()])
        .refine(([a, b]) => a !== b, 'Give two different axes')
        .optional(),
      molecule: z.enum(['any', 'linear', 'centrosymmetric-linear']).default('any'),
      axialLight: z.boolean().default(false),
    }),
    options,
    new Units('atomic'),
  )
  if (plane && (axialLight || molecule === 'linear'))
    refuse('In a plane only a centrosymmetric molecule saves runs.', 'Leave out "axialLight" and molecule: \'linear\'.')
  const isEven = molecule === 'centrosymmetric-linear'
  const circle = (count: number): number[] => Array.from({ length: count }, (_, n) => (n * Math.PI) / angles)
  const tilts = gaussLegendre(angles)
    .filter(({ node }) => !isEven || node > 0.5 - 1e-12)
    .map(({ node, weight }) => ({
      tilt: Math.acos(2 * node - 1),
      weight: isEven && node > 0.5 + 1e-12 ? 2 * weight : weight,
    }))
  const all: { turns: Turn[]; weight: number }[] = plane
    ? circle(isEven ? angles : 2 * angles).map((angle) => ({ turns: [[plane[0], plane[1], angle]], weight: 1 }))
    : tilts.flatMap(({ tilt, weight }) =>
        circle(molecule === 'any' ? 2 * angles : 1).flatMap((spin) =>
          circle(axialLight ? 1 : 2 * angles).map((azimuth) => ({
            turns: [
              [0, 1, spin],
              [2, 0, tilt],
              [0, 1, azimuth],
            ] as Turn[],
            weight,
          })),
        ),
      )
  const total = all.reduce((sum, { weight }) => sum + weight, 0)
  const axes = AXIS_NAMES.filter((_, axis) => plane?.includes(axis) ?? true)
  let mean: PhotoelectronSpectrum[] = []
  for (const { turns, weight } of all) {
    const spectrum = await run({
      toLaboratory: (place) => turned(place, turns, 1),
      toMolecule: (place) => turned(place, turns.toReversed(), -1),
    })
    if (String(spectrum?.axes) !== String(axes))
      refuse(
        `The run did not return a spectrum with the axes ${axes.join(', ')}.`,
        'Return one; for a 2D grid, give its "plane".',
      )
    mean = [PhotoelectronSpectrum.sum([spectrum, ...mean], [weight / total, ...mean.map(() => 1)])]
  }
  return axialLight ? mean[0].axialMean() : mean[0]
}
