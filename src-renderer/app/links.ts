/** Where a link leads that was opened or pasted. */
import { isSetupLink } from '../../shared/api/connection.ts'
import { codesIn } from '../../shared/api/invitation-text.ts'
import type { Route } from './state.svelte.ts'

export function holdsLink(text: string): boolean {
  return /tacit:/i.test(text) || codesIn(text).length > 0
}

export function routeOf(text: string): Route {
  return isSetupLink(text)
    ? { screen: 'settings', setup: text }
    : { screen: 'join', target: { invitation: text } }
}
