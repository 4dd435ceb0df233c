import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import type { PageAssets } from '../report/render.ts'

/** Bundles the report's script and styles. The build puts the outcome in this module's place, so users never wait for it. */
export async function pageAssets(): Promise<PageAssets> {
  const bundle = async (file: string): Promise<string> => {
    const entryPoints = [fileURLToPath(new URL(`../page/${file}`, import.meta.url))]
    const { outputFiles } = await build({ entryPoints, bundle: true, minify: true, target: 'es2022', write: false })
    return outputFiles[0].text
  }
  const [script, style] = await Promise.all([bundle('main.ts'), bundle('style.css')])
  return {
    script: `/*! Includes uPlot, © Leon Sorokin, MIT licence: https://github.com/leeoniya/uPlot */\n${script}`,
    style,
  }
}
