import { entryOf } from '../../shared/plan/calendar-entry.ts'
import { googleLink, outlookLink } from '../../shared/plan/calendar-links.ts'
import type { ResolvedPlan } from '../../shared/plan/plan.ts'
import type { ScheduledMeeting } from '../../shared/api/views.ts'
import type { App } from '../app/state.svelte.ts'
import type { MenuItem } from '../ui/Menu.svelte'

/** The providers' pages with one agreed meeting filled in. `id` is the plan's. */
export function providerPages(
  app: App,
  id: string,
  plan: ResolvedPlan,
  meeting: ScheduledMeeting,
): MenuItem[] {
  const entry = entryOf(id, plan, meeting)
  const links = {
    'Add to Google Calendar': googleLink(entry),
    'Add to Outlook for work': outlookLink(entry, 'work'),
    'Add to Outlook.com': outlookLink(entry, 'personal'),
  }
  return Object.entries(links).flatMap(([label, url]) =>
    url ? [{ label, run: () => app.attempt(() => app.shell.openLink(url)) }] : [],
  )
}
