/** Main process. The window may load the built interface; all else is denied unless a line here allows it. */
import { app, protocol, session, type IpcMainInvokeEvent } from 'electron'
import { pageHeaders, readPage } from '../web/pages.ts'

/** Not tacit:, which is for invitations and which any web page can make the system open. */
const SCHEME = 'tacit-app'
export const APP_URL = `${SCHEME}://app/`

const isAppPage = (url: string): boolean => url.split('#')[0] === APP_URL

export function isFromApp({ sender, senderFrame }: IpcMainInvokeEvent): boolean {
  return senderFrame === sender.mainFrame && isAppPage(senderFrame.url)
}

/** Must run before the app is ready. */
export function restrictApp(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }])
  // Only the engine uses the network. Chromium would otherwise search it for a proxy unasked: see proxy.ts.
  app.commandLine.appendSwitch('no-proxy-server')

  app.on('web-contents-created', (_event, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.on('will-navigate', (event, url) => {
      // Allowed: a reload, which is how the page tries again after an error.
      if (!isAppPage(url)) event.preventDefault()
    })
  })
}

export function restrictSession(): void {
  const { defaultSession } = session
  // The main process notifies, copies and saves, so the page needs no permission.
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false))
  defaultSession.setPermissionCheckHandler(() => false)
  defaultSession.on('will-download', (event) => event.preventDefault())
  // The spell checker would fetch dictionaries from Google, even while switched off.
  defaultSession.setSpellCheckerLanguages([])
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => {
    // Allowed: the interface, and the developer tools of an app that is not packaged.
    answer({ cancel: !url.startsWith(APP_URL) && (app.isPackaged || !url.startsWith('devtools://')) })
  })

  protocol.handle(SCHEME, async ({ url }) => {
    const page = await readPage(new URL(url).pathname.slice(1))
    return page ? new Response(page.body, { headers: pageHeaders(page) }) : new Response('', { status: 404 })
  })
}
