/** The main process: one window, one engine, and the system's links and signals between them. */
import '../../platform/node/polyfills.ts'
import { mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { CommanderError } from 'commander'
import { app, dialog } from 'electron'
import { productName } from '../../../package.json'
import { InputError, messageOf } from '../../../shared/errors.ts'
import { clockFrom } from '../../../shared/time/clock.ts'
import { printable } from '../../../shared/words/text.ts'
import type { EngineOptions } from '../../engine/index.ts'
import { fileError } from '../../platform/node/files.ts'
import { parseArguments } from './arguments.ts'
import { Background } from './background.ts'
import { EngineProcess } from './engine-process.ts'
import { answerRequests } from './ipc.ts'
import { keychain } from './keychain.ts'
import { isLink } from './links.ts'
import { loginItem, openedAtLogin, type LoginItem } from './login-item.ts'
import { installMenus } from './menus.ts'
import { restrictApp, restrictSession } from './security.ts'
import { forgetOpenedFiles } from './shell.ts'
import { storageKey } from './storage-key.ts'
import { AppWindow } from './window.ts'

/** As in electron-builder.yml. Windows shows notifications only under the id that the installer gave. */
const APP_ID = 'app.tacit.desktop'

/** Electron keeps its files inside the home, so there is one instance a home. */
function settleHome(given: string | undefined): string {
  const home = resolve(given ?? join(app.getPath('appData'), productName))
  const userData = join(home, 'electron')
  try {
    mkdirSync(userData, { recursive: true, mode: 0o700 })
  } catch (error) {
    throw fileError(home, error)
  }
  app.setPath('userData', userData)
  return home
}

function openApp(options: EngineOptions, login: LoginItem | undefined, inTray: boolean): AppWindow {
  restrictSession()
  forgetOpenedFiles()
  const now = clockFrom(options.now)
  const window = new AppWindow()
  const keyFile = join(app.getPath('userData'), 'storage-key.json')
  const engine = new EngineProcess(async () => ({
    ...options,
    storageKey: await storageKey(keyFile, keychain),
    // An engine that is started again goes on with the same clock.
    now: options.now === undefined ? undefined : now(),
  }))
  engine.on('text', (text) => window.signal('engine-text', text))
  engine.on('lost', (reason) => window.signal('engine-lost', reason))
  const background = new Background(window, engine, login, now)
  answerRequests(window, engine, login)
  installMenus(window)

  app.on('activate', () => window.show())
  app.once('will-quit', (event) => {
    event.preventDefault()
    void engine.close().then(() => app.exit())
  })
  if (!inTray) window.show()
  background.start()
  return window
}

async function main(): Promise<void> {
  app.setName(productName)
  const { options, link, inTray, again } = parseArguments(process.argv.slice(1))
  const home = settleHome(options.home)
  // The link goes as data, since Chromium may reorder a second instance's arguments.
  if (!app.requestSingleInstanceLock({ link, inTray })) return app.quit()

  restrictApp()
  if (process.platform === 'win32' && app.isPackaged) app.setAppUserModelId(APP_ID)
  // A link opens the default home. After "--", Chromium takes nothing in a link for a switch.
  if (app.isPackaged && options.home === undefined)
    app.setAsDefaultProtocolClient('tacit', process.execPath, ['--'])

  const login = loginItem(options.home && home, again)
  const opening = app.whenReady().then(() => openApp({ ...options, home }, login, inTray || openedAtLogin()))
  const follow = async (given: unknown): Promise<void> => {
    const window = await opening
    if (isLink(given)) window.tell({ type: 'link', link: given })
    else window.show()
  }
  // macOS sends links this way, the first of them before the app is ready.
  app.on('open-url', (event, url) => {
    event.preventDefault()
    void follow(url)
  })
  app.on('second-instance', (_event, _args, _folder, data) => {
    const second = data as { link?: unknown; inTray?: unknown } | null
    if (second?.link || !second?.inTray) void follow(second?.link)
  })
  await (link ? follow(link) : opening)
}

main().catch((error: unknown) => {
  if (error instanceof CommanderError && error.exitCode === 0) return app.exit()
  const message = printable(messageOf(error).replace(/^error: /, ''))
  console.error(`tacit: ${message}`)
  // Someone who clicked an icon has no terminal. On Linux this would print the message again.
  if (process.platform !== 'linux' || app.isReady()) dialog.showErrorBox('Tacit cannot start', message)
  app.exit(error instanceof InputError || error instanceof CommanderError ? 2 : 1)
})
