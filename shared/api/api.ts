/** The engine's whole interface. Every host carries these commands and events, and adds no logic. */
import * as z from 'zod'
import { calendarCommands, type CalendarReplies } from './calendars.ts'
import { connectionCommands, type ConnectionReplies } from './connection.ts'
import * as field from '../fields.ts'
import { mailChoiceSchema, mailCommands } from './mail.ts'
import { planSchema } from '../plan/plan.ts'
import { preferencesSchema } from '../answers/preferences.ts'
import { trusteeLinkSchema, trusteeLinksSchema, type TrusteeOffer } from './trustees.ts'
import { profileSchema, type HomeView, type PlanView, type Preview } from './views.ts'

const key = z.string().min(1).max(200)
const onPlan = z.strictObject({ id: key })
const hosting = { announce: z.boolean(), autoAdmit: z.boolean() }
/** `name` and `organization` default to the profile's. With `newDevice`, one asks the organiser for one's own taken seat. */
const seat = {
  as: field.id.optional(),
  name: field.text.optional(),
  organization: field.text.optional(),
  newDevice: z.boolean().optional(),
}
const invitation = z.string().max(50_000)
const target = z.union([z.strictObject({ invitation }), z.strictObject({ nearby: key })])

/** Each command's payload. The engine checks it, whichever host it came through. */
export const commands = {
  /** With `only`, the plans of those ids alone. */
  snapshot: z.strictObject({ only: z.array(z.string()).optional() }),
  setProfile: profileSchema,
  dismissNotices: z.strictObject({}),
  ...calendarCommands,
  ...connectionCommands,
  ...mailCommands,

  /** The computer has slept, or its network has changed. */
  wake: z.strictObject({}),

  /** Asks whose trustee a link leads to, and whether it would take a plan. Nothing is kept. */
  findTrustee: z.strictObject({ link: trusteeLinkSchema }),
  /**
   * `autoAdmit` gives a free seat to whoever holds the invitation or, if announced, asks. `trustees` replace the
   * plan's holders, and default to those of `--trustee`. Unless they all take the plan, none is made.
   */
  createPlan: z.strictObject({
    plan: planSchema,
    as: field.id,
    trustees: trusteeLinksSchema.optional(),
    /** As `setMail`. */
    mail: z.boolean().optional(),
    ...hosting,
  }),
  /** Reads the plan behind an invitation or an announcement. Nothing is kept. */
  preview: target,
  /**
   * Takes a seat. `as` may be left out where the link leaves no choice, or the plan is open. With `keep`, an
   * invitation whose board cannot be reached is kept and tried again, as a plan in the phase `knocking`.
   */
  join: z.strictObject({ target, ...seat, keep: z.boolean().default(false) }),
  /**
   * Keeps an invitation, and returns at once. Its view has a `choice` once the plan is read. Nothing is written to
   * the board, and so no seat is taken, until one sends. An invitation to a plan that one has opens that plan.
   */
  openInvitation: z.strictObject({ invitation }),
  /** For a kept invitation whose view has a `choice`. */
  chooseSeat: onPlan.extend(seat),

  /** A change takes back a Send. Refused while solving, and once one's answer has gone into agreed times. */
  setPreferences: onPlan.extend({ preferences: preferencesSchema }),
  /** Chooses or declines a holder's open place, while the view has `takesOpenPlace`. */
  setOpenPlace: onPlan.extend({ take: z.boolean() }),
  /** A guest's say on mail. It reaches the organiser with their Send, or at once after it. So does their zone, unless they refuse. */
  setMailChoice: onPlan.extend(mailChoiceSchema.shape),
  /** Send: agrees that one's answers go into up to three results. With `hold`, they stay on this device. */
  accept: onPlan.extend({ terms: key, hold: z.boolean().optional() }),
  /** "I can't make it any more": rules out the agreed time of one meeting, sends that, and tells the organiser. */
  withdraw: onPlan.extend({ meeting: field.id }),
  /** "I can make it after all": allows the nearest schedule's times at which one clashes, and sends that. */
  relent: onPlan,
  /** "No, try another": rules out the nearest schedule's times that do not suit, also as a proposal, and sends that. */
  decline: onPlan,
  /** Returns once all is done that needs nobody else: the board has what this app has for it, or cannot be reached. */
  sync: onPlan,
  /** Ends the search for everyone, with the best schedule so far. */
  stop: onPlan,
  /** Gives up one's seat or, as the organiser, cancels the plan for everyone. `retry` means "I will be back". */
  leave: onPlan.extend({ retry: z.boolean().default(false) }),
  /** Leaves first if the plan is still open, then erases it. */
  deletePlan: onPlan,

  // The organiser's alone.
  admit: onPlan.extend({ peer: key }),
  refuse: onPlan.extend({ peer: key }),
  /** Frees a seat for someone else and changes the invitation. Agreed times stay. To drop the seat itself, update the plan. */
  removeParticipant: onPlan.extend({ seat: field.id }),
  /**
   * Changes the plan. Adding or dropping people, and a new title, location, note or deadline, disturb nobody; any
   * other change asks everyone to send again. So does the same plan given again.
   */
  updatePlan: onPlan.extend({ plan: planSchema }),
  setHosting: onPlan.extend(hosting),
  /** Stops waiting for those who have not answered, and closes an open list. */
  goAhead: onPlan,
  /** Gives a holder's place to `by`, or else to whoever next sends from another organization. All must send again. */
  replaceHolder: onPlan.extend({ seat: field.id, by: field.id.optional() }),
  /** Replaces the plan's trustees. With none, the first guest to answer holds with the organiser. All must send again. */
  setTrustees: onPlan.extend({ trustees: trusteeLinksSchema }),
  /** After a result, or a run that a trustee ended: asks for another from the answers as they are now. */
  runAgain: onPlan,
  /** After a nearest schedule: makes those of its meetings that suit everyone the agreed times. */
  confirmNearest: onPlan,
}

export interface Snapshot {
  home: HomeView
  plans: PlanView[]
}

interface Replies extends CalendarReplies, ConnectionReplies {
  snapshot: Snapshot
  findTrustee: TrusteeOffer
  createPlan: PlanView
  preview: Preview
  join: PlanView
  openInvitation: PlanView
  exportInvitations: { name: string; text: string }
}

export type Command = keyof typeof commands
export type Payload<C extends Command> = z.input<(typeof commands)[C]>
export type Reply<C extends Command> = C extends keyof Replies ? Replies[C] : undefined

export type EngineEvent =
  { type: 'home'; home: HomeView } | { type: 'plan'; plan: PlanView } | { type: 'deleted'; id: string }

export interface Api {
  /** Rejects with a message for the user: an InputError if the fault is in what they gave. */
  call<C extends Command>(command: C, payload: Payload<C>): Promise<Reply<C>>
  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: EngineEvent) => void): () => void
}
