import type { Runtime } from '../contract.ts'

/** A timer would wait 4 ms each time. A message to oneself does not wait. */
export const inNextTurn: Runtime['inNextTurn'] = (callback) => {
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = () => {
    port1.close()
    callback()
  }
  port2.postMessage(null)
}

export const nextTurn: Runtime['nextTurn'] = () => new Promise((resolve) => inNextTurn(resolve))

/** No timer holds a page open. */
export const inBackground: Runtime['inBackground'] = (timer) => timer

/** It is left to the collector. */
export const release: Runtime['release'] = () => {}

export const needsLocalNetworkPermission: Runtime['needsLocalNetworkPermission'] = () => false
