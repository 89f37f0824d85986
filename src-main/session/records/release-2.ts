/**
 * How a board stays usable with apps of release 2, which refuse any entry with a field that they do not know.
 *
 * They ignore bytes that follow an entry, so all that is newer goes there, as JSON. Every later app's status
 * has such bytes. Terms that release 2 could not follow go there whole, behind stand-in terms that tell its user to update.
 */
import { VERSION } from '../../../shared/version.ts'
import { firstTerms } from '../rules/organiser/revising.ts'
import type { Terms } from '../model/terms.ts'
import type { Contents } from './contents.ts'
import { entrySchema, type Entry } from './entries.ts'

const NOTICE_SEAT = 'update Tacit'
/** Release 2 shows no words of a plan that it will not join, but for "NAME has cancelled this plan". */
const NOTICE = `This plan needs a newer Tacit. Update yours to ${VERSION}, or open the link in a browser. Nobody`

/** What these terms use that release 2 could not follow, if anything. */
export function newFeatureIn({ plan, trustees }: Terms): string | undefined {
  if (trustees) return 'a trustee'
  if (plan.search) return 'the fixed search'
  return plan.meetings.some(({ observers }) => observers) ? 'observers' : undefined
}

/** An app that has posted no status yet counts as old. */
export function runsRelease3(contents: Contents, peer: string): boolean {
  return (contents.of(peer, 'status')?.sealedBytes ?? 0) > 0
}

/** Whether these are stand-in terms, which an app of release 2 has taken for the plan's. */
export function isUpdateNotice({ cancelled, organiser }: Terms): boolean {
  return cancelled && organiser === NOTICE_SEAT
}

function updateNotice(revision: number, host: string): Terms {
  const ids = [NOTICE_SEAT, 'you']
  const title = 'Update Tacit to open this plan'
  const plan: Terms['plan'] = {
    title,
    protocol: 'sealed',
    participants: ids.map((id) => ({ id, name: id === NOTICE_SEAT ? NOTICE : id, organization: 'Tacit' })),
    meetings: [{ id: 'update', title, minutes: 1, required: ids, optional: [], starts: [0] }],
    rules: [],
  }
  return { ...firstTerms(plan, NOTICE_SEAT, [host, null], ids), revision, cancelled: true, timeless: true }
}

/** The fields that release 2 could read, and the newer ones. */
function partsOf(entry: Entry, writer: string): { common: Entry; newer?: object } {
  switch (entry.kind) {
    case 'status': {
      const { missing, declines, ...common } = entry
      return { common, newer: { missing, declines } }
    }
    case 'claim': {
      const { newDevice, ...common } = entry
      return { common, newer: newDevice && { newDevice } }
    }
    case 'verdict': {
      const { weighsHardships, ...call } = entry.call
      return { common: { ...entry, call }, newer: weighsHardships && { call: entry.call } }
    }
    case 'terms': {
      const { newDevices, mail, ...older } = entry.terms
      if (newFeatureIn(entry.terms))
        return { common: { ...entry, terms: updateNotice(older.revision, writer) }, newer: entry }
      return { common: { ...entry, terms: older }, newer: (newDevices ?? mail) && entry }
    }
    default:
      return { common: entry }
  }
}

/** An entry as it is written: what every release reads, and the bytes that follow it. */
export function splitEntry(entry: Entry, writer: string): { common: Entry; newer?: Uint8Array } {
  const { common, newer } = partsOf(entry, writer)
  return { common, newer: newer && Buffer.from(JSON.stringify(newer)) }
}

/** What a release after this one has added cannot be read here either, and then the common part stands. */
export function joinEntry(common: Entry, newer: Buffer): Entry {
  if (newer.length === 0 || !['status', 'claim', 'verdict', 'terms'].includes(common.kind)) return common
  const whole = { ...common, ...(JSON.parse(newer.toString()) as object), kind: common.kind }
  return entrySchema.safeParse(whole).data ?? common
}
