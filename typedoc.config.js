/** @type {import('typedoc').TypeDocOptions} */
export default {
  entryPoints: ['src/*.ts'],
  out: 'docs/api',
  readme: 'none',
  excludeInternal: true,
  excludePrivate: true,
  excludeExternals: true,
  disableSources: true,
  skipErrorChecking: true,
  treatWarningsAsErrors: true,
}
