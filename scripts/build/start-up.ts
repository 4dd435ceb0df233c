// Most of the time before a run's first step goes into finding and parsing modules. These leave out what is never used.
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

/** RxJS stays outside the bundle, so that users share its classes, but only the few modules in use are loaded. */
export const rxjsByModule: Plugin = {
  name: 'rxjs-by-module',
  setup(bundler) {
    bundler.onResolve({ filter: /^rxjs$/ }, () => ({ path: 'rxjs', namespace: 'by-module' }))
    bundler.onLoad({ filter: /^rxjs$/, namespace: 'by-module' }, () => ({
      contents: Object.entries(RXJS)
        .map(([name, module]) => `export { ${name} } from 'rxjs/internal/${module}'`)
        .join('\n'),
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
