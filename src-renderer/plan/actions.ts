/** What can be done to a plan as a whole. Whatever cannot be undone asks first. */
import { EXACT_SEARCH_RISK } from '../../shared/privacy/disclosure.ts'
import { namesOf, organiserName } from '../../shared/words/people.ts'
import { mailToExpect } from '../../shared/mail/addressees.ts'
import type { Plan } from '../../shared/plan/plan.ts'
import type { InPage } from '../../shared/api/shell.ts'
import type { PlanView, ScheduledMeeting, SeatView } from '../../shared/api/views.ts'
import { savePlan } from '../app/files.ts'
import type { App } from '../app/state.svelte.ts'
import { withFreshDates } from '../editor/fresh-dates.ts'
import type { MenuItem } from '../ui/Menu.svelte'

const isOpen = ({ phase, result }: PlanView): boolean => phase !== 'closed' && result?.status !== 'scheduled'

export const FORGET = 'Forget this plan on this device'

function costOfForgetting(view: PlanView): string {
  const { sent, stay, result } = view
  if (!sent || result) return ''
  if (!stay && mailToExpect(view) === 'invitation')
    return ' The answer that you sent still counts, and the time still comes by e-mail.'
  return stay
    ? ' The plan still needs this device, so the organiser would have to let you answer again.'
    : ' The answer that you sent still counts, and you would have to ask the organiser for the time.'
}

async function forget(app: App, page: InPage, view: PlanView): Promise<void> {
  const body = `Your answers and any result are erased from this browser for good.${costOfForgetting(view)}`
  if (await app.confirm({ title: `${FORGET}?`, body, action: 'Forget', danger: true })) page.forget()
}

export async function deletePlan(app: App, view: PlanView): Promise<void> {
  if (app.page) return forget(app, app.page, view)
  const others = view.role === 'organiser' ? 'It is cancelled for everyone. ' : 'You leave it. '
  const body = `${isOpen(view) ? others : ''}The plan, your answers and any result are erased from this device for good.`
  if (await app.confirm({ title: 'Delete this plan?', body, action: 'Delete', danger: true }))
    await app.send('deletePlan', { id: view.id })
}

async function leave(app: App, { id, role, hosting }: PlanView): Promise<void> {
  const question =
    role === 'organiser'
      ? {
          title: 'Cancel this plan?',
          body: `It ends for everyone, with any times that were agreed. ${hosting?.mail.automatic ? 'Those whose address is known are told by e-mail.' : 'They see that only if they come back, so tell them too.'}`,
          action: 'Cancel the plan',
        }
      : {
          title: 'Leave this plan?',
          body: 'Your answer no longer counts, and the organiser is told.',
          action: 'Leave',
        }
  if (await app.confirm({ ...question, danger: true })) await app.send('leave', { id })
}

export async function replaceParticipant(app: App, { id }: PlanView, seat: SeatView): Promise<void> {
  const question = {
    title: `Let someone else answer as ${seat.name}?`,
    body: 'Whoever joined under this name is removed, and the old invitation stops working. Send the new one to the right person. Agreed times stay.',
    action: 'Remove them',
    danger: true,
  }
  if (await app.confirm(question)) await app.send('removeParticipant', { id, seat: seat.id })
}

export async function goAhead(app: App, view: PlanView): Promise<void> {
  const silent = view.seats.filter(({ accepted }) => !accepted).map(({ id }) => id)
  const question = {
    title: `Go ahead without ${namesOf(view, silent)}?`,
    body: 'The time is found from the answers so far. They can still answer, and you can then look again.',
    action: 'Go ahead',
  }
  if (silent.length === 0 || (await app.confirm(question))) await app.send('goAhead', { id: view.id })
}

export async function withdraw(app: App, view: PlanView, { id, title }: ScheduledMeeting): Promise<void> {
  const next = view.role === 'organiser' ? 'You can then' : `${organiserName(view)} is told, and can`
  const question = {
    title: `You can’t make “${title}”?`,
    body: `This time is ruled out for you, and your other answers stay. ${next} look for another.`,
    action: 'I can’t make it',
  }
  if (await app.confirm(question)) await app.send('withdraw', { id: view.id, meeting: id })
}

/** For a result that a fixed search could not prove. */
export async function searchExactly(app: App, { id, hosting }: PlanView): Promise<void> {
  const question = {
    title: 'Use the exact search?',
    body: `It always finds the best schedule, but ${EXACT_SEARCH_RISK}, and everyone else’s. Everyone is told so, and asked to send again.`,
    action: 'Ask everyone again',
    danger: true,
  }
  if (hosting && (await app.confirm(question)))
    await app.send('updatePlan', { id, plan: { ...hosting.source, search: 'exact' } })
}

export function editPlan(app: App, { id, hosting }: PlanView, source = hosting?.source): void {
  app.route = { screen: 'editor', id, source }
}

function planAgain(app: App, source: Plan): void {
  app.route = { screen: 'editor', source: withFreshDates(source, app.zone, app.now) }
}

export function planActions(app: App, view: PlanView): MenuItem[] {
  const source = view.hosting?.source
  const items: MenuItem[] = []
  if (source && view.phase !== 'solving' && view.phase !== 'closed')
    items.push({ label: 'Change the plan', run: () => editPlan(app, view) })
  if (source && view.result)
    items.push({
      label: 'Look again from the present answers',
      run: () => app.send('runAgain', { id: view.id }),
    })
  if (source) items.push({ label: 'Plan again', run: () => planAgain(app, source) })
  if (source) items.push({ label: 'Save the plan as a file', run: () => savePlan(app, source) })
  if (view.hosting && view.phase !== 'closed' && (view.hosting.mail.automatic || app.home.mail)) {
    const on = !view.hosting.mail.automatic
    const label = on ? 'Send its e-mail through the relay' : 'Stop sending its e-mail'
    items.push({ label, run: () => app.send('setMail', { id: view.id, on }) })
  }
  if (app.page && view.onlyLooking) items.push({ label: 'Start again', run: () => app.page?.forget(true) })
  else if (source ? view.phase !== 'closed' : isOpen(view))
    items.push({
      label: source ? 'Cancel the plan' : 'Leave the plan',
      run: () => leave(app, view),
      danger: true,
    })
  return [
    ...items,
    { label: app.page ? FORGET : 'Delete the plan', run: () => deletePlan(app, view), danger: true },
  ]
}
