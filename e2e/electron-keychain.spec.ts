/** safeStorage, with and without a real keyring. */
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { needs, snapshot, test } from './electron-app.ts'
import { firstRun, heading } from './steps.ts'

test('files are encrypted once there is a keychain, and wait untouched while there is none', async ({
  launch,
  folder,
  spawned,
}) => {
  needs('dbus-daemon', 'dbus-send', 'gnome-keyring-daemon')
  const plain = await launch()
  const { home } = plain
  const keyFile = join(home, 'electron/storage-key.json')
  const stored = () =>
    [join(home, 'settings.json'), keyFile].map((path) => existsSync(path) && readFileSync(path, 'utf8'))
  await firstRun(plain.page, 'Alder & Partners')
  await expect(heading(plain.page, 'Your plans')).toBeVisible()
  expect((await snapshot(plain)).home.encrypted).toBe(false)
  await plain.app.close()
  expect(stored()).toEqual([expect.stringContaining('Alder & Partners'), false])

  // A session bus and a keyring of the test's own.
  const runtime = join(folder, 'run')
  mkdirSync(runtime, { mode: 0o700 })
  const env = {
    HOME: folder,
    XDG_DATA_HOME: folder,
    XDG_RUNTIME_DIR: runtime,
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${runtime}/bus`,
  }
  await once(
    spawned('dbus-daemon', ['--session', '--print-address', `--address=${env.DBUS_SESSION_BUS_ADDRESS}`], env)
      .stdout,
    'data',
  )
  spawned('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets'], env).stdin.end(
    'password',
  )
  const list = [
    '--session',
    '--print-reply',
    '--dest=org.freedesktop.DBus',
    '/',
    'org.freedesktop.DBus.ListNames',
  ]
  await expect
    .poll(() => String(execFileSync('dbus-send', list, { env: { ...process.env, ...env } })))
    .toContain('org.freedesktop.secrets')

  const openWithKeyring = async () => {
    const desktop = await launch({ home, env, args: ['--password-store=gnome-libsecret'] })
    await expect(heading(desktop.page, 'Your plans')).toBeVisible()
    expect((await snapshot(desktop)).home).toMatchObject({
      encrypted: true,
      profile: { name: 'Alder & Partners' },
    })
    await desktop.app.close()
  }
  await openWithKeyring()
  const encrypted = stored()
  expect(encrypted[0]).not.toContain('Alder & Partners')

  const locked = await launch({ home })
  await expect(locked.page.getByText('Unlock the keychain')).toBeVisible()
  await locked.page.screenshot({ path: test.info().outputPath('locked.png') })
  await locked.app.close()
  expect(stored()).toEqual(encrypted)
  await openWithKeyring()
})
