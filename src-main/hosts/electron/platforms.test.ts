/** What only Windows or macOS runs, against a stand-in for Electron that behaves as its documents say. */
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { scratch } from '../../../test/tacit.ts'
import { keychain } from './keychain.ts'
import { loginItem } from './login-item.ts'
import { Notifications } from './notifications.ts'
import { storageKey } from './storage-key.ts'

const { app, Notification } = vi.hoisted(() => ({
  app: { isPackaged: true, getPath: vi.fn(), getLoginItemSettings: vi.fn(), setLoginItemSettings: vi.fn() },
  Notification: { isSupported: vi.fn() },
}))
vi.mock('electron', () => ({
  app,
  Notification,
  BrowserWindow: { getAllWindows: () => [] },
  safeStorage: {
    isAsyncEncryptionAvailable: async () => true,
    encryptStringAsync: async (text: string) => Buffer.from(text),
  },
}))
const { sleep } = vi.hoisted(() => ({ sleep: vi.fn() }))
vi.mock('node:timers/promises', () => ({ setTimeout: sleep }))

const on = (platform: NodeJS.Platform) => vi.spyOn(process, 'platform', 'get').mockReturnValue(platform)
beforeEach(() => void (app.isPackaged = true))
afterEach(() => void (vi.resetAllMocks(), vi.restoreAllMocks()))

describe('on Windows', () => {
  function newHome() {
    const folder = scratch()
    app.getPath.mockReturnValue(folder)
    on('win32')
    return ['storage-key.json', 'Local State'].map((name) => join(folder, name))
  }

  test('no key is used until Chromium has saved the one that wraps it', async () => {
    const [keyFile, localState] = newHome()
    const states = ['{"os_crypt":', '{"os_crypt":{}}', '{"os_crypt":{"encrypted_key":"RFBBUEk="}}']
    sleep.mockImplementation(() => {
      expect(existsSync(keyFile)).toBe(false)
      writeFileSync(localState, states.shift()!)
    })
    expect(await storageKey(keyFile, keychain)).toHaveLength(32)
    expect(states).toEqual([])
  })

  test('if Chromium never saves it, no key is made', async () => {
    const [keyFile] = newHome()
    expect(await storageKey(keyFile, keychain)).toBeUndefined()
    expect(existsSync(keyFile)).toBe(false)
  })

  test('an app that is not installed leaves Notification alone, which would make a shortcut', () => {
    on('win32')
    app.isPackaged = false
    const tray = { balloon: vi.fn() }
    new Notifications({} as never, tray as never).show('p', 'Review', 'The schedule is agreed.')
    expect(tray.balloon).toHaveBeenCalledWith('p', 'Review', 'The schedule is agreed.')
    expect(Notification.isSupported).not.toHaveBeenCalled()
  })

  test('the login item starts in the tray, and is off once Task Manager says so', () => {
    on('win32')
    const item = loginItem(undefined, [])!
    item.set(true)
    expect(app.setLoginItemSettings.mock.calls).toEqual([
      [{ openAtLogin: true, path: `"${process.execPath}"`, args: ['--tray'] }],
    ])
    app.getLoginItemSettings.mockReturnValue({ openAtLogin: true, executableWillLaunchAtLogin: false })
    expect(item.isOn()).toBe(false)
  })
})

test('on macOS, a login item that awaits approval is reported', () => {
  on('darwin')
  app.getLoginItemSettings.mockReturnValue({ openAtLogin: false, status: 'requires-approval' })
  expect(() => loginItem(undefined, [])!.set(true)).toThrow('System Settings')
})

test.each(['win32', 'darwin'] as const)(
  'on %s, no login item would start another home or setup',
  (platform) => {
    on(platform)
    expect([loginItem('/other', []), loginItem(undefined, ['--no-mdns'])]).toEqual([undefined, undefined])
    app.isPackaged = false
    expect(loginItem(undefined, [])).toBeUndefined()
  },
)
