/** What passes between Electron's processes. The preload imports this, so it imports only types. */
import type { PlanView } from '../../../shared/api/views.ts'
import type { EngineOptions } from '../../engine/index.ts'

/** From the page to the main process. Each is answered with an Outcome. */
export type Request =
  | 'open'
  | 'send'
  | 'save-file'
  | 'copy'
  | 'open-link'
  | 'open-calendar-file'
  | 'starts-at-login'
  | 'set-starts-at-login'
  | 'take-events'

/** Electron would wrap a thrown error's message in words of its own. */
export type Outcome<Value = unknown> = { value: Value } | { error: string }

/** From the main process to the page. */
export type Signal = 'engine-text' | 'engine-lost' | 'events-waiting'

export type ToEngine =
  | { type: 'start'; options: EngineOptions }
  | { type: 'text'; text: string }
  | { type: 'proxy'; id: number; outcome: Outcome<string> }
  | { type: 'close' }

export type FromEngine =
  /** With the plans as they were stored, so that whatever the engine learns next is news. */
  | { type: 'ready'; plans: PlanView[] }
  | { type: 'failed'; message: string }
  | { type: 'text'; text: string }
  /** Whether any command is under way. */
  | { type: 'busy'; busy: boolean }
  | { type: 'resolve-proxy'; id: number; url: string }
