// Compares the public API with its reports in api/. With --accept it rewrites them. It also finds the types that the API
// mentions and does not export, for want of which the compiler cannot write a plugin's declarations.
import { mkdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor'
import { writeDeclarations } from './build/declarations.ts'
import { ROOT, sourcesIn } from './sources.ts'

const { values } = parseArgs({ options: { accept: { type: 'boolean' } } })
const [work, reportFolder] = [join(ROOT, 'out', '.api'), join(ROOT, 'api')]
const silent = { default: { logLevel: ExtractorLogLevel.None } }
rmSync(work, { recursive: true, force: true })
mkdirSync(reportFolder, { recursive: true })
writeDeclarations(work)
const mentioned = new Set<string>()
for (const name of sourcesIn('src')) {
  const entry = join(work, 'src', `${name}.d.ts`)
  const compilerOptions = { strict: true, skipLibCheck: true, target: 'ES2023', module: 'NodeNext', types: ['node'] }
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder,
        reportTempFolder: work,
        includeForgottenExports: false,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: join(ROOT, 'package.json'),
  })
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    localBuild: values.accept,
    messageCallback({ messageId, text }) {
      if (messageId === 'ae-forgotten-export') mentioned.add(text.split('"')[1].replace(/_\d+$/, ''))
    },
  })
  if (succeeded) continue
  process.exitCode = 1
  if (apiReportChanged) console.error('If no program written against a release can break, run npm run api -- --accept.')
}
const reports = sourcesIn('src').map((name) => readFileSync(join(work, `${name}.api.md`), 'utf8'))
for (const name of mentioned) {
  const exported = new RegExp(`^export (?:(?:abstract )?\\w+ ${name}\\b|\\{ ${name}(?:_\\d+)? )`, 'm')
  // A constant stands only behind a type that has a name, and a plugin's recipe is opaque.
  if (/^([A-Z_]+|Recipe)$/.test(name) || reports.some((report) => exported.test(report))) continue
  process.exitCode = 1
  console.error(`The public API mentions ${name}, which no entry exports.`)
}
