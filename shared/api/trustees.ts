/** Trustees as users see them. A trustee is a holder that attends nothing and is always online, run as part of a relay. */
import * as z from 'zod'
import { InputError } from '../errors.ts'
import type { Plan } from '../plan/plan.ts'
import { listed } from '../words/text.ts'
import type { Mismatch } from './routes.ts'

export const MAX_TRUSTEES = 2

/** A setup link, a trustee link, or the address of a relay that has no token. */
export const trusteeLinkSchema = z.string().trim().min(1).max(2000)
export const trusteeLinksSchema = z.array(trusteeLinkSchema).max(MAX_TRUSTEES)

export interface TrusteeName {
  /** What its operator calls it. That proves nothing. */
  name: string
  /** Where the organiser says that it runs. Show it only if `checked`. */
  host: string
  /** This app has found over TLS that the host has a trustee of that identity and name. */
  checked: boolean
}

export interface TrusteeView extends TrusteeName {
  /** Its identity, which is also the id of its place among the holders. */
  id: string
  online: boolean
}

/** What a relay answers when it is asked for its trustee, or to have it take a plan. */
export const trusteeAnswerSchema = z.enum([
  'ready',
  'none',
  'denied',
  'full',
  'failing',
  'relay-refused',
  'relay-unreachable',
])

/** The answers, and what an app finds for itself. */
export type TrusteeState =
  z.output<typeof trusteeAnswerSchema> | 'unreachable' | 'replaced' | Mismatch['version']

/** What a link leads to. Its name is known once it has answered and taken the link. */
export interface TrusteeOffer extends Omit<TrusteeName, 'name'> {
  name?: string
  state: TrusteeState
}

/** "Unchecked" comes before the name, where no name can hide it. */
export function trusteeText({ name, host, checked }: TrusteeName): string {
  return checked ? `the trustee “${name}” at ${host}` : `the unchecked trustee “${name}”`
}

/** Completes "Waiting for", where a plan waits for nothing but its trustees. */
export function trusteesAwaited({ holders }: { holders: { trustees?: TrusteeView[] } }): string {
  const { trustees = [] } = holders
  const away = trustees.filter(({ online }) => !online)
  return away.length === 0
    ? `${listed(trustees.map(trusteeText))} to find the time`
    : `${listed(away.map(trusteeText))} to come online. Nothing is lost meanwhile, and the organiser can choose another`
}

const ITS_OPERATOR = 'its operator'
const OR_OTHER = 'or use another trustee or none'

const TROUBLES: Record<Exclude<TrusteeState, 'ready'>, string> = {
  unreachable: `cannot be reached. Ask ${ITS_OPERATOR} whether it is down, ${OR_OTHER}.`,
  none: `is not there: that relay has no trustee. Ask ${ITS_OPERATOR} to start it with --trustee, ${OR_OTHER}.`,
  denied: `refuses your link. Ask ${ITS_OPERATOR} for its current link, ${OR_OTHER}.`,
  full: `is full. Ask ${ITS_OPERATOR} to give it more room, ${OR_OTHER}.`,
  failing: `is not working. Ask ${ITS_OPERATOR} to read its log, ${OR_OTHER}.`,
  replaced: `has been replaced: another answers at its address. Ask ${ITS_OPERATOR} for its new link, ${OR_OTHER}.`,
  'relay-refused': `will not use the plan’s relay, whose address is a private one. Ask ${ITS_OPERATOR} to allow that with --trustee-allow, ${OR_OTHER}.`,
  'relay-unreachable': `cannot reach the plan at its relay. Ask ${ITS_OPERATOR} to read its log, ${OR_OTHER}.`,
  older: `runs an older Tacit. Ask ${ITS_OPERATOR} to update it, ${OR_OTHER}.`,
  newer: `runs a newer Tacit. You must update yours, ${OR_OTHER}.`,
}

/** For the organiser, who chose the trustee by its host: what is wrong, and what to do. */
export function trusteeTrouble(
  { name, host }: Pick<TrusteeOffer, 'name' | 'host'>,
  state: Exclude<TrusteeState, 'ready'>,
): string {
  return `The trustee ${name === undefined ? '' : `“${name}” `}at ${host} ${TROUBLES[state]}`
}

export const NO_TRUSTEE_UNDER_PSYNCBB =
  'P-SyncBB cannot use a trustee: it has no holders, since each participant’s own app takes part in the run.'

/** Trustees replace a plan's own choice of holders. */
export function planForTrustees(source: Plan): Plan {
  if (source.protocol === 'psyncbb')
    throw new InputError(`${NO_TRUSTEE_UNDER_PSYNCBB} Use the protocol sealed, or no trustee`)
  return { ...source, holders: 'first' }
}

/** The participants who hold beside these many trustees: the organiser beside one, and nobody beside two. */
export const holdersBeside = (trustees: number, organiser: string): string[] =>
  trustees < MAX_TRUSTEES ? [organiser] : []

/** Where a relay's web server says which trustee it has. */
export const TRUSTEE_PATH = '/.well-known/tacit-trustee'
