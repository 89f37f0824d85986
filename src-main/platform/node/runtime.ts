import { setImmediate as immediate } from 'node:timers/promises'
import { MessageChannel } from 'node:worker_threads'
import type { Runtime } from '../contract.ts'

export const nextTurn: Runtime['nextTurn'] = () => immediate()

export const inNextTurn: Runtime['inNextTurn'] = (callback) => void setImmediate(callback)

export const inBackground: Runtime['inBackground'] = (timer) => timer.unref()

const { port1: nowhere } = new MessageChannel()
nowhere.close()

/**
 * Frees an array now, by sending it to a closed port. Left to the collector, large ones pile up until each lands in
 * memory that is not cached. That doubles the cost of AES, since node:crypto returns a new array from every call.
 */
export const release: Runtime['release'] = ({ buffer, byteLength }) => {
  if (byteLength >= 16_384 && byteLength === buffer.byteLength)
    nowhere.postMessage(null, [buffer as ArrayBuffer])
}

export const needsLocalNetworkPermission: Runtime['needsLocalNetworkPermission'] = () =>
  process.platform === 'darwin'
