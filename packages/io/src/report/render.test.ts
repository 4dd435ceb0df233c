import { expect, it } from 'vitest'
import { renderReport } from './render.ts'

it("keeps users' text as text", () => {
  const text = '</script><b><!--'
  const plots = [{ kind: 'line', title: text }]
  const summary = {
    title: text,
    parameters: { [text]: text },
    parameterUnits: { [text]: text },
    results: { [text]: [text] },
    stopped: { reason: 'failed', message: text },
    warnings: [text],
    timings: { totalSeconds: 1 },
  }
  const html = renderReport(
    { summary, description: text, meanings: { [text]: text }, simulations: [text], plots },
    { script: '', style: '' },
  )
  expect(html).not.toMatch(/<b>|<!--/)
  expect(JSON.parse(/id="plots">(.*?)<\/script>/.exec(html)[1])).toEqual(plots)
})
