/** What `psilux new` writes: the files of `templates/`, under the user's name. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { refuse } from '@psilux/core'
import { VERSION } from '../version.ts'
import { PACKAGE_ROOT } from './examples.ts'

/** Files to start from. */
export interface Start {
  /** The new folder that holds them, if they have one. */
  readonly folder?: string
  /** Their text, by path. */
  readonly files: Readonly<Record<string, string>>
  /** What to try first. */
  readonly commands: readonly string[]
}

/** Such a name is safe in a path, a string, a command and a package.json, and makes an identifier. */
const NAME = /^[a-z][a-z0-9]*([-_][a-z0-9]+)*$/i
const LONGEST = 64

const template = (path: string): string => readFileSync(join(PACKAGE_ROOT, 'dist/templates', path), 'utf8')
const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`
const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1)

function study(name: string): Start {
  return {
    files: {
      [`${name}.ts`]: template('study/study.ts').replace('my-name', name),
      [`${name}.test.ts`]: template('study/test.ts').replace('./study.ts', `./${name}.ts`),
    },
    commands: [`npx psilux run ${name}.ts`, `npx psilux test ${name}.test.ts`],
  }
}

/** The name in camel case. One that the language or the code already uses gets "my" in front. */
async function identifierOf(name: string, code: string): Promise<string> {
  const camel = name[0].toLowerCase() + name.slice(1).replace(/[-_](.)/g, (_, letter) => letter.toUpperCase())
  const { transform } = await import('esbuild')
  const isLegal = await transform(`export const ${camel} = 1`).then(Boolean, () => false)
  const used = new Set(code.replace(/\/\*[\s\S]*?\*\/|\/\/.*|'.*?'/g, '').match(/\w+/g))
  return isLegal && !used.has(camel) && !used.has(capitalised(camel)) ? camel : `my${capitalised(camel)}`
}

async function plugin(name: string): Promise<Start> {
  const sources = {
    'index.ts': 'index.ts',
    'index.test.ts': 'test.ts',
    'study.ts': 'study.ts',
    'README.md': 'README.md',
  }
  const texts = Object.entries(sources).map(([file, source]) => [file, template(`plugin/${source}`)])
  const identifier = await identifierOf(
    name,
    texts.flatMap(([file, text]) => (file.endsWith('.ts') ? text : [])).join(),
  )
  const words: Record<string, string> = { 'my-name': name, myName: identifier, MyName: capitalised(identifier) }
  const files = {
    ...Object.fromEntries(
      texts.map(([file, text]) => [file, text.replace(/my-name|[mM]yName/g, (word) => words[word])]),
    ),
    'package.json': json({
      name: name.toLowerCase(),
      version: '0.1.0',
      type: 'module',
      exports: './dist/index.js',
      files: ['dist'],
      scripts: { test: 'psilux test', prepack: 'tsc' },
      // Optional, so that npm never brings a second psilux, whose contracts would be other objects.
      peerDependencies: { psilux: `>=${VERSION}` },
      peerDependenciesMeta: { psilux: { optional: true } },
      devDependencies: { typescript: '^6.0.3' },
    }),
    'tsconfig.json': json({
      compilerOptions: {
        target: 'es2023',
        module: 'nodenext',
        strict: true,
        declaration: true,
        rewriteRelativeImportExtensions: true,
        skipLibCheck: true,
        outDir: 'dist',
      },
      files: ['index.ts'],
    }),
    '.gitignore': 'node_modules\ndist\nout\n',
  }
  return {
    folder: name,
    files: Object.fromEntries(Object.entries(files).map(([file, text]) => [join(name, file), text])),
    commands: [`cd ${name}`, 'npx psilux test', 'npx psilux run study.ts'],
  }
}

/** The start of a kind. Refuses a name that could be anything but text. */
export async function startOf(kind: 'study' | 'plugin', given: string): Promise<Start> {
  const name = kind === 'study' ? given.replace(/\.ts$/, '') : given
  if (!NAME.test(name) || name.length > LONGEST || /^(psilux|node_modules)$/i.test(name))
    refuse(
      `${JSON.stringify(given)} cannot be the name of a ${kind}.`,
      `Use up to ${LONGEST} letters, digits and single hyphens, with a letter first, as in "my-${kind}". It is written into the working folder.`,
      'invalid-option',
      { value: given },
    )
  return kind === 'study' ? study(name) : plugin(name)
}
