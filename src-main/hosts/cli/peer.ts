/** What `host`, `join` and `resume` share: their flags, and an engine that lives as long as the command. */
import { InvalidArgumentError, type Command, type OptionValues } from 'commander'
import type { Api } from '../../../shared/api/api.ts'
import { InputError } from '../../../shared/errors.ts'
import type { PlanView } from '../../../shared/api/views.ts'
import { startEngine, type EngineOptions } from '../../engine/index.ts'
import { formatInvitation, parseInvitation } from '../../network/invitation.ts'
import type { AttendOptions } from './attend/attendance.ts'
import { attend } from './attend/index.ts'
import { checkWritable } from './attend/saving.ts'
import { finishMail } from './mail.ts'
import { EXIT, type Output } from './output.ts'
import { addPeerOptions, engineOptions } from '../peer-options.ts'
import { viewNow } from './watch.ts'

function parseSeconds(text: string): number {
  if (text === 'forever') return Infinity
  if (!/^[1-9]\d*$/.test(text))
    throw new InvalidArgumentError('It must be a whole number of seconds from 1, or "forever".')
  return Number(text)
}

export function addAttendOptions(command: Command): Command {
  return addPeerOptions(command)
    .option('--ics <file>', 'save your times as a calendar file')
    .option('--yes', 'send your answers unasked; as host, admit whoever may ask for a free seat')
    .option('--leave', 'with --home: do what needs nobody else, and exit')
    .option('--wait <seconds>', 'how long to wait for a peer that is offline, or "forever"', parseSeconds)
}

export const HOLD = [
  '--hold',
  'keep your answers on this device, which must then be online for the result',
] as const

export function addPlaceOptions(command: Command): Command {
  return command
    .option('--take-place', 'be a holder if a place is open, though you are optional or declined it before')
    .option('--decline-place', 'do not be a holder, though a place is open')
}

/** Someone who keeps their answers must come back anyway, and so takes an open place. */
export async function choosePlace(api: Api, { id }: PlanView, flags: OptionValues): Promise<void> {
  if (flags.takePlace && flags.declinePlace)
    throw new InputError('Give either --take-place or --decline-place')
  if (!flags.takePlace && !flags.declinePlace && !flags.hold) return
  await api.call('sync', { id })
  if ((await viewNow(api, id)).takesOpenPlace !== undefined)
    await api.call('setOpenPlace', { id, take: !flags.declinePlace })
}

export function checkNearby({ nearby, mdns }: OptionValues): void {
  if (nearby && !mdns) throw new InputError('--nearby needs mDNS, which --no-mdns turns off')
}

/** `invitation` is always the tacit:// form. `link` is the one that mail and chat programs can open, where there is one. */
export function showInvitation(
  { hosting, phase, seats, plan }: PlanView,
  output: Output,
  isNew = false,
): void {
  const free = seats.filter(({ joined }) => !joined)
  if (!hosting || phase === 'closed' || (phase === 'done' && !isNew)) return
  const show = (link: string, seat: string | undefined, heading: string, usage: string): void => {
    const invitation = formatInvitation(parseInvitation(link))
    output.emit(
      { event: 'invitation', invitation, link: link === invitation ? undefined : link, seat },
      heading,
      '',
      link,
      '',
      usage,
      '',
    )
  }
  for (const { id, name } of free) {
    const own = hosting.invitations?.find(({ seat }) => seat === id)
    if (own)
      show(
        own.invitation,
        id,
        `Send this invitation to ${name} alone:`,
        `They run: tacit join INVITATION --as ${id} --prefs FILE`,
      )
  }
  const ids = [
    ...(hosting.invitations ? [] : free.map(({ id }) => id)),
    ...(plan?.open ? ['a new id of their own'] : []),
  ]
  if (ids.length === 0) return
  const usage = `Each runs: tacit join INVITATION --as ID --prefs FILE, where ID is one of ${ids.join(', ')}`
  show(hosting.invitation, undefined, 'Send this invitation to the others, and to nobody else:', usage)
}

async function tellNotices(api: Api, output: Output): Promise<void> {
  for (const notice of (await api.call('snapshot', { only: [] })).home.notices) output.warn(notice)
  await api.call('dismissNotices', {})
}

async function reportCancelled(api: Api, { id }: PlanView, output: Output): Promise<number> {
  await api.call('sync', { id })
  const delivered = (await viewNow(api, id)).stay === undefined
  output.emit(
    { event: 'cancelled', delivered },
    delivered
      ? 'The plan is cancelled.'
      : 'The plan is cancelled here, but its relay cannot be reached. Run this again later.',
  )
  return delivered ? EXIT.done : EXIT.failed
}

export async function runPeer(
  parsed: OptionValues,
  extra: Partial<EngineOptions> & Pick<AttendOptions, 'newAnswers'>,
  output: Output,
  open: (api: Api) => Promise<PlanView>,
): Promise<void> {
  const { yes, ics, wait, home, leave, hold } = parsed as AttendOptions
  if (leave && home === undefined)
    throw new InputError('--leave needs a --home, where the plan is kept until you are back')
  if (ics !== undefined) await checkWritable(ics)
  const { newAnswers, ...overrides } = extra
  const engine = await startEngine({ ...engineOptions(parsed), ...overrides })
  let view: PlanView | undefined
  try {
    await tellNotices(engine, output)
    view = await open(engine)
    process.exitCode = parsed.cancel
      ? await reportCancelled(engine, view, output)
      : await attend(engine, view, { yes, ics, wait, home, leave, hold, newAnswers }, output)
  } finally {
    await finishMail(engine, view?.id, home, output)
      .then(() => tellNotices(engine, output))
      .finally(() => engine.close())
  }
}
