/** An example's participants, each an engine of its own on loopback, joined and ready to send. */
import { formatSetupLink } from '../../../../shared/api/connection.ts'
import type { OwnRelay } from '../../../../shared/api/routes.ts'
import type { PlanView } from '../../../../shared/api/views.ts'
import { startEngine, type Engine } from '../../../engine/index.ts'
import type { Example } from './example.ts'
import { PlanWatch, viewNow } from '../watch.ts'

export interface DemoPeer {
  name: string
  engine: Engine
  view: PlanView
}

export interface DemoSetup {
  /** Where their clocks start. By default they have the system's. */
  now?: number
  /** With one, the plan uses its trustee and its mail, and the last participant is left to answer in the page. */
  relay?: OwnRelay
}

/** Runs `play` with the peers, and closes them after it. */
export async function withDemoPeers(
  { plan, people }: Example,
  { now, relay }: DemoSetup,
  play: (peers: DemoPeer[]) => Promise<void>,
): Promise<void> {
  const engines: Engine[] = []
  const peers: DemoPeer[] = []
  const hosting = {
    announce: false,
    autoAdmit: true,
    ...(relay && { trustees: [formatSetupLink(relay)], mail: true }),
  }
  try {
    for (const [index, { id: as, name = as, organization }] of plan.participants
      .slice(0, relay && -1)
      .entries()) {
      const { preferences, calendars } = people[index]
      const invitation = peers[0]?.view.hosting?.invitation
      const engine = await startEngine({ listen: ['/ip4/127.0.0.1/tcp/0'], mdns: false, now })
      engines.push(engine)
      const { zone, hours } = preferences
      await engine.call('setProfile', {
        name,
        organization,
        zone,
        hours,
        relay: invitation ? undefined : relay,
      })
      for (const [at, text] of calendars.entries())
        await engine.call('addCalendar', {
          name: `${as}${at > 0 ? at + 1 : ''}.ics`,
          base64: Buffer.from(text).toString('base64'),
        })
      const view = await (invitation
        ? engine.call('join', { target: { invitation }, as })
        : engine.call('createPlan', { plan, as, ...hosting }))
      await engine.call('setPreferences', { id: view.id, preferences })
      if (relay && !invitation) await engine.call('sendMail', { id: view.id, what: 'invitations' })
      peers.push({ name, engine, view })
    }
    for (const peer of peers) {
      const watch = await PlanWatch.of(peer.engine, await viewNow(peer.engine, peer.view.id))
      peer.view = await watch
        .until(({ phase }) => phase === (relay ? 'gathering' : 'reviewing'))
        .finally(watch.close)
    }
    await play(peers)
  } finally {
    await Promise.all(engines.map((engine) => engine.close()))
  }
}
