/** Main process: all that the page may ask for. Each request's sender and payload are checked here. */
import { clipboard, ipcMain } from 'electron'
import * as z from 'zod'
import { messageOf } from '../../../shared/errors.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { MAX_REQUEST_BYTES } from '../web/pages.ts'
import type { Outcome, Request } from './channels.ts'
import type { EngineProcess } from './engine-process.ts'
import type { LoginItem } from './login-item.ts'
import { isFromApp } from './security.ts'
import { openCalendarFile, openLink, saveFile } from './shell.ts'
import type { AppWindow } from './window.ts'

const document = z.string().max(LIMITS.documentBytes)
const line = z.string().max(2_000)
/** A bare name, and of no kind that a system would run. */
const fileName = line.regex(/^[^/\\:\0]+\.(ics|json)$/)
const calendarName = fileName.endsWith('.ics')

export function answerRequests(window: AppWindow, engine: EngineProcess, login: LoginItem | undefined): void {
  function handle<Payload>(
    request: Request,
    schema: z.ZodType<Payload>,
    act: (payload: Payload) => unknown,
  ): void {
    ipcMain.handle(request, async (event, payload: unknown): Promise<Outcome> => {
      if (event.sender !== window.native?.webContents || !isFromApp(event))
        return { error: 'Only the window of Tacit may ask that.' }
      const checked = schema.safeParse(payload)
      if (!checked.success) return { error: `The request "${request}" is malformed or too large.` }
      try {
        return { value: await act(checked.data) }
      } catch (error) {
        return { error: messageOf(error) }
      }
    })
  }

  handle('open', z.undefined(), () => engine.open())
  // The engine's process checks the request inside the text.
  handle('send', z.string().max(MAX_REQUEST_BYTES), (text) => engine.send(text))
  handle('take-events', z.undefined(), () => window.takeEvents())
  handle('copy', document, (text) => clipboard.writeText(text))
  handle('save-file', z.strictObject({ name: fileName, text: document }), ({ name, text }) =>
    saveFile(window, name, text),
  )
  handle('open-link', document, openLink)
  handle('open-calendar-file', z.strictObject({ name: calendarName, text: document }), ({ name, text }) =>
    openCalendarFile(name, text),
  )
  handle('starts-at-login', z.undefined(), () => login?.isOn())
  handle('set-starts-at-login', z.boolean(), (on) => {
    if (!login) throw new Error('Only an installed Tacit with its usual home can start at login.')
    login.set(on)
  })
}
