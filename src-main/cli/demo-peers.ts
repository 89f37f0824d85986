/** A bundled example's participants, each an engine of its own on loopback, joined and ready to accept. */
import { join } from 'node:path'
import { withSourceName } from '../../shared/checked.ts'
import { planWindow, type Plan, type Protocol } from '../../shared/plan.ts'
import { resolvePlan } from '../../shared/resolve.ts'
import { DAY } from '../../shared/time.ts'
import type { PlanView } from '../../shared/views.ts'
import { startEngine, type Engine } from '../engine.ts'
import { loadPlan, loadPreferences } from './inputs.ts'
import { PlanWatch } from './watch.ts'

export const EXAMPLES = ['one-meeting', 'slot-each', 'several-meetings']

export interface DemoPeer {
  name: string
  engine: Engine
  view: PlanView
}

export async function startDemoPeers(
  protocol: Protocol,
  example: string,
  conduct: Pick<Plan, 'holders' | 'ifNone'> = {},
): Promise<{ peers: DemoPeer[]; close(): Promise<void> }> {
  // The bundle lies one folder below the package's root.
  const folder = join(__dirname, '..', 'examples', example)
  const source = { ...(await loadPlan(join(folder, 'plan.json'))).source, protocol, ...conduct }
  const plan = withSourceName(example, () => resolvePlan(source))
  const { participants } = plan
  // The examples' dates are fixed, so the demo's clock is too.
  const now = planWindow(plan)[0] - 7 * DAY
  const engines: Engine[] = []
  const close = async (): Promise<void> => void (await Promise.all(engines.map((engine) => engine.close())))
  try {
    const peers: DemoPeer[] = []
    for (const { id: as, name, organization } of participants) {
      const engine = await startEngine({ listen: ['/ip4/127.0.0.1/tcp/0'], mdns: false, now })
      engines.push(engine)
      const { calendars, ...preferences } = await loadPreferences(join(folder, `${as}.json`))
      await engine.call('setProfile', {
        name,
        organization,
        zone: preferences.zone,
        hours: preferences.hours,
      })
      for (const path of calendars) await engine.call('addCalendar', { name: `${as}.ics`, path })
      const invitation = peers[0]?.view.hosting?.invitation
      const view = await (invitation
        ? engine.call('join', { target: { invitation }, as })
        : engine.call('createPlan', { plan: source, as, announce: false, autoAdmit: true }))
      await engine.call('setPreferences', { id: view.id, preferences })
      peers.push({ name, engine, view })
    }
    for (const peer of peers) {
      const watch = await PlanWatch.of(peer.engine, peer.view)
      peer.view = await watch.until(({ phase }) => phase === 'reviewing').finally(watch.close)
    }
    return { peers, close }
  } catch (error) {
    await close()
    throw error
  }
}
