/** A plan's mail, for a host at the command line. */
import type { Api } from '../../../shared/api/api.ts'
import { guestsOf, replyAddressOf } from '../../../shared/mail/addressees.ts'
import { listed } from '../../../shared/words/text.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { Output } from './output.ts'
import { viewNow } from './watch.ts'

export const MAIL = ['--mail', 'as host: send the plan’s mail through the relay of your setup link'] as const

/** Mails an invitation to each guest who has none yet, and says who must be sent theirs by hand. */
export async function invite(api: Api, id: string, output: Output): Promise<void> {
  const view = await viewNow(api, id)
  if (!view.hosting?.mail.automatic || view.phase === 'closed' || view.phase === 'done') return
  const { addressees } = view.hosting.mail
  const unlisted = guestsOf(view).filter(
    ({ id, joined }) => !joined && !addressees.some((each) => each.id === id && each.listed),
  )
  if (unlisted.length > 0)
    output.warn(
      `The plan has no email for ${listed(unlisted.map(({ name }) => name))}. Send the invitation yourself.`,
    )
  if (!replyAddressOf(view))
    output.warn('The plan has no email for you, so replies to its mail will not reach you.')
  await api.call('sendMail', { id, what: 'invitations' })
}

/** Hands the relay what is due, and says how each person's latest letter stands. */
export async function finishMail(api: Api, id: string, output: Output): Promise<void> {
  const find = async (): Promise<PlanView | undefined> =>
    (await api.call('snapshot', {})).plans.find((plan) => plan.id === id)
  if (!(await find())?.hosting?.mail.automatic) return
  await api.call('sync', { id })
  const letters = (await find())?.hosting?.mail.letters ?? []
  for (const letter of letters) {
    const { seat, kind, to, state, why, atRelay } = letter
    if (letter !== letters.findLast((each) => each.seat === seat)) continue
    output.emit(
      { event: 'mail', seat, kind, to, state, why, atRelay },
      `Mail to ${to} (${kind}): ${state}. ${why ?? ''}`.trim(),
    )
  }
  if (letters.some(({ state, atRelay }) => state === 'queued' && !atRelay))
    output.warn(
      'The relay does not have all of this plan’s mail. With a --home, `tacit resume` hands over the rest.',
    )
}
