/** The utility process: the engine, apart from the windows, so that a long search never freezes them. */
import '../../platform/node/polyfills.ts'
import type { Api } from '../../../shared/api/api.ts'
import { messageOf } from '../../../shared/errors.ts'
import { startEngine, type Engine, type EngineOptions } from '../../engine/index.ts'
import { serveApi, type ServedApi } from '../../engine/bridge.ts'
import type { FromEngine, Outcome, ToEngine } from './channels.ts'

const post = (message: FromEngine): void => process.parentPort.postMessage(message)

let starting: Promise<Engine | undefined> | undefined
let served: ServedApi | undefined

const proxyQuestions = new Map<number, (outcome: Outcome<string>) => void>()
let asked = 0

/** Only the main process can read the system's settings and run its proxy script. */
async function askForProxy(url: string): Promise<string> {
  const id = ++asked
  const outcome = await new Promise<Outcome<string>>((resolve) => {
    proxyQuestions.set(id, resolve)
    post({ type: 'resolve-proxy', id, url })
  })
  proxyQuestions.delete(id)
  if ('error' in outcome) throw new Error(outcome.error)
  return outcome.value
}

/** So that the app does not quit under a Send whose window was closed at once. */
function withBusySignal(engine: Api): Api {
  let calls = 0
  return {
    subscribe: (listener) => engine.subscribe(listener),
    call(command, payload) {
      if (calls++ === 0) post({ type: 'busy', busy: true })
      return engine.call(command, payload).finally(() => {
        if (--calls === 0) post({ type: 'busy', busy: false })
      })
    },
  }
}

async function serve(options: EngineOptions): Promise<Engine | undefined> {
  try {
    const engine = await startEngine({ ...options, resolveProxy: askForProxy })
    const { plans } = await engine.call('snapshot', {})
    served = serveApi(withBusySignal(engine), (text) => post({ type: 'text', text }))
    post({ type: 'ready', plans })
    return engine
  } catch (error) {
    post({ type: 'failed', message: messageOf(error) })
    return undefined
  }
}

async function close(): Promise<void> {
  await (await starting)?.close()
}

// From Electron 37 this would only warn, and leave a broken engine that seems to run.
process.on('unhandledRejection', (reason) => {
  console.error(reason)
  process.exit(1)
})

process.parentPort.on('message', ({ data }: { data: ToEngine }) => {
  if (data.type === 'start') starting = serve(data.options)
  else if (data.type === 'text') served?.receive(data.text)
  else if (data.type === 'proxy') proxyQuestions.get(data.id)?.(data.outcome)
  else void close().finally(() => process.exit())
})
