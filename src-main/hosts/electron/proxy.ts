/** Main process: which proxy the system names for an address. The engine makes the connection itself. */
import { session, type Session } from 'electron'

let opening: Promise<Session> | undefined

/**
 * A session that no window uses and that loads nothing. It is made at the engine's first question, since
 * the system's settings may have Chromium search the network for a proxy script.
 */
async function open(): Promise<Session> {
  const asking = session.fromPartition('system-proxy', { cache: false })
  // The spell checker would fetch dictionaries.
  asking.setSpellCheckerLanguages([])
  await asking.setProxy({ mode: 'system' })
  return asking
}

/** As a proxy script answers: "PROXY proxy.example:8080; DIRECT". */
export async function resolveProxy(url: string): Promise<string> {
  return (await (opening ??= open())).resolveProxy(url)
}

/** For a computer that may have woken on another network. */
export async function reloadProxySettings(): Promise<void> {
  await (await opening)?.forceReloadProxyConfig()
}
