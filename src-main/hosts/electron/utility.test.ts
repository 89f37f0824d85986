import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { BIN } from '../../../test/tacit.ts'

test('an unhandled rejection ends the engine, also where it would only warn, as from Electron 37', () => {
  const script = `
    process.parentPort = { on() {} }
    require(${JSON.stringify(join(BIN, '../engine.cjs'))})
    Promise.reject(new Error('injected'))`
  const { status, stderr } = spawnSync(process.execPath, ['--unhandled-rejections=warn', '-e', script])
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('injected')])
})
