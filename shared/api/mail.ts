/** The part of the engine's interface that is about mail. docs/mail.md says what is sent when. */
import * as z from 'zod'
import * as field from '../fields.ts'
import { DAY } from '../time/time.ts'

/** For this long a relay knows a letter that it has sent, and drops a repeat. */
export const REMEMBER_MS = 90 * DAY

const onPlan = z.strictObject({ id: z.string().min(1).max(200) })

/** A guest's say on their own mail. It is sealed to the organiser. */
export const mailChoiceSchema = z.strictObject({
  /** Where the result should go, in place of any address that the organiser has. */
  email: field.mailAddress.optional(),
  /** They want no mail about this plan. */
  refuses: z.boolean().optional(),
})
export type MailChoice = z.output<typeof mailChoiceSchema>

export const mailCommands = {
  /** The organiser's: whether the plan's mail goes through their relay, whose setup link must allow that. */
  setMail: onPlan.extend({ on: z.boolean() }),
  /**
   * The organiser's: invites those who have no invitation yet, reminds those who have not answered, or tries once
   * more with the letters that were refused. All other mail goes by itself.
   */
  sendMail: onPlan.extend({ what: z.enum(['invitations', 'reminders', 'refused']) }),
  /** The organiser's: the agreed meetings as an .ics file with their attendees. Hidden guests never share one. */
  exportInvitations: onPlan,
}

export type LetterKind =
  'invitation' | 'reminder' | 'needed' | 'nearest' | 'result' | 'change' | 'cancellation' | 'new-device'

/** One mail to one person. */
export interface LetterView {
  /** The participant's id. */
  seat: string
  kind: LetterKind
  to: string
  /** `sent` means that the relay's mail server has taken it. */
  state: 'queued' | 'sent' | 'refused'
  /** Why it was refused, or is held up, as a sentence. */
  why?: string
  /** Whether the relay has it. Until then it goes out only while the organiser's app runs. */
  atRelay: boolean
  /** The link in it has been replaced since. */
  outdated?: true
}

/** What the organiser knows of how to write to a participant. */
export interface Addressee {
  id: string
  /** The address in the plan. Only this one gets invitations and reminders. */
  listed?: string
  /** The address that they gave themselves. */
  given?: string
  zone?: string
  refuses?: boolean
}

export interface HostMail {
  /** Whether the relay carries the plan's mail. If not, the interface opens drafts. */
  automatic: boolean
  addressees: Addressee[]
  /** Oldest first. */
  letters: LetterView[]
}

export interface GuestMail extends MailChoice {
  automatic: boolean
  /** Whether the plan lists an address for this guest. */
  listed: boolean
}
