// Compares the public API with its reports in api/. With --accept it rewrites them.
import { mkdirSync, rmSync } from 'node:fs'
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
  const { succeeded, apiReportChanged } = Extractor.invoke(config, { localBuild: values.accept })
  if (succeeded) continue
  process.exitCode = 1
  if (apiReportChanged) console.error('If no program written against a release can break, run npm run api -- --accept.')
}
