// Most of the time before a run's first step goes into finding and parsing modules. These leave out what is never used.
import { createRequire } from 'node:module'
import type { Plugin } from 'esbuild'

/** Where in RxJS each name that the packages import lies. The build fails on a name that is missing here. */
const RXJS = {
  Observable: 'Observable',
  Subject: 'Subject',
  Subscriber: 'Subscriber',
  filter: 'operators/filter',
  isObservable: 'util/isObservable',
  take: 'operators/take',
}

const REQUIRE = "import { createRequire } from 'node:module'\nconst load = createRequire(import.meta.url)"

/** The text of a module that gives the exports of a CommonJS library. */
function exportsOf(library: string): string {
  if (library === 'rxjs')
    return Object.entries(RXJS)
      .map(([name, module]) => `export const { ${name} } = load('rxjs/internal/${module}')`)
      .join('\n')
  const names = Object.keys(createRequire(import.meta.url)(library)).filter((name) => name !== 'default')
  return `const all = load('${library}')\nexport default all\n${names.map((name) => `export const ${name} = all.${name}`).join('\n')}`
}

/**
 * Node scans a CommonJS library for its exports before it imports it, which takes longer than running it. So these are
 * required. They stay outside the bundle, so that users share RxJS's classes, of which only the few in use are loaded.
 */
export const requiredLibraries: Plugin = {
  name: 'required-libraries',
  setup(bundler) {
    const namespace = 'required'
    bundler.onResolve({ filter: /^(rxjs|ml-matrix|fft\.js|papaparse|fastest-levenshtein)$/ }, ({ path }) => ({
      path,
      namespace,
    }))
    bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: `${REQUIRE}\n${exportsOf(path)}` }))
  },
}

/** Under Node every simulation needs its platform, so that is linked in rather than fetched when the first is composed. */
export const nodePlatform: Plugin = {
  name: 'node-platform',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]load-platform\.ts$/ }, () => ({
      contents:
        "import { nodePlatform } from './node/platform.ts'\nexport const loadPlatform = async () => nodePlatform()",
    }))
  },
}

/** psilux words its own errors, in English. */
export const zodInEnglish: Plugin = {
  name: 'zod-in-english',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js'",
    }))
  },
}
