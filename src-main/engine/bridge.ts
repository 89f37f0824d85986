/** The engine's end of shared/api/bridge.ts, for the loopback server, Electron's utility process and a page's worker. */
import * as z from 'zod'
import { commands, type Api, type Command, type Payload } from '../../shared/api/api.ts'
import type { EngineMessage } from '../../shared/api/bridge.ts'
import { InputError, messageOf } from '../../shared/errors.ts'

/** The engine checks the payload itself, and words the error. */
const requestSchema = z.strictObject({
  id: z.string().max(64),
  command: z.enum(Object.keys(commands) as Command[]),
  payload: z.looseObject({}),
})

export interface ServedApi {
  /** False if the text is no request. */
  receive(text: string): boolean
  close(): void
}

export function serveApi(api: Api, send: (text: string) => void): ServedApi {
  const post = (message: EngineMessage): void => send(JSON.stringify(message))

  async function answer({ id, command, payload }: z.output<typeof requestSchema>): Promise<void> {
    try {
      post({ type: 'reply', id, value: await api.call(command, payload as Payload<Command>) })
    } catch (error) {
      const input = error instanceof InputError
      post({ type: 'error', id, message: messageOf(error), input, reason: input ? error.reason : undefined })
    }
  }

  return {
    receive(text) {
      try {
        void answer(requestSchema.parse(JSON.parse(text)))
        return true
      } catch {
        return false
      }
    },
    close: api.subscribe((event) => post({ type: 'event', event })),
  }
}
