import { FEATURES } from './features.ts'

const table = (rows) =>
  [rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map((row) => `| ${row.join(' | ')} |`).join('\n')

/** The page of the docs. `refusalOf` gives the reason why two choices do not go together, if there is one. */
export function page(refusalOf, tolerance) {
  const reasons = []
  const cell = (pair) => {
    const reason = refusalOf(pair)
    if (!reason) return '✓'
    if (!reasons.includes(reason)) reasons.push(reason)
    return String(reasons.indexOf(reason) + 1)
  }
  const choices = (axes) => axes.flatMap((axis) => Object.keys(FEATURES[axis]).map((name) => [axis, name]))
  const section = (title, down, ...across) => {
    const columns = choices(across).filter(([axis, name]) => FEATURES[axis][name] && name !== 'Alone')
    const rows = choices([down]).map((row) => [
      row[1],
      ...columns.map((column) => cell(Object.fromEntries([row, column]))),
    ])
    return `## ${title}\n\n${table([['', ...columns.map(([, name]) => name)], ...rows])}`
  }
  const sections = [
    section('Matter and light', 'matter', 'field', 'coupler', 'atoms'),
    section('Matter and propagators', 'matter', 'propagator'),
    section('Matter and absorbers', 'matter', 'absorber'),
    section('Propagators', 'propagator', 'field', 'coupler', 'atoms', 'absorber'),
    section('Couplers', 'coupler', 'field', 'atoms', 'absorber'),
    section('Field solvers', 'field', 'atoms', 'absorber'),
  ]
  return `# What works with what

A tick means that the two were run together, on default steps and at the level of the electric dipole, and gave the exact
field of a ringing sheet of oscillators to ${100 * tolerance}% of its peak. A number is the reason why psilux refuses the pair.
Absorbers need a matter system, which has a wave function. The first six kinds of matter are \`schrodinger()\`. [Coupling](coupling.md#what-can-be-coupled) has the limits of the other levels,
and [strong fields](strong-fields.md) those of the photoelectron extractors.

\`validation/combinations\` composes every field, matter, propagator and coupler. \`npm run validate -- combinations -u\` writes this page.

${sections.join('\n\n')}

## Reasons

${reasons.map((reason, n) => `${n + 1}. ${reason}`).join('\n')}
`
}
