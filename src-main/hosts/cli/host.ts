/** `tacit host`: opens a plan and sees it through. */
import { checkPairs } from '../../../shared/answers/answers.ts'
import type { Api } from '../../../shared/api/api.ts'
import { withSourceName, quoted } from '../../../shared/checked.ts'
import { effortWarning } from '../../../shared/plan/effort.ts'
import { InputError } from '../../../shared/errors.ts'
import { checkKnown } from '../../../shared/plan/checks.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { listed } from '../../../shared/words/text.ts'
import { MINUTE } from '../../../shared/time/time.ts'
import { warningsOfPlan } from '../../../shared/plan/warnings.ts'
import { addTrusteeOption } from '../peer-options.ts'
import type { Register } from './command.ts'
import { loadPlan, loadPreferences } from './inputs.ts'
import { invite, MAIL } from './mail.ts'
import type { Output } from './output.ts'
import { addAttendOptions, checkNearby, HOLD, runPeer, showInvitation } from './peer.ts'

/** An invitation is no use if it leads nowhere. */
async function checkReach(api: Api, output: Output): Promise<void> {
  const { relays, addresses } = (await api.call('snapshot', {})).home
  if (addresses.length === 0) throw new InputError('--listen none needs a --relay, or nobody can reach you')
  for (const { address, state, cause } of relays) {
    const why = cause ? `: ${cause.replace(/\.$/, '')}` : ''
    if (state === 'denied')
      throw new InputError(`The relay ${address} wants its access token${why}. Give it with --relay-token`)
    if (state === 'unreachable')
      output.warn(`The relay ${address} cannot be reached${why}. Tacit keeps trying.`)
  }
}

function timeWarnings(
  { meetings, deadline, open, notice = 0 }: ResolvedPlan,
  now: number,
): (string | false)[] {
  const gone = meetings.filter(({ starts }) => starts[starts.length - 1] < now + notice * MINUTE)
  const past = meetings.every(({ starts }) => starts[starts.length - 1] < now)
  return [
    past && 'Every start of this plan is in the past. It is solved as written.',
    !past &&
      gone.length > 0 &&
      `No start is left for ${listed(gone.map(({ title }) => quoted(title)))}, so there can be no schedule.`,
    (deadline ?? Infinity) <= now &&
      'The deadline has passed, so the plan will not wait for those whom it may leave out.',
    Boolean(open) &&
      deadline === undefined &&
      'An open plan with no deadline waits for `tacit resume --go-ahead`.',
  ]
}

export const registerHost: Register = (program, output) => {
  const command = program
    .command('host')
    .description('open a plan, print its invitation, wait for the others, and print your own times')
    .argument('<plan>', 'the plan file')
    .requiredOption('--as <id>', 'your participant id in the plan')
    .requiredOption('--prefs <file>', 'your preferences file')
    .option('--nearby', 'announce the plan on the local network')
    .option(...HOLD)
    .option(...MAIL)
  addAttendOptions(addTrusteeOption(command)).action(async (file: string, parsed) => {
    checkNearby(parsed)
    const { source, plan } = await loadPlan(file, parsed.trustee !== undefined)
    const me = (parsed.as as string).normalize()
    withSourceName(file, () => checkKnown([me], plan.participants, '--as', 'participant'))
    const preferences = await loadPreferences(parsed.prefs)
    withSourceName(parsed.prefs, () => checkPairs(preferences.pairs, plan, me))
    const announce = Boolean(parsed.nearby)

    await runPeer(parsed, { mdns: announce }, output, async (api) => {
      const view = await api.call('createPlan', {
        plan: source,
        as: me,
        mail: parsed.mail,
        announce,
        autoAdmit: Boolean(parsed.yes),
      })
      try {
        await api.call('setPreferences', { id: view.id, preferences })
        await checkReach(api, output)
      } catch (error) {
        await api.call('deletePlan', { id: view.id })
        throw error
      }
      showInvitation(view, output)
      const now = Date.now() + (await api.call('snapshot', {})).home.clockOffset
      for (const warning of [...warningsOfPlan(source), ...timeWarnings(plan, now), effortWarning(plan)])
        if (warning) output.warn(warning)
      await invite(api, view.id, output)
      return view
    })
  })
}
