import { onTestFinished, test, vi } from 'vitest'
import { scratch } from '../../test/tacit.ts'
import { fill } from './testing/full-disk.ts'
import { testOnFullDisk } from './testing/full-disk-suite.ts'

testOnFullDisk(test, () => {
  const folder = scratch()
  vi.useFakeTimers({ now: Date.parse('2027-01-01') })
  onTestFinished(() => void vi.useRealTimers())
  return {
    folder,
    fill() {
      const free = fill(folder)
      onTestFinished(free)
      return free
    },
  }
})
