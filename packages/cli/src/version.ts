import manifest from '../../../package.json' with { type: 'json' }

/** The version of psilux. */
export const VERSION: string = manifest.version
