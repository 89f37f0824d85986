/** `tacit demo --ui`: the participants' apps and their mail, each in a frame of one page. */
import { personalLink } from '../../../../shared/api/page.ts'
import type { PlanView } from '../../../../shared/api/views.ts'
import { onPage } from '../../../network/invitation.ts'
import type { Letter } from '../../../network/mail.ts'
import { appSite } from '../../web/app.ts'
import { openBrowser } from '../../web/browser.ts'
import { listenOnLoopback, type Loopback } from '../../web/loopback.ts'
import { sideBySide, type Frame } from '../../web/side-by-side.ts'
import { interrupted } from '../command.ts'
import { inComingWeeks, type Example } from './example.ts'
import { withDemoPeers, type DemoPeer } from './peers.ts'
import { startDemoRelay } from './relay.ts'
import type { Output } from '../output.ts'

/** The participants after the first `inApps`, each with the link that their invitation has. */
function guestsInPage({ seats, hosting }: PlanView, inApps: number): Frame[] {
  return seats
    .slice(inApps)
    .flatMap(({ id, name }) => (hosting ? { name, url: personalLink(onPage(hosting.invitation), id) } : []))
}

/** Resolves on Ctrl-C. Each app has a port, and so an origin, of its own: no frame can read another. */
async function showSideBySide(peers: DemoPeer[], output: Output, letters?: Letter[]): Promise<void> {
  const stop = interrupted()
  const frames: Frame[] = []
  const page = await listenOnLoopback(sideBySide(frames, letters))
  const servers: Loopback[] = [page]
  try {
    const { origin, port } = new URL(page.url)
    for (const { name, engine } of peers) {
      const server = await listenOnLoopback(appSite(engine, `${origin} http://localhost:${port}`))
      servers.push(server)
      frames.push({ name, url: server.url })
    }
    output.emit(
      {
        event: 'listening',
        url: page.url,
        participants: [...frames, ...guestsInPage(peers[0].view, frames.length)],
      },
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

export async function showDemo(written: Example, output: Output): Promise<void> {
  const example = inComingWeeks(written, Date.now())
  // P-SyncBB takes no trustee, and needs everyone's app to be online.
  if (example.plan.protocol === 'psyncbb')
    return withDemoPeers(example, {}, (peers) => showSideBySide(peers, output))
  const participants = example.plan.participants.map((each) => ({ ...each, email: `${each.id}@example.org` }))
  // As the app writes a new plan.
  const search = example.plan.meetings.length > 1 ? 'fixed' : undefined
  const plan = { ...example.plan, participants, ifNone: 'nearest', search } as const
  const { access, letters, close } = await startDemoRelay(output)
  await withDemoPeers({ ...example, plan }, { relay: access }, (peers) =>
    showSideBySide(peers, output, letters),
  ).finally(close)
}
