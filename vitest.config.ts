import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^psilux$/, replacement: source('src/index.ts') },
      { find: /^psilux\/(\w+)$/, replacement: source('src/$1.ts') },
      { find: /^@psilux\/([\w-]+)$/, replacement: source('packages/$1/src/index.ts') },
    ],
  },
  test: {
    // One file per core, each on one thread unless a test names more.
    maxWorkers: '100%',
    // Loading the library anew for each file would take longer than most of the tests.
    isolate: false,
    projects: [
      {
        extends: true,
        // WebAssembly needs no compiler and starts a kernel in milliseconds. Tests of other back ends name them.
        test: {
          name: 'quick',
          include: ['{packages,examples,scripts}/**/*.test.ts'],
          env: { PSILUX_BACKEND: 'wasm', PSILUX_THREADS: '1' },
          testTimeout: 120_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'validation',
          include: ['validation/**/*.test.ts'],
          env: { PSILUX_THREADS: '1' },
          testTimeout: 900_000,
        },
      },
      {
        extends: true,
        // These need other programs: Chromium, h5py, MPI. `.ci/run` installs them.
        test: {
          name: 'interop',
          include: ['interop/**/*.test.ts'],
          globalSetup: 'interop/set-up.ts',
          env: { PSILUX_THREADS: '1' },
          testTimeout: 900_000,
        },
      },
    ],
  },
})
