/** Calendars on the web. An address is a secret, as a password is: whoever has it can read the calendar. */
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import * as z from 'zod'
import * as field from '../fields.ts'

/** Stands for a secret in a view. */
export const HIDDEN = '(hidden)'

/** As opposed to a path. One letter before the colon is a Windows drive. */
export function isAddress(text: string): boolean {
  return /^\s*<?([a-z][a-z\d+.-]+:\/\/|(https?|webcals?):)/i.test(text)
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)
}

/** A bare host is https:, and so is webcal: anywhere but on loopback. Undefined if it is no address. */
export function urlOf(address: string): URL | undefined {
  const text = address.trim().replace(/^<(.*)>$/, '$1')
  const written = isAddress(text) ? text.replace(/^webcals?:/i, 'https:') : `https://${text}`
  if (/\s/.test(written.replaceAll(' ', '')) || !URL.canParse(written)) return undefined
  const url = new URL(written)
  return /^webcal:/i.test(text) && isLoopback(url) ? new URL(text.replace(/^webcal:/i, 'http:')) : url
}

/** Why an address may not be fetched, in words that complete "<field> ..." and do not repeat it. */
export function addressFault(address: string): string | undefined {
  const url = urlOf(address)
  if (!url) return 'is not an address such as https://example.org/calendar.ics'
  if (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url))) return undefined
  return url.protocol === 'http:'
    ? 'must begin with https:, since http: would show it to anyone on the way'
    : 'must begin with https: or webcal:'
}

export const addressSchema = z
  .string()
  .trim()
  .max(4096)
  .superRefine((address, context) => {
    const fault = addressFault(address)
    if (fault) context.addIssue(fault)
  })

export const loginSchema = z.strictObject({
  server: addressSchema
    .refine((server) => !urlOf(server)?.username, 'must not hold the user and password: give them apart')
    .describe('As in caldav.icloud.com'),
  user: field.text,
  password: z.string().min(1, 'must not be empty').max(1000),
})
export type Login = z.output<typeof loginSchema>

/** A CalDAV account in a preferences file. */
export const accountSchema = loginSchema.extend({
  calendars: z
    .array(field.text)
    .min(1, 'must name at least one calendar')
    .max(100)
    .optional()
    .describe('By name. Defaults to all that hold events'),
})
export type Account = z.output<typeof accountSchema>

/** The part of an address that may be shown. */
export function hostOf(address: string): string {
  return urlOf(address)?.host || 'an address'
}

/** The host, and a tag that tells two addresses there apart. It is too short to find one by, and omits any password. */
export function hiddenAddress(address: string): string {
  const url = urlOf(address)
  const tag = bytesToHex(sha256(utf8ToBytes(`${url?.username} ${url?.pathname}${url?.search}`))).slice(0, 8)
  return `https://${url?.host}/${HIDDEN}${tag}`
}

export function isHidden(address: string): boolean {
  return isAddress(address) && address.includes(`/${HIDDEN}`)
}
