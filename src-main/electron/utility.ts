/** The utility process: the engine, apart from the windows, so that a long search never freezes them. */
import '../polyfills.ts'
import { messageOf } from '../../shared/errors.ts'
import { startEngine, type Engine, type EngineOptions } from '../engine.ts'
import { serveApi, type ServedApi } from '../web/bridge.ts'
import type { FromEngine, ToEngine } from './channels.ts'

const post = (message: FromEngine): void => process.parentPort.postMessage(message)

let starting: Promise<Engine | undefined> | undefined
let served: ServedApi | undefined

async function start(options: EngineOptions): Promise<Engine | undefined> {
  try {
    const engine = await startEngine(options)
    served = serveApi(engine, (text) => post({ type: 'text', text }))
    post({ type: 'ready' })
    return engine
  } catch (error) {
    post({ type: 'failed', message: messageOf(error) })
    return undefined
  }
}

async function close(): Promise<void> {
  await (await starting)?.close()
}

process.parentPort.on('message', ({ data }: { data: ToEngine }) => {
  if (data.type === 'start') starting = start(data.options)
  else if (data.type === 'text') served?.receive(data.text)
  else void close().finally(() => process.exit())
})
