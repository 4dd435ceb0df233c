import { PsiluxError, refuse, suggest } from '@psilux/core'
import type { Results } from '@psilux/io'
import type { Parameter } from './parameter.ts'
import type { ParameterSet } from './study.ts'

async function read(declared: Parameter<unknown>, given: unknown): Promise<unknown> {
  if (given === undefined) return undefined
  const value = declared.parse(given)
  if (declared.kind !== 'file' || (await import('../node/is-file.ts')).isFile(String(value))) return value
  return refuse(`There is no file "${value}".`, 'Give its path from the working directory.', 'invalid-option', {
    value,
  })
}

/** The values, with each file's checksum behind its path, so that a checkpoint can tell when a file has changed. */
export async function withChecksums(declared: ParameterSet, values: Results): Promise<Results> {
  const marked = { ...values }
  for (const [name, path] of Object.entries(values)) {
    if (declared[name].kind !== 'file' || typeof path !== 'string') continue
    marked[name] = `${path} (checksum ${await (await import('../node/digest.ts')).digestOf(path)})`
  }
  return marked
}

/** The value of every parameter: the given one or the default, checked either way. */
export async function parameterValues(
  declared: ParameterSet,
  given: Readonly<Record<string, unknown>>,
): Promise<Record<string, unknown>> {
  const names = Object.keys(declared)
  const unknown = Object.keys(given).find((name) => !names.includes(name))
  if (unknown !== undefined)
    refuse(`There is no parameter "${unknown}".`, suggest(unknown, names), 'unknown-option', { value: unknown })
  const values: Record<string, unknown> = {}
  for (const name of names) {
    const set = Object.hasOwn(given, name) ? given[name] : undefined
    try {
      values[name] = await read(declared[name], set ?? declared[name].default)
    } catch (error) {
      if (!(error instanceof PsiluxError)) throw error
      const subject = set === undefined ? 'The default of parameter' : 'Parameter'
      throw new PsiluxError({ ...error, problem: `${subject} "${name}": ${error.problem}` })
    }
  }
  return values
}
