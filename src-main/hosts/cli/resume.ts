/** `tacit resume`: carries on a plan that a home holds. */
import { existsSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import type { OptionValues } from 'commander'
import type { Api } from '../../../shared/api/api.ts'
import { quoted } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import { collect } from '../peer-options.ts'
import type { Register } from './command.ts'
import { loadPreferences } from './inputs.ts'
import { invite, MAIL } from './mail.ts'
import type { Output } from './output.ts'
import { addAttendOptions, addPlaceOptions, choosePlace, runPeer, showInvitation } from './peer.ts'
import { viewNow } from './watch.ts'

/** How long a kept invitation is tried, where there is another plan to turn to. */
const INVITATION_SECONDS = 3

const isUnfinished = ({ phase }: PlanView): boolean => phase !== 'done' && phase !== 'closed'
const isUnread = (view: PlanView): boolean => isUnfinished(view) && !view.plan && view.seats.length === 0

/** The newest that is unfinished. Failing that the newest of all, whose ending is then told again. */
const newestOf = (plans: PlanView[]): PlanView | undefined => plans.find(isUnfinished) ?? plans[0]

/** A failed `join` keeps its invitation. While that leads nowhere, it must not stand in front of the home's other plans. */
async function choose(
  api: Api,
  { title, wait, leave }: OptionValues,
  output: Output,
): Promise<PlanView | undefined> {
  const named = async (): Promise<PlanView[]> =>
    (await api.call('snapshot', {})).plans.filter((plan) => title === undefined || plan.title === title)
  const deadline = Date.now() + (wait ?? (leave ? 0 : INVITATION_SECONDS)) * 1000
  for (; ; await sleep(200)) {
    const first = newestOf(await named())
    if (!first || !isUnread(first) || (await named()).every(isUnread)) return first
    await api.call('sync', { id: first.id })
    const plans = await named()
    if (Date.now() < deadline || !isUnread(newestOf(plans) ?? first)) continue
    output.warn('A kept invitation still cannot be opened. Add --wait forever to wait for it.')
    return newestOf(plans.filter((plan) => !isUnread(plan)))
  }
}

/** What was asked for with flags, each on the plan as the board has it now. */
async function steer(api: Api, { id }: PlanView, flags: OptionValues): Promise<void> {
  const [admit, remove, replaceHolder] = [flags.admit, flags.remove, flags.replaceHolder].map(
    (seat?: string) => seat?.normalize(),
  )
  const trustees = flags.trustee === false ? [] : (flags.trustee as string[] | undefined)
  if (
    ![admit, remove, replaceHolder, trustees, flags.goAhead, flags.again, flags.cancel, flags.decline].some(
      Boolean,
    )
  )
    return
  await api.call('sync', { id })
  if (admit) {
    const { hosting } = await viewNow(api, id)
    if (!hosting) throw new InputError('Only the organiser can do that.')
    const requests = hosting.requests.filter(({ seat }) => seat === admit)
    if (requests.length === 0) throw new InputError(`--admit: nobody is asking for the seat ${quoted(admit)}`)
    if (requests.length > 1)
      throw new InputError(
        `--admit: ${requests.length} devices ask for the seat ${quoted(admit)}. Choose one in the app`,
      )
    await api.call('admit', { id, peer: requests[0].peer })
  }
  if (trustees) await api.call('setTrustees', { id, trustees })
  if (replaceHolder) await api.call('replaceHolder', { id, seat: replaceHolder })
  if (remove) await api.call('removeParticipant', { id, seat: remove })
  if (flags.again) await api.call('runAgain', { id })
  if (flags.goAhead) await api.call('goAhead', { id })
  if (flags.decline) await api.call('decline', { id })
  if (flags.cancel) {
    if (!(await viewNow(api, id)).hosting) throw new InputError('Only the organiser can do that.')
    await api.call('leave', { id })
  }
}

export const registerResume: Register = (program, output) => {
  const command = program
    .command('resume')
    .description('carry on the unfinished plan in --home')
    .option('--prefs <file>', 'change your answers, and send them again')
    .option('--title <title>', 'which of several plans (default: the newest)')
    .option('--go-ahead', 'as host: stop waiting for those who have not answered, and close an open list')
    .option('--again', 'as host: find another time, from the answers as they are now')
    .option('--remove <id>', 'as host: free that seat for someone else, and change the invitation')
    .option('--replace-holder <id>', 'as host: let another app find the time in place of that one')
    .option('--admit <id>', 'as host: agree to the new device, or admit the guest, that asks for that seat')
    .option(
      '--trustee <link>',
      'as host: use this trustee, or these two, in place of the present holders',
      collect,
    )
    .option('--no-trustee', 'as host: use none')
    .option(...MAIL)
    .option('--remind', 'as host: mail a reminder to those who have not answered')
    .option('--cancel', 'as host: cancel the plan, and any agreed times, for everyone')
    .option('--decline', 'rule out the nearest time, so that another is proposed')
  addAttendOptions(addPlaceOptions(command)).action(async (parsed) => {
    const { home, prefs, title, yes } = parsed
    if (home === undefined)
      throw new InputError('resume needs the --home that the plan was hosted or joined with')
    if (!existsSync(home)) throw new InputError(`--home ${home}: there is no such folder`)
    const preferences = prefs === undefined ? undefined : await loadPreferences(prefs)
    const newAnswers = preferences && { file: prefs, pairs: preferences.pairs }

    // A plan under way stays at its relay, whichever trustee it gets.
    await runPeer(
      { ...parsed, relay: parsed.relay ?? [] },
      { asBefore: true, newAnswers },
      output,
      async (api) => {
        const view = await choose(api, parsed, output)
        if (!view)
          throw new InputError(
            `${home} holds no plan${title === undefined ? '' : ` titled ${JSON.stringify(title)}`}`,
          )
        const { id, hosting, answered, phase } = view
        if (hosting && yes) await api.call('setHosting', { id, announce: hosting.announce, autoAdmit: true })
        if (parsed.mail) await api.call('setMail', { id, on: true })
        await steer(api, view, parsed)
        if (preferences) await api.call('setPreferences', { id, preferences })
        else if (!answered && phase !== 'closed')
          throw new InputError('This plan has no answers of yours yet. Give them with --prefs')
        await choosePlace(api, view, parsed)
        // Once the relay has answered, it is known what the invitation must carry.
        if (hosting) await api.call('sync', { id })
        showInvitation(await viewNow(api, id), output, parsed.remove !== undefined)
        await invite(api, id, output)
        if (parsed.remind) await api.call('sendMail', { id, what: 'reminders' })
        return view
      },
    )
  })
}
