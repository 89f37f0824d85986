/** What libp2p expects of Node 22, for Node 18 and 20. Every entry point imports this first. */
import { webcrypto } from 'node:crypto'

function fill(owner: object, name: string, value: unknown): void {
  if (!(name in owner)) Object.defineProperty(owner, name, { value, configurable: true, writable: true })
}

fill(globalThis, 'crypto', webcrypto)

fill(Promise, 'withResolvers', () => {
  const settlers = {}
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }))
  return { promise, ...settlers }
})

fill(AbortSignal, 'any', (signals: AbortSignal[]) => {
  const controller = new AbortController()
  for (const signal of signals) {
    const abort = (): void => controller.abort(signal.reason)
    if (signal.aborted) abort()
    else signal.addEventListener('abort', abort, { signal: controller.signal })
  }
  return controller.signal
})

fill(
  globalThis,
  'CustomEvent',
  class extends Event {
    readonly detail: unknown
    constructor(type: string, init?: CustomEventInit) {
      super(type, init)
      this.detail = init?.detail ?? null
    }
  },
)
