/** `tacit demo --ui`: each participant's app in a frame of one page. */
import type { Api } from '../../shared/api.ts'
import { appSite } from '../web/app.ts'
import { openBrowser } from '../web/browser.ts'
import { listenOnLoopback, type Loopback } from '../web/loopback.ts'
import { sideBySide, type Frame } from '../web/side-by-side.ts'
import { interrupted } from './command.ts'
import type { Output } from './output.ts'

/** Resolves on Ctrl-C. Each app has a port, and so an origin, of its own: no frame can read another. */
export async function showDemo(peers: { name: string; engine: Api }[], output: Output): Promise<void> {
  const stop = interrupted()
  const frames: Frame[] = []
  const page = await listenOnLoopback(sideBySide(frames))
  const servers: Loopback[] = [page]
  try {
    const { origin, port } = new URL(page.url)
    for (const { name, engine } of peers) {
      const server = await listenOnLoopback(appSite(engine, `${origin} http://localhost:${port}`))
      servers.push(server)
      frames.push({ name, url: server.url })
    }
    output.emit(
      { event: 'listening', url: page.url, participants: frames },
      'The demo is running. Play each part at this address:',
      '',
      `  ${page.url}`,
      '',
      'Nothing is kept. Press Ctrl-C to stop.',
    )
    if (!output.json) openBrowser(page.launchUrl)
    await stop
  } finally {
    await Promise.all(servers.map((server) => server.close()))
  }
}
