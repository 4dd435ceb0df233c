import { defineStudy } from 'psilux'
import { SET_UPS } from './set-ups.ts'

const AXES = ['energies', 'times', 'axes', 'frequencies']

function sumOfSquares(value) {
  if (typeof value !== 'object') return typeof value === 'number' ? value ** 2 : 0
  if (value.values?.length > 0) return sumOfSquares(value.values)
  return Object.entries(value).reduce((sum, [key, part]) => sum + (AXES.includes(key) ? 0 : sumOfSquares(part)), 0)
}

/** The folder of a set-up's checkpoint. */
export const folderOf = (name) => name.toLowerCase().replace(/[^a-z0-9]+/g, '-')

/** A study that runs a set-up and gives the size of each thing that it measures. It calls `halfway` from half time on. */
export const studyOf = (name, halfway = () => {}) =>
  defineStudy({
    title: name,
    async run({ compose }) {
      const { units = 'c=1', plugins, measure, until } = SET_UPS[name]()
      await using sim = await compose({ units, plugins })
      sim.ticks(plugins[0]).subscribe(({ time }) => time >= until / 2 && halfway())
      await sim.run({ until })
      const sizeOf = (value) => Math.sqrt(sumOfSquares(value.byEnergy?.() ?? value))
      return { values: measure.map((what) => sizeOf(sim.measure(what))) }
    },
  })
