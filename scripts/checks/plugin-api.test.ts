import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ROOT } from '../sources.ts'
import { PHYSICS } from './imports.ts'

/** What a plugin cannot write for itself. The rest of core is arithmetic and option schemas that ours merely share. */
const MACHINERY =
  /^\.\/(contracts\/|plugins\/|units\/|grid\/grid|state\/(store|log)|scheduler\/(clock|schedules|timetable)|compose|runtime)/

/** The names between the braces of each import or export in a file, with the module that they come from. */
function namesIn(path) {
  const lists = readFileSync(join(ROOT, path), 'utf8').matchAll(/^(?:import|export) (type )?\{([^}]*)\} from '(.*)'/gm)
  return [...lists].flatMap(([, allTypes, list, from]) =>
    [...list.matchAll(/(type )?(\w+)(?: as \w+)?/g)].map(([, type, name]) => ({
      name,
      from,
      isValue: !(allTypes || type),
    })),
  )
}

it("psilux's own plugins reach a simulation only through public names", () => {
  const exported = ['src/index.ts', 'src/plugin.ts'].flatMap(namesIn)
  const homes = new Map(namesIn('packages/core/src/index.ts').map(({ name, from }) => [name, from]))
  const needed = PHYSICS.flatMap((name) =>
    readdirSync(join(ROOT, 'packages', name, 'src'), { recursive: true })
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .flatMap((file) => namesIn(join('packages', name, 'src', file))),
  ).filter(
    ({ name, from }) => from === '@psilux/kernels' || (from === '@psilux/core' && MACHINERY.test(homes.get(name))),
  )
  expect(needed.map(({ name }) => name)).toEqual(expect.arrayContaining(['definePlugin', 'kernel']))
  const missing = needed.filter(
    ({ name, isValue }) => !exported.some((one) => one.name === name && (one.isValue || !isValue)),
  )
  expect([...new Set(missing.map(({ name }) => name))]).toEqual([])
})
