/** The app in a browser: the built interface, and one engine behind a WebSocket. */
import type { Api } from '../../../shared/api/api.ts'
import { serveApi } from '../../engine/bridge.ts'
import type { Site } from './loopback.ts'
import { readPage } from './pages.ts'

const POLICY_VIOLATION = 1008

/** Only the origin `framedBy` may show the app in a frame. */
export function appSite(api: Api, framedBy = "'none'"): Site {
  return {
    page: readPage,
    allowed: (authority) => ({ 'connect-src': `ws://${authority}`, 'frame-ancestors': framedBy }),
    socket(socket) {
      const served = serveApi(api, (text) => socket.send(text))
      socket.on('message', (data) => {
        if (!served.receive(String(data))) socket.close(POLICY_VIOLATION, 'This is no request.')
      })
      // A bad frame closes the socket by itself; unheard, its error would end the process.
      socket.on('error', () => undefined)
      socket.on('close', served.close)
    },
  }
}
