import { compose, drive, localControl, runStudy, sampledPulse } from 'psilux'
import { nanotubeElectron, nanotubeField } from '../examples/models/nanotube.ts'
import study from '../examples/nanotube-control.ts'
import { validate } from './case.ts'

const source = 'Xie et al. 2021'
const erratum =
  "The phase that gauges A out of ψ lacks its length: it is (q/ħ)∫A dz. The paramagnetic current's factor is qħ/m, not qħ/2m."

validate({ source, name: 'nanotube without self-field', erratum }, async (check) => {
  const { results } = await runStudy(study, { parameters: { selfField: 'none' } })
  check('level 0 (eV)', results.levelsEv[0], 'computed', { reference: 2.05186, absolute: 1e-5 })
  check('level 1 (eV)', results.levelsEv[1], 'computed', { reference: 7.34838, absolute: 1e-5 })
  check('time to 0.5 (fs)', results.halfTimeFs, 'computed', { reference: 6.76, absolute: 0.1 })
  check('time to 0.99 (fs)', results.transferTimeFs, 'computed', { reference: 10.08, absolute: 0.1 })
  check('final population', results.finalPopulation, 'computed', { above: 0.999 })
})

validate({ source, name: 'nanotube in its 3D field' }, async (check) => {
  const { results } = await runStudy(study)
  check('time to 0.5 (fs)', results.halfTimeFs, 'computed', { reference: 6.9, absolute: 0.1 })
  check('time to 0.99 (fs)', results.transferTimeFs, 'computed', { reference: 10.5, absolute: 0.1 })
  check('final population', results.finalPopulation, 'computed', { above: 0.999 })
  check('peak field (V/nm)', results.peakFieldVPerNm, 'computed', { reference: 5.71, relative: 0.01 })
})

validate({ source, name: 'pulse designed without self-field, replayed with it' }, async (check) => {
  const electron = nanotubeElectron({ populations: [0.9999, 0.0001] })
  const control = localControl({ target: 1, gain: 130 })
  await using design = await compose({ units: 'eV-nm-fs', plugins: [electron, control] })
  await design.run({ until: 15 })
  const replay = drive({ pulse: sampledPulse({ ...design.measure(control.pulse), along: 'z' }) })
  await using device = await compose({
    units: 'eV-nm-fs',
    plugins: [electron, replay, ...nanotubeField('quick').plugins],
  })
  await device.run({ until: 15 })
  check('final population', device.measure(electron.population(1)), 'computed', { reference: 0.64, absolute: 0.03 })
})
