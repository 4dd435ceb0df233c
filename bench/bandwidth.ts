// What memory gives one core. The other rows state their share of it.
import { bandwidth } from './harness/bandwidth.ts'
import { printRow } from './harness/table.ts'

printRow({
  work: 'Memory bandwidth',
  ours: '',
  other: 'a C loop on 1 GiB',
  result: (await bandwidth()) / 1e9,
  unit: ' GB/s',
})
