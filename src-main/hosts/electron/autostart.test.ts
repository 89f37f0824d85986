import { execFileSync, spawnSync } from 'node:child_process'
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { hasAutostart, setAutostart } from './autostart.ts'

test("an entry is on until it is removed, or switched off in the desktop's settings", () => {
  const path = join(scratch(), 'autostart/tacit.desktop')
  expect(hasAutostart(path)).toBe(false)
  for (const off of ['Hidden=true', 'X-GNOME-Autostart-enabled=false']) {
    setAutostart(path, ['tacit'])
    expect(hasAutostart(path)).toBe(true)
    appendFileSync(path, `${off}\n`)
    expect(hasAutostart(path)).toBe(false)
  }
  setAutostart(path, undefined)
  expect(existsSync(path)).toBe(false)
})

const hasGio = process.platform === 'linux' && spawnSync('gio', ['help', 'launch']).status === 0

test.skipIf(!hasGio && !process.env.TACIT_REQUIRE_ALL)(
  "GLib's launcher passes every argument as it was given (needs gio)",
  async () => {
    const folder = scratch()
    const [entry, script, out] = ['tacit.desktop', 'my app.cjs', 'out'].map((name) => join(folder, name))
    writeFileSync(
      script,
      'fs = require("fs"); fs.writeFileSync(process.argv[2], JSON.stringify(process.argv.slice(3)))',
    )
    const args = ['--home', '/home/Zoë O\'Neil/100% "mine"', '$HOME `id` \\ %U', 'two\nHidden=true', '']
    setAutostart(entry, [process.execPath, script, out, ...args])
    execFileSync('gio', ['launch', entry], { env: { ...process.env, DBUS_SESSION_BUS_ADDRESS: 'disabled:' } })
    await expect.poll(() => JSON.parse(readFileSync(out, 'utf8')), { timeout: 30_000 }).toEqual(args)
  },
)
