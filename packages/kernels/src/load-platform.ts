import type { Platform } from './platform.ts'

/** Node's services where there are any. This is the only way from the portable code to `node:` modules. */
export async function loadPlatform(): Promise<Platform> {
  if (globalThis.process?.versions?.node) return (await import('./node/platform.ts')).nodePlatform()
  return { threads: 1, memoryBytes: Infinity, nativeBackend: () => undefined }
}
