/** A page can only dial, and only by WebSocket. */
import { webSockets } from '@libp2p/websockets'
import type { Transports } from '../../network/node.ts'

// libp2p resets a connection with the close code 1006, for which a browser throws and leaves the socket open.
const close = WebSocket.prototype.close
WebSocket.prototype.close = function () {
  close.call(this)
}

export const transportsFor: Transports = () => [webSockets()]
