import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import type { Point } from './points.ts'

const TABLE_FILES = ['sweep.csv', 'summary.json', 'report.html', 'data.h5']

/** Moves a table that has rows for other points than these into a folder of its own, and returns that. */
export function setTableAside(out: string, points: readonly Point[]): string | undefined {
  const table = join(out, TABLE_FILES[0])
  if (!existsSync(table)) return undefined
  const folders = new Set(points.map(({ folder }) => folder))
  const listed = readFileSync(table, 'utf8').match(/(?<=,)points\/[0-9a-f]{12}(?=,)/g)
  if (listed?.every((folder) => folders.has(folder))) return undefined
  let number = 1
  while (existsSync(join(out, `earlier-${number}`))) number++
  const aside = join(out, `earlier-${number}`)
  mkdirSync(aside)
  for (const file of TABLE_FILES) if (existsSync(join(out, file))) renameSync(join(out, file), join(aside, file))
  return aside
}
