/** What a solver tells its matched layers about the media, matter and sources between them. */
import type { Axis, DerivativeAbsorber, Surroundings } from '@psilux/core'
import type { Box } from '@psilux/kernels'
import { slabsOf } from '../lattice/phase.ts'
import { FEATURES, type Material } from '../media/medium.ts'
import { hasFreeCarriers } from '../media/step-limits.ts'
import type { FieldSolver } from './field-solver.ts'

const conducts = (material: Material): boolean => material.isPerfect || hasFreeCarriers(material)

/** The materials in the layers across an axis, by wall, each with the layer's nodes. */
function fillings({ media, grid }: FieldSolver, absorber: DerivativeAbsorber, across: Axis): [Material[], Box][] {
  const d = across.direction
  return slabsOf(absorber, grid, grid.points())
    .filter(({ axis }) => axis === across)
    .map(({ slab }) => {
      const inside: Box = slab.lo[d] > 0 ? { ...slab, lo: slab.lo.with(d, slab.lo[d] + 1) } : slab
      return [[...media.within(inside)], inside]
    })
}

/** The band of all sources together, if each has one, and nothing can make other frequencies of it. */
function bandOf({ sources, media }: FieldSolver): Surroundings['band'] {
  const bands = sources.flatMap(({ waveforms }) => waveforms?.map(({ band }) => band) ?? [undefined])
  if (bands.length === 0 || media.materials.some(FEATURES.nonlinearity)) return undefined
  if (!bands.every((band) => band !== undefined)) return undefined
  return [Math.min(...bands.map(([low]) => low)), Math.max(...bands.map(([, high]) => high))]
}

function surroundingsOf(
  solver: FieldSolver,
  absorber: DerivativeAbsorber,
  axis: Axis,
  hasMatter: boolean,
): Surroundings {
  const { media, grid } = solver
  const layers = fillings(solver, absorber, axis)
  const indices = layers.flatMap(([materials, { lo, hi }]) => {
    const middle = [0, 1, 2].map((d) => grid.axis(d)?.coordinate((lo[d] + hi[d] - 1) / 2) ?? 0)
    return materials
      .filter(({ isPerfect }) => !isPerfect)
      .map(({ epsilon, mu }) =>
        Math.sqrt(mu * (typeof epsilon === 'number' ? epsilon : (solver.mediumAt(middle)?.epsilon ?? 1))),
      )
  })
  const all = [...new Set([media.background, ...media.materials])]
  const inLayers = new Set(layers.flatMap(([materials]) => materials))
  // A plain body that runs into the layers carries its waves out of the box. Of a function, the shape is not known.
  const mayGuide = all.filter(
    (one) => !inLayers.has(one) || typeof one.inside === 'function' || typeof one.epsilon === 'function',
  )
  const hasSurfaceWaves = all.length > 1 && all.some((one) => one.inside && (one.isPerfect || FEATURES.resonances(one)))
  const guidingIndices = mayGuide.map(({ epsilon, mu, responses }) =>
    responses.length > 0 ? Infinity : typeof epsilon === 'number' ? Math.sqrt(epsilon * mu) : media.highestIndex(1),
  )
  const hasNearFields = hasMatter || all.some(FEATURES.resonances)
  return {
    indices: indices.length > 0 ? [Math.min(...indices), Math.max(...indices)] : [1, 1],
    guidingIndex: hasSurfaceWaves ? Infinity : Math.max(0, ...guidingIndices),
    hasMatter,
    hasTransmissionLine:
      !hasNearFields && layers.some(([materials]) => materials.length > 1 && materials.some(conducts)),
    band: hasMatter ? undefined : bandOf(solver),
  }
}

/** Lets each matched layer choose its grading. To be called after the media are sampled, and before the step is built. */
export function fitAbsorbers(solver: FieldSolver, hasMatter: boolean): void {
  for (const absorber of solver.absorbers)
    if (absorber.kind === 'derivative') absorber.fit?.((axis) => surroundingsOf(solver, absorber, axis, hasMatter))
}
