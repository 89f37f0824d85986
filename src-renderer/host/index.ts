/** Finds the engine: through Electron's preload if there is one, or else at the server of this page. */
import { RemoteApi, type DesktopBridge } from '../../shared/api/bridge.ts'
import type { Host } from '../../shared/api/shell.ts'
import { askToNotify, browserShell } from './browser.ts'
import { reportLoss } from './lost.ts'

const NO_SERVER =
  'The Tacit program behind this page has stopped. Start it again and open the address that it prints.'

function lose(api: RemoteApi, reason: string): void {
  api.lose(reason)
  reportLoss(reason)
}

async function connectDesktop(bridge: DesktopBridge): Promise<Host> {
  const api = new RemoteApi(bridge.send)
  await bridge.open(
    (text) => api.receive(text),
    (reason) => lose(api, reason),
  )
  return { api, shell: bridge.shell }
}

async function connectBrowser(): Promise<Host> {
  const socket = new WebSocket(new URL('api', location.href).href.replace(/^http/, 'ws'))
  const api = new RemoteApi(async (text) => socket.send(text))
  socket.onmessage = ({ data }) => api.receive(data)
  await new Promise((resolve, reject) => {
    socket.onopen = resolve
    socket.onclose = () => reject(new Error(NO_SERVER))
  })
  socket.onclose = () => lose(api, NO_SERVER)
  return {
    api: {
      call(command, payload) {
        // A browser asks only after a click, and this is the click after which one waits.
        if (command === 'accept') askToNotify()
        return api.call(command, payload)
      },
      subscribe: (listener) => api.subscribe(listener),
    },
    shell: await browserShell(api),
  }
}

/** Rejects with a message for the user. Reloading the page tries again. */
export function connect(): Promise<Host> {
  const { tacit } = window as { tacit?: DesktopBridge }
  return tacit ? connectDesktop(tacit) : connectBrowser()
}
