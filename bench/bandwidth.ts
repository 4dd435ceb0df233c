// What one core can move and compute. The other rows state their share of it.
import { arithmeticPeak, bandwidth } from './harness/bandwidth.ts'
import { printRow } from './harness/table.ts'

printRow({
  work: 'Memory bandwidth',
  ours: '',
  other: 'a C loop on 1 GiB',
  result: (await bandwidth()) / 1e9,
  unit: ' GB/s',
})
printRow({
  work: 'Arithmetic peak',
  ours: '',
  other: 'a C loop of multiply-adds',
  result: (await arithmeticPeak()) / 1e9,
  unit: ' GFlop/s',
})
