/** Whether a relay serves the very page that this program has. It could still serve another to someone else. */
import type { ConnectionStep } from '../../../shared/api/connection.ts'
import { parseAddress, webSocketUrl } from '../../network/address.ts'
import type { Fetcher } from '../../network/trustees.ts'
import { uncompressed, INDEX, type BuiltPage } from './page.ts'

const LIMITS = { ms: 30_000, bytes: 8 * 1024 * 1024 }

/** Undefined for an address that is no web server's. */
export async function comparePage(
  relay: string,
  own: BuiltPage,
  download: Fetcher,
): Promise<ConnectionStep | undefined> {
  const address = parseAddress(relay)
  if (!address || address.transport === 'tcp') return undefined
  const site = webSocketUrl(address).href.replace(/^ws/, 'http')
  const differing: string[] = []
  for (const file of own.files) {
    const served = await download(new URL(file.path === INDEX ? 'join' : file.path, site), LIMITS)
    if (!served || !uncompressed(file).equals(served)) differing.push(file.path)
  }
  if (differing.length === 0)
    return {
      step: 'page',
      state: 'ok',
      detail: `All ${own.files.length} files of its page are this program’s own.`,
    }
  return {
    step: 'page',
    state: 'warning',
    detail: `Its page is not this program’s: ${differing.length} of ${own.files.length} files differ or are missing, among them ${differing[0]}.`,
    remedy:
      'The relay may run another release. If it runs this one, its page was altered: answer in the desktop app, and tell whoever runs it.',
  }
}
