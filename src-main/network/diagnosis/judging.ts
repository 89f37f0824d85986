/** What a relay's answers mean for the user, and what to do about them. */
import type { Attempt, Mismatch } from '../../../shared/api/routes.ts'
import { TRUSTEE_PATH } from '../../../shared/api/trustees.ts'
import { THIS_VERSION } from '../../../shared/version.ts'
import { askAboutMail, MAIL_TROUBLES } from '../mail.ts'
import { isGranted, refusalOf, type Admission } from '../relay-access.ts'
import { askTrustee, hasTls, hostnameOfTrustee } from '../trustees.ts'
import { failed, ok, OPERATOR, skipped, warning, type Finding, type Findings } from './findings.ts'
import type { Visit } from './visit.ts'

export const PROVED = ok('The relay answers, and has proved its identity.')
const SKEW_MS = 2 * 60_000

function outdated(version: Mismatch['version']): Finding {
  return version === 'older'
    ? failed('The relay runs an older Tacit.', `Ask ${OPERATOR} to update it. ${THIS_VERSION}`)
    : failed('The relay runs a newer Tacit.', `You must update yours. ${THIS_VERSION}`)
}

export function judgeAttempt({ outcome, cause, mismatch }: Attempt, proxied: boolean): Finding {
  if (mismatch) return outdated(mismatch.version)
  const blocked =
    'A firewall may be in the way. If your network has a proxy, name it under Settings or with --proxy.'
  const check = `Check the address with ${OPERATOR}`
  const [detail, remedy] = {
    refused: ['Nothing is listening at that address', `${check}, and ask whether it is running.`],
    'timed out': ['There was no answer in time', proxied ? `${check}.` : blocked],
    'no route': ['That address cannot be reached from this network', blocked],
    'wrong identity': [
      'Another relay answers at that address',
      `Ask ${OPERATOR} for its current setup link.`,
    ],
  }[outcome as string] ?? [
    'What answers there is not a relay',
    `${check}, and ask whether it is running.${proxied ? ' The proxy must also allow WebSocket.' : ''}`,
  ]
  return failed(`${cause ?? detail}.`, remedy)
}

export function judgeAdmission(answer: Admission, token: string | undefined, now: number): Findings {
  if (answer.isForeign)
    return {
      relay: warning(
        'A libp2p node answers, but it is not Tacit’s relay.',
        'Other relays usually cut a connection too soon. Use Tacit’s.',
      ),
    }
  const relay = PROVED
  if (answer.access === 'rationed')
    return {
      relay,
      token: failed(`${refusalOf(answer)}.`, 'Wait ten minutes, and check the token meanwhile.'),
    }
  if (!isGranted(answer)) {
    const detail = token ? `${refusalOf(answer)}.` : 'The relay needs a token, and none was given.'
    return {
      relay,
      token: failed(detail, `Ask ${OPERATOR} for its setup link, or the organiser for a new invitation.`),
    }
  }
  return {
    relay,
    token: ok(answer.access === 'all' ? 'The relay lets you in.' : 'The relay lets you in for this plan.'),
    board: judgeBoards(answer),
    clock:
      answer.now === undefined ? skipped('This relay does not tell its time.') : judgeClock(now - answer.now),
  }
}

function judgeBoards({ boards }: Admission): Finding {
  if (boards === 'ready') return ok('The relay has room for plans, and can write to its disk.')
  if (boards === 'full')
    return failed('The relay has no room for more plans.', `Ask ${OPERATOR} to give it more disk.`)
  if (boards === 'failing')
    return failed('The relay cannot write to its disk.', `Ask ${OPERATOR} to read its log.`)
  return warning(
    'The relay keeps no plans, so guests can answer only while the organiser is online.',
    `Ask ${OPERATOR} to start it with --home.`,
  )
}

export async function judgeTrustee(visit: Visit, secret: string | undefined): Promise<Finding> {
  const { address } = visit
  const { state, trustee } = await askTrustee(visit, { address, token: secret })
  if (state === 'none') return skipped('The relay has no trustee.')
  if (state === 'older' || state === 'newer') return outdated(state)
  if (state === 'denied')
    return failed('The trustee refuses this link.', `Ask ${OPERATOR} for its current link.`)
  if (!trustee || state === 'failing')
    return failed('The trustee is not working.', `Ask ${OPERATOR} to read its log.`)
  const named = `The trustee “${trustee.name}”`
  if (state === 'full')
    return failed(`${named} is full.`, `Ask ${OPERATOR} to raise --trustee-plans or --max-disk.`)
  if (await visit.isAtItsHostname(trustee))
    return ok(
      `${named} has room for plans, and guests can check that it is at ${hostnameOfTrustee(address)}.`,
    )
  return warning(
    `${named} has room for plans, but guests will see it as unchecked.`,
    hasTls(address)
      ? `Ask ${OPERATOR} to let its web server pass on ${TRUSTEE_PATH}.`
      : `Ask ${OPERATOR} for its address that ends in /wss.`,
  )
}

/** Plans work without mail, so nothing here fails the relay. */
export async function judgeMail(visit: Visit, secret: string): Promise<Finding> {
  const reply = await askAboutMail(
    visit,
    { address: visit.address, secret },
    { plan: '0'.repeat(32), test: true },
  )
  if (reply.state !== 'ready') return warning('No mail can be sent.', MAIL_TROUBLES[reply.state])
  if (reply.trouble)
    return warning(reply.trouble, `Tell ${OPERATOR}. Mail waits meanwhile, and none is lost.`)
  return ok(`The relay sends mail from ${reply.from}, and its mail server answers.`)
}

function judgeClock(aheadMs: number): Finding {
  if (Math.abs(aheadMs) <= SKEW_MS) return ok('This computer’s clock agrees with the relay’s.')
  return warning(
    `This computer’s clock is ${Math.round(Math.abs(aheadMs) / 60_000)} minutes ${aheadMs > 0 ? 'ahead of' : 'behind'} the relay’s.`,
    `Deadlines depend on it. Let the system set its time automatically; if it does, tell ${OPERATOR}.`,
  )
}
