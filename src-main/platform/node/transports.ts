/** TCP and WebSocket, to dial and to listen on. */
import { tcp } from '@libp2p/tcp'
import type { Transports } from '../../network/transports.ts'
import { EACH_ADDRESS } from '../../network/proxy/sockets.ts'
import { webSocketTransport } from '../../network/workarounds/websocket.ts'

export const transportsFor: Transports = (options, arrivals) => [
  tcp({ dialOpts: { ...EACH_ADDRESS, lookup: options.confinement?.lookup } as object }),
  (components) => webSocketTransport(components, options, arrivals),
]
