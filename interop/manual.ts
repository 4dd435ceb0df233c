import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../scripts/sources.ts'

/** A fenced block. `fragment` after its language marks an excerpt, and a comment such as `// study.ts` opens a file. */
export interface Block {
  readonly line: number
  readonly language: string
  readonly isFragment: boolean
  readonly file: string | undefined
  readonly code: string
}

const FENCED = /^( *)```(.*)\n([\s\S]*?)^ *```$/gm

/** The manual's pages, from the repository's root. */
export const PAGES: readonly string[] = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** A page's text. */
export const read = (page: string): string => readFileSync(join(ROOT, page), 'utf8')

/** The fenced blocks of a text. */
export function blocksOf(text: string): Block[] {
  return [...text.matchAll(FENCED)].map(({ index, 2: fence, 3: code }) => {
    const [language, note] = fence.trim().split(/\s+/)
    const file = /^\/\/ ([\w.-]+\.ts)\n/.exec(code)?.[1]
    const line = text.slice(0, index).split('\n').length
    return { line, language, isFragment: note === 'fragment', file, code }
  })
}

/** Where the links and pictures of a text lead, but for other sites. */
export function linksOf(text: string): string[] {
  const prose = text.replace(FENCED, '').replace(/`[^`\n]*`/g, '')
  return [...prose.matchAll(/\]\(([^)\s]+)/g)].map(([, target]) => target).filter((target) => !/^\w+:/.test(target))
}

/** The anchors that GitHub gives to a text's headings. */
export function anchorsOf(text: string): string[] {
  const slugs = [...text.replace(FENCED, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{Nd}_ -]/gu, '')
      .replaceAll(' ', '-'),
  )
  return slugs.map((slug, n) => {
    const earlier = slugs.slice(0, n).filter((other) => other === slug).length
    return earlier > 0 ? `${slug}-${earlier}` : slug
  })
}
