/** What the engine shows of itself. Everything here survives JSON. */
import * as z from 'zod'
import type { CalendarView } from './calendars.ts'
import type { ConnectionView } from './connection.ts'
import { ownRelaySchema, type Attempt, type RelayState, type Route } from './routes.ts'
import * as field from '../fields.ts'
import type { GuestMail, HostMail } from './mail.ts'
import type { Participant, Plan, ResolvedPlan } from '../plan/plan.ts'
import { emailSchema, hoursSchema, preferencesSchema, type Preferences } from '../answers/preferences.ts'
import { trusteeLinkSchema, type TrusteeView } from './trustees.ts'

/** Remembered across plans. The zone, hours, email and buffer are where each new plan's preferences start. */
export const profileSchema = z.strictObject({
  name: field.text,
  organization: field.text.optional(),
  zone: field.zone.optional(),
  hours: hoursSchema.optional(),
  email: emailSchema.optional(),
  buffer: preferencesSchema.shape.buffer,
  /** False keeps an answer as it was sent when a calendar changes before the run. */
  followCalendars: z.boolean().optional(),
  /** Put into the invitations of plans that one organises. */
  relay: ownRelaySchema.optional(),
  /** A link to a trustee besides the relay's own, on offer for new plans. */
  trustee: trusteeLinkSchema.optional(),
})
export type Profile = z.output<typeof profileSchema>

export interface NearbyPlan {
  id: string
  title: string
  organiser: string
}

export interface HomeView {
  /** Absent until first run is over. */
  profile?: Profile
  calendars: CalendarView[]
  nearby: NearbyPlan[]
  /** Whether mDNS is on. */
  discovery: boolean
  addresses: string[]
  relays: RelayState[]
  /** Links that may lead to trustees for a new plan: those of `--trustee`, or else one's relay and the profile's. */
  trustees: string[]
  /** Whether one of one's relays lets one send mail. */
  mail: boolean
  connection: ConnectionView
  /** Whether stored files are encrypted with a key that the system keeps. */
  encrypted: boolean
  /** What to add to the system's clock to get the engine's, which `--now` sets. */
  clockOffset: number
  /** Things to tell the user once, such as a damaged file that was set aside. */
  notices: string[]
}

/** What someone who holds an invitation sees before taking a seat. */
export interface Preview {
  id: string
  title: string
  organiser: Participant
  /** The free seats that this link can take. With exactly one and no `open`, there is nothing to choose. */
  seats: Participant[]
  /** The taken seats that this link can ask for, as a new device of whoever sits there. */
  taken: Participant[]
  /** All the seats of this link that are taken, whether or not they can move, and whether each has an answer. */
  others: { id: string; answered: boolean }[]
  /** One may add oneself under a new id. */
  open: boolean
  plan: ResolvedPlan
  /** One's own seat, if this home is in the plan already. */
  joined?: string
}

export type Phase =
  /** A guest is not admitted yet. Once `plan` is there and `me` is set, they can answer and send all the same. */
  | 'knocking'
  /** Not sent, and seats are still free. */
  | 'gathering'
  /** Not sent, or to be sent again, and every seat is taken. */
  | 'reviewing'
  /** Sent. `waitsFor` says what is missing. */
  | 'waiting'
  /** A run is under way, or its verdict is on its way. */
  | 'solving'
  /** `result` is set. */
  | 'done'
  /** Cancelled or expired, or this participant was refused, was removed, left or moved. `problem` says which. */
  | 'closed'

export interface SeatView extends Participant {
  joined: boolean
  /** Has the plan's board open now. True for one's own seat. */
  online: boolean
  /** Has sent an answer that stands. */
  accepted: boolean
  /** Has answered before, and must send again. */
  lapsed: boolean
  /** The plan goes ahead, or went ahead, without them. */
  skipped: boolean
  /** Can no longer make an agreed time. Only they and the organiser are shown this. */
  withdrawn: boolean
  /** A stranger to this guest: in a plan with hidden guests, the id, name and organization are placeholders. */
  hidden: boolean
  /** The plan cannot have a result while this app is away, or it has yet to answer. */
  needed: boolean
  /** False for a peer that stores nothing, and so cannot come back once its process ends. */
  durable: boolean
  /** Whether it is known to hold the result. */
  informed: boolean
  route?: Route
  /** While offline: what the last try to reach it met. */
  attempts?: Attempt[]
}

/** Someone asking the organiser for a seat, under the name that they gave. */
export interface RequestView {
  peer: string
  seat: string
  name: string
  organization?: string
  /** False for someone who found the plan nearby. */
  invited: boolean
  /** They say that the seat is theirs already, and that this is their new device. */
  newDevice?: true
}

export interface ScheduledMeeting {
  id: string
  title: string
  start: number
  end: number
  /** The time is one's "never", or clashes with another of one's meetings. In an agreed schedule, one is optional here. */
  clash: boolean
  /** One is told its time, and does not attend. */
  observed?: true
}

export interface Result {
  status: 'scheduled' | 'no-solution'
  /** No schedule is better. With no solution: there is none. */
  proven: boolean
  /** Set where a fixed search ran to its end without proving its result. Any other unproven run was stopped. */
  finished?: true
  /** Which of the plan's results this is. Attendees who hold the same number hold the same times. */
  number?: number
  /** On a new device: these are the times that the organiser knows and has passed on. */
  passedOn?: true
  /** One's own meetings only, by start. Those that one observes are among them. Empty for someone who was left out. */
  meetings: ScheduledMeeting[]
  /** The ids of those who were left out, if any were. A hidden guest is told only of themself. */
  skipped?: string[]
  /** The ids of the meetings that got no time: too few were left for them, or the organiser confirmed only the others. */
  dropped?: string[]
  /** With no solution and `ifNone`: one's own meetings in the nearest schedule. It is a proposal, never a booking. */
  nearest?: (ScheduledMeeting & { suitsAll: boolean })[]
  /** With `nearest`, for the organiser alone: the ids of all the meetings that suit everyone. */
  suiting?: string[]
  stats: { solveMs: number; rounds: number; bytes: number }
}

export interface PlanProblem {
  kind:
    | 'refused'
    | 'removed'
    | 'cancelled'
    | 'left'
    | 'fault'
    | 'mismatch'
    | 'failed'
    | 'outdated'
    | 'expired'
    | 'moved'
  /** A sentence for the user that names whoever is concerned. */
  message: string
}

/** Something to know that does not stop the plan. Programs go by `code`, and show `message` for one that they do not know. */
export interface Warning {
  code:
    /** One's calendar cannot be read, or only in part, so the answer may lack some busy times. */
    | 'calendar-unread'
    /** Someone, or a relay, is on another version, and the plan can go on without them. */
    | 'outdated'
    /** One's calendar now has something else at the time agreed for `meeting`. */
    | 'calendar-clash'
    /** The times were agreed before one's change reached the plan, and that change rules out the time of `meeting`. */
    | 'changed-too-late'
    | 'ruled-out'
    /** There is a result, and one's latest answer was not sent from this copy of the home. */
    | 'answered-elsewhere'
    /** This device cannot open the result. */
    | 'result-gone'
    /** One more result uses up the others' Sends. */
    | 'last-result'
    /** While a holder's place is open: to a guest, to the organiser, and to all if every guest has declined it. */
    | 'come-back'
    | 'guests-must-return'
    | 'no-second-holder'
    /** The organiser has agreed to a new device for one's own seat. */
    | 'new-device'
    /** To the organiser: a trustee is down, full or replaced. */
    | 'trustee'
    | 'answer-lost'
    | 'answer-unreadable'
    | 'objection'
    | 'boards-differ'
    | 'record-set-aside'
  message: string
  meeting?: string
}

/** Who computes, as far as that is known. Before Send it includes oneself, if sending would make one a holder. */
export interface Holders {
  /** The participants who hold. */
  ids: string[]
  /** Absent unless the plan has some. */
  trustees?: TrusteeView[]
  /** Places that go to whoever answers first from another organization. */
  open: number
  /** Those who keep their own answers and so take part in the run, besides the holders. */
  volunteers: string[]
  /** The ids of those who got a share of one's Send, if they are fewer than all. They suffice to read it. */
  sealedTo?: string[]
}

/** Why this app should stay running. Without one, it can be closed until its user wants to see the result. */
export type Stay =
  /** The board cannot be reached, or has not yet stored what this app has for it. */
  | 'unsent'
  /** The holders are not known yet, so the answer cannot be sealed. */
  | 'unsealed'
  | 'holder'
  | 'volunteer'
  /** Under psyncbb, all take part in the run. */
  | 'everyone'
  /** There is no relay to keep the board, so the guests reach the plan only while the organiser's app runs. */
  | 'keeper'
  /** The organiser admits by hand, and seats are free. */
  | 'admits'

/** The one thing that a plan without a result waits for. */
export interface Wait {
  kind:
    /** No board can be reached. `board.attempts` says why. */
    | 'board'
    /** The organiser, to admit these. */
    | 'admission'
    /** These, to answer or to send again. */
    | 'answers'
    /** An open list, to close at the deadline or on the organiser's word. */
    | 'list'
    /** These, to open Tacit once: holders, so that answers can be sealed, or the organiser, to pass on a new device's times. */
    | 'keys'
    /** These, to open Tacit once more: they answered before the holders were known, or the board has lost their answer. */
    | 'sealing'
    /** These, to be online together. */
    | 'holders'
    /** These trustees: to come online, or if they are, to find the time. */
    | 'trustees'
  /** The ids of participants, or of trustees. */
  who: string[]
  /** When the plan stops waiting for this, if it does. */
  until?: number
}

export interface BoardView {
  keeper: 'relay' | 'organiser'
  /** Whether this app is in touch with it now. */
  reached: boolean
  /** While it is not: what the last try met. */
  attempts?: Attempt[]
}

export interface Hosting {
  source: Plan
  /** With hidden guests, it is the first of `invitations` unless the plan is open. */
  invitation: string
  /** With hidden guests: each one's own link, by participant id. */
  invitations?: { seat: string; invitation: string }[]
  /** No relay is in the invitation, so it works only where this computer can be reached directly. */
  local: boolean
  announce: boolean
  autoAdmit: boolean
  requests: RequestView[]
  /** The links of the plan's trustees, in their order. */
  trustees: string[]
  /** Whether `goAhead` would let a run begin. */
  canGoAhead: boolean
  mail: HostMail
}

export interface PlanView {
  id: string
  title: string
  role: 'organiser' | 'guest'
  phase: Phase
  /** Participant ids: one's own, and the organiser's. In a kept invitation, each is empty until it is known. */
  me: string
  organiser: string
  createdAt: number
  /** Absent until a board has been reached. */
  plan?: ResolvedPlan
  /** A kept invitation that has been read: what there is to choose from, for `chooseSeat`. */
  choice?: Preview
  /** In the plan's order. */
  seats: SeatView[]
  holders: Holders
  board: BoardView
  /** Set once the holders are known. They cover the plan, and the identities of the organiser and the holders. */
  safetyWords?: string[]
  /**
   * Names the plan and holders on view. `accept` takes it back, so that nothing else is agreed to. It stays good when
   * a holder's empty place is filled.
   */
  terms?: string
  /** Why an earlier Send no longer stands: "The organiser changed the dates." */
  change?: string
  preferences: Preferences
  /** Whether preferences were ever saved for this plan. */
  answered: boolean
  /** Whether a Send stands. It may still be on its way: see `stay`. */
  sent: boolean
  /** Another copy of this home has sent a newer answer. It counts, unless one presses Send here. */
  answeredElsewhere?: true
  /** While one may choose: whether Send takes a holder's open place. `setOpenPlace` changes it. */
  takesOpenPlace?: boolean
  /** Whether `accept` with `hold` is possible, and would make a difference. */
  canHold: boolean
  stay?: Stay
  waitsFor?: Wait
  /** How many runs this participant's answers have gone into. */
  runs: number
  /** How many results the present Send has gone into, of the three that it covers. */
  uses: number
  /** How many more results there can be before anyone else must send again. */
  resultsLeft?: number
  /** While solving: from 0 to 1, where the protocol lets this participant know. */
  progress?: number
  /** While solving: someone has asked to stop. */
  stopping: boolean
  result?: Result
  /** The times last agreed, while `result` has none. They stand until others are agreed or the plan is cancelled. */
  earlier?: Result
  /** The agreed times that those in `result` replaced. */
  replaced?: Result
  problem?: PlanProblem
  /** Sentences on what does not stop the plan: a record that was set aside, or a new clash with an agreed time. */
  warnings: string[]
  /** The same, each with its code. */
  warningDetails: Warning[]
  /** A guest's. */
  mail?: GuestMail
  /** A guest who has claimed no seat yet, and so can start again without anyone knowing. */
  onlyLooking?: true
  /** The organiser's alone. */
  hosting?: Hosting
}
