import { onTestFinished, test } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { fill } from './testing/full-disk.ts'
import { testOnFullDisk } from './testing/full-disk-suite.ts'

testOnFullDisk(test, () => {
  const folder = scratch()
  return {
    folder,
    fill() {
      const free = fill(folder)
      onTestFinished(free)
      return free
    },
  }
})
