import { type ComposeOptions, refuse } from '@psilux/core'
import { type Command, InvalidArgumentError, Option } from 'commander'

/** The flags of `psilux run`, as commander reads them. */
export interface RunFlags extends Pick<ComposeOptions, 'backend' | 'threads'> {
  readonly set?: readonly string[]
  readonly out?: string
  readonly force?: boolean
  readonly dryRun?: boolean
  readonly watch?: boolean
  readonly quiet?: boolean
  readonly checkpointEvery?: number
  readonly resume?: boolean
}

/** A flag that takes one value. Commander would let a second replace the first. */
function single(flags: string, description: string, isValid: (text: string) => boolean, remedy: string): Option {
  return new Option(flags, description).argParser((text: string, previous: unknown) => {
    if (previous !== undefined) throw new InvalidArgumentError('The flag is given twice; give it once.')
    if (!isValid(text)) throw new InvalidArgumentError(remedy)
    return /<(count|seconds)>$/.test(flags) ? Number(text) : text
  })
}

/** Gathers the values of a flag that may be repeated. */
export const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text]

/** `--out`, with its default in words. */
export const outFlag = (fallback: string): Option =>
  single('--out <folder>', `where results go (default: ${fallback})`, (text) => /^(?!--)./.test(text), 'Name a folder.')

/** A flag that takes a whole number from 1. */
export const countFlag = (flag: string, description: string): Option =>
  single(`${flag} <count>`, description, (text) => /^[1-9]\d*$/.test(text), 'Give a whole number from 1.')

/** `--backend`. */
export function backendFlag(): Option {
  const backends = ['native', 'wasm', 'js']
  return single(
    '--backend <name>',
    `${backends.join(', ')} (default: native where a C compiler works)`,
    (text) => backends.includes(text),
    `The choices are ${backends.join(', ')}.`,
  )
}

/** `--checkpoint-every`. */
export const checkpointFlag = (): Option =>
  single(
    '--checkpoint-every <seconds>',
    'the wall time between checkpoints (default: only on Ctrl-C or SIGTERM)',
    (text) => Number(text) > 0 && Number.isFinite(Number(text)),
    'Give a number of seconds above 0.',
  )

/** Declares the flags. */
export function withRunFlags(command: Command): Command {
  return command
    .option('--set <key=value>', 'set a parameter; may be repeated', collect)
    .addOption(outFlag('a new folder under out/'))
    .option('--force', 'replace earlier results in --out')
    .addOption(backendFlag())
    .addOption(countFlag('--threads', 'the most threads to use (default: one per core, up to 8)'))
    .option('--dry-run', 'check the input, print grids, steps, memory and estimated time, and write nothing')
    .addOption(new Option('--watch', 'show live plots on a page that only this machine can open').conflicts('dryRun'))
    .option('--quiet', 'print only warnings and errors')
    .addOption(checkpointFlag())
    .option('--resume', 'go on from the checkpoint in --out')
}

/** The text of each parameter that a flag names. */
export function assignments(settings: readonly string[] = [], flag: string = '--set'): Record<string, string> {
  const values = new Map<string, string>()
  for (const setting of settings) {
    const [, name, value] =
      /^\s*([^=\s]+)\s*=(.*)$/s.exec(setting) ??
      refuse(`${flag} ${setting} is not of the form key=value.`, `Write it like ${flag} duration="5 fs".`)
    if (values.has(name)) refuse(`Parameter "${name}" is set twice.`, 'Set it once.')
    values.set(name, value)
  }
  return Object.fromEntries(values)
}
