/** What the guest's page and its worker say to each other besides the API, and the links that lead to the page. */
import { APP_LINK } from './invitation-text.ts'

/** The window's first message. From then on the two speak through the port. */
export interface Start {
  /** What follows the # in the page's address. */
  fragment: string
  port: MessagePort
}

/** Text is a request to the API. */
export type ToWorker = string | { type: 'take-over' } | { type: 'forget' }

export type Stop =
  /** The link holds no invitation that can be read. */
  | 'bad-link'
  /** Another tab has this plan open. */
  | 'elsewhere'
  /** The browser has erased the plan's storage, or refuses to write to it. */
  | 'storage-lost'
  | 'forgotten'
  | 'failed'

/** Text is a reply or an event of the API. */
export type FromWorker =
  | string
  /** `durable`: the browser is expected to keep the plan once this window is closed. */
  | { type: 'ready'; plan: string; durable: boolean }
  | { type: 'stopped'; cause: Stop; detail?: string }

/** Where the desktop app can be had, as a relay's operator gives it. */
export interface Download {
  label: string
  url: string
}

export const DOWNLOADS_FILE = 'downloads.json'

const SEAT = '&as='

/** A shared link that also says who it is for. That proves nothing, and spares its reader one choice. */
export const personalLink = (link: string, seat: string): string => link + SEAT + encodeURIComponent(seat)

export function seatIn(fragment: string): string | undefined {
  try {
    return fragment.includes(SEAT) ? decodeURIComponent(fragment.split(SEAT)[1]) : undefined
  } catch {
    return undefined
  }
}

/** The invitation of a page's address, as the desktop app takes it. */
export const appLinkOf = (fragment: string): string => APP_LINK + fragment.split(SEAT)[0]
