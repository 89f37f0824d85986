/** A plan's mail, for an organiser at the command line. */
import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '../../../shared/api/api.ts'
import type { LetterView } from '../../../shared/api/mail.ts'
import { guestsOf, replyAddressOf } from '../../../shared/mail/addressees.ts'
import { listed } from '../../../shared/words/text.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import type { Output } from './output.ts'
import { Signals } from './signals.ts'
import { findView, viewNow } from './watch.ts'

export const MAIL = ['--mail', 'as host: send the plan’s mail through the relay of your setup link'] as const

/** How long a command that is done stays for a relay that does not have its mail. */
const HANDOVER_MS = 10_000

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

const lettersStillHere = ({ hosting }: PlanView): LetterView[] =>
  hosting?.mail.letters.filter(({ state, atRelay }) => state === 'queued' && !atRelay) ?? []

/** Every plan of a home goes on while any command runs, so any of them may have mail. */
export async function plansWithMailHere(api: Api): Promise<PlanView[]> {
  return (await api.call('snapshot', {})).plans.filter((plan) => lettersStillHere(plan).length > 0)
}

/** Returns the plans whose mail the relay still lacks. `own` may have letters that are not written yet. */
async function handOver(api: Api, own: string | undefined): Promise<PlanView[]> {
  const signals = new Signals(() => undefined)
  const deadline = Date.now() + HANDOVER_MS
  const syncing = new Set<string>()
  // Not awaited, since a relay that does not answer would outlast the deadline.
  const sync = (id: string): Promise<unknown> => {
    syncing.add(id)
    return api
      .call('sync', { id })
      .catch(() => undefined)
      .finally(() => syncing.delete(id))
  }
  if (own !== undefined) await Promise.race([sync(own), sleep(HANDOVER_MS, undefined, { ref: false })])
  let plans = await plansWithMailHere(api)
  while (plans.length > 0 && Date.now() < deadline && !signals.isPending) {
    for (const { id } of plans) if (!syncing.has(id)) void sync(id)
    await sleep(200)
    plans = await plansWithMailHere(api)
  }
  signals.close()
  return plans
}

export function warnOfUnsentMail(plans: PlanView[], home: string | undefined, output: Output): void {
  const next = home === undefined ? 'With no --home, it is lost.' : `To send it: tacit resume --home ${home}`
  for (const plan of plans) {
    const why = lettersStillHere(plan).find((letter) => letter.why)?.why
    output.warn(
      [`The relay does not have all the mail of “${plan.title}”.`, why, next].filter(Boolean).join(' '),
    )
  }
}

function showLastLetters(letters: LetterView[], output: Output): void {
  for (const letter of letters) {
    const { seat, kind, to, state, why, atRelay } = letter
    if (letter !== letters.findLast((each) => each.seat === seat)) continue
    output.emit(
      { event: 'mail', seat, kind, to, state, why, atRelay },
      `Mail to ${to} (${kind}): ${state}. ${why ?? ''}`.trim(),
    )
  }
}

/** Hands the relay what is due, and warns of any that is left. `id` is the command's own plan, if it got that far. */
export async function finishMail(
  api: Api,
  id: string | undefined,
  home: string | undefined,
  output: Output,
): Promise<void> {
  const sendsMail = id !== undefined && (await findView(api, id))?.hosting?.mail.automatic
  const left = await handOver(api, sendsMail ? id : undefined)
  if (sendsMail) showLastLetters((await viewNow(api, id)).hosting?.mail.letters ?? [], output)
  warnOfUnsentMail(left, home, output)
}
