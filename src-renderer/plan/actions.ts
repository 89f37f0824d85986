/** What can be done to a plan as a whole. Whatever cannot be undone asks first. */
import type { PlanView, SeatView } from '../../shared/views.ts'
import { savePlan } from '../app/files.ts'
import type { App } from '../app/state.svelte.ts'
import type { MenuItem } from '../ui/Menu.svelte'

const isOpen = ({ phase, result }: PlanView): boolean => phase !== 'closed' && result?.status !== 'scheduled'

export async function deletePlan(app: App, view: PlanView): Promise<void> {
  const others = view.role === 'organiser' ? 'It is cancelled for everyone. ' : 'You give up your seat. '
  const body = `${isOpen(view) ? others : ''}The plan, your answers and any result are erased from this device for good.`
  if (await app.confirm({ title: 'Delete this plan?', body, action: 'Delete', danger: true }))
    await app.send('deletePlan', { id: view.id })
}

async function leave(app: App, { id, role }: PlanView): Promise<void> {
  const question =
    role === 'organiser'
      ? {
          title: 'Cancel this plan?',
          body: 'It ends for everyone, with any times that were agreed, and they are told.',
          action: 'Cancel the plan',
        }
      : {
          title: 'Leave this plan?',
          body: 'Your seat becomes free, and the others are told.',
          action: 'Leave',
        }
  if (await app.confirm({ ...question, danger: true })) await app.send('leave', { id })
}

export async function replaceParticipant(app: App, { id }: PlanView, seat: SeatView): Promise<void> {
  const question = {
    title: `Free the seat of ${seat.name}?`,
    body: 'Whoever holds it is removed and the old invitation stops working. Send the new one to whoever should take the seat.',
    action: 'Free the seat',
    danger: true,
  }
  if (await app.confirm(question)) await app.send('removeParticipant', { id, seat: seat.id })
}

export function editPlan(app: App, { id, hosting }: PlanView, source = hosting?.source): void {
  app.route = { screen: 'editor', id, source }
}

export function planActions(app: App, view: PlanView): MenuItem[] {
  const source = view.hosting?.source
  const items: MenuItem[] = []
  if (source && view.phase !== 'solving' && view.phase !== 'closed')
    items.push({ label: 'Change the plan', run: () => editPlan(app, view) })
  if (source) items.push({ label: 'Save the plan as a file', run: () => savePlan(app, source) })
  if (source ? view.phase !== 'closed' : isOpen(view))
    items.push({
      label: source ? 'Cancel the plan' : 'Leave the plan',
      run: () => leave(app, view),
      danger: true,
    })
  return [...items, { label: 'Delete the plan', run: () => deletePlan(app, view), danger: true }]
}
