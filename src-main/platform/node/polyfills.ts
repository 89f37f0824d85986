/** What Node 20 lacks of Node 22. Every entry point imports this first. */
import { setFlagsFromString } from 'node:v8'

// V8 11 has no quick optimising compiler, and calls its slow one so early that a short run takes about a tenth
// longer.
if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=1000000')

// libp2p expects it.
if (!('withResolvers' in Promise))
  Object.defineProperty(Promise, 'withResolvers', {
    configurable: true,
    writable: true,
    value() {
      const settlers = {}
      const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }))
      return { promise, ...settlers }
    },
  })

export {}
