/** `tacit join`: takes a seat in a plan and sees it through. */
import type { OptionValues } from 'commander'
import { setTimeout as sleep } from 'node:timers/promises'
import { checkPairs } from '../../../shared/answers/answers.ts'
import type { Api, Payload } from '../../../shared/api/api.ts'
import { withSourceName } from '../../../shared/checked.ts'
import { InputError } from '../../../shared/errors.ts'
import { mailAddress } from '../../../shared/fields.ts'
import type { MailChoice } from '../../../shared/api/mail.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import { parseInvitation } from '../../network/invitation.ts'
import type { Register } from './command.ts'
import { loadPreferences } from './inputs.ts'
import { addAttendOptions, addPlaceOptions, checkNearby, choosePlace, HOLD, runPeer } from './peer.ts'

const SEARCH_SECONDS = 30
const JOIN_SECONDS = 10
/** After the first answer, the time left for other plans to answer too. */
const SETTLE_MS = 1_000

/** Picking one of several by chance would hand one's answers to the wrong group. */
async function findNearby(api: Api, title: string | undefined, seconds: number): Promise<string> {
  const look = async (): Promise<{ id: string; title: string }[]> =>
    (await api.call('snapshot', {})).home.nearby.filter((plan) => title === undefined || plan.title === title)
  const deadline = Date.now() + seconds * 1000
  while ((await look()).length === 0 && Date.now() < deadline) await sleep(100)
  await sleep(SETTLE_MS)
  const found = await look()
  if (found.length === 1) return found[0].id
  if (found.length === 0)
    throw new Error(
      'No plan was found nearby. It must be hosted with --nearby, on a network that lets mDNS through. An invitation needs neither.',
    )
  throw new InputError(
    `Several plans are nearby: ${found.map((plan) => JSON.stringify(plan.title)).join(', ')}. Choose one with --title`,
  )
}

/** With `keep`, an invitation whose board cannot be reached in that time is kept, and `failure` says why. */
async function tryToJoin(
  api: Api,
  request: Payload<'join'>,
  seconds: number,
  keep: boolean,
): Promise<{ view: PlanView; failure?: Error }> {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(500)) {
    try {
      return { view: await api.call('join', request) }
    } catch (error) {
      if (error instanceof InputError && error.reason?.code === 'seat-taken')
        throw new InputError(`${error.message}. If it is yours, from another device, add --new-device`)
      if (error instanceof InputError || (Date.now() >= deadline && !keep)) throw error
      if (Date.now() >= deadline)
        return { view: await api.call('join', { ...request, keep }), failure: error as Error }
    }
  }
}

function mailChoiceOf({ email, mail }: OptionValues): MailChoice | undefined {
  if (email === undefined) return mail ? undefined : { refuses: true }
  if (!mail) throw new InputError('Give either --email or --no-mail')
  const address = mailAddress.safeParse(email).data
  if (!address) throw new InputError('--email must be one address, such as ada@example.org')
  return { email: address }
}

export const registerJoin: Register = (program, output) => {
  const command = program
    .command('join')
    .description('join a plan, and print your own times')
    .argument('[invitation...]', 'the link')
    .requiredOption('--as <id>', 'your participant id in the plan')
    .requiredOption('--prefs <file>', 'your preferences file')
    .option('--nearby', 'find the plan on the local network, in place of an invitation')
    .option('--title <title>', 'with --nearby: which of several plans')
    .option('--name <name>', 'for a new id in an open plan: your name (default: the id)')
    .option('--organization <name>', 'for a new id in an open plan: your organization')
    .option('--new-device', 'you have answered on another device: ask the host to move your seat to this one')
    .option('--email <address>', 'mail me the result there')
    .option('--no-mail', 'send me no mail about this plan')
    .option(...HOLD)
  addAttendOptions(addPlaceOptions(command)).action(async (pieces: string[], parsed) => {
    checkNearby(parsed)
    const nearby = Boolean(parsed.nearby)
    if (nearby === pieces.length > 0) throw new InputError('Give either an invitation or --nearby')
    const invitation = pieces.join(' ')
    if (!nearby) parseInvitation(invitation)
    const mailChoice = mailChoiceOf(parsed)
    const preferences = await loadPreferences(parsed.prefs)
    const newAnswers = { file: parsed.prefs, pairs: preferences.pairs }

    await runPeer(parsed, { mdns: nearby, newAnswers }, output, async (api) => {
      const target = nearby
        ? { nearby: await findNearby(api, parsed.title, parsed.wait ?? SEARCH_SECONDS) }
        : { invitation }
      const [as, name, organization] = [parsed.as, parsed.name, parsed.organization].map((text?: string) =>
        text?.normalize(),
      )
      const seconds = parsed.leave ? 0 : (parsed.wait ?? JOIN_SECONDS)
      const { view, failure } = await tryToJoin(
        api,
        { target, as, name, organization, newDevice: parsed.newDevice },
        seconds,
        parsed.home !== undefined && !nearby,
      )
      const { id, plan, me, sent, phase, result } = view
      try {
        if (plan && me !== '') withSourceName(parsed.prefs, () => checkPairs(preferences.pairs, plan, me))
      } catch (error) {
        if (!view.answered) await api.call('leave', { id, retry: true })
        throw error
      }
      // Joined before, and too far along for answers to change.
      if (
        (phase === 'solving' && sent) ||
        (result?.status === 'scheduled' && !result.skipped?.includes(me) && !parsed.newDevice)
      )
        output.warn(
          `This plan has already been run with your earlier answers, so ${parsed.prefs} is not used.`,
        )
      else await api.call('setPreferences', { id, preferences })
      if (mailChoice) await api.call('setMailChoice', { id, ...mailChoice })
      if (parsed.email !== undefined && plan && !view.mail?.automatic)
        output.warn(
          'This plan sends no mail by itself, so the result reaches that address only if the organiser writes.',
        )
      await choosePlace(api, view, parsed)
      if (failure && !plan && !parsed.leave)
        throw new Error(
          `${failure.message} The invitation is kept. To carry on: tacit resume --home ${parsed.home}`,
        )
      return view
    })
  })
}
