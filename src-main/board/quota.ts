/**
 * How much a board holds. Anyone with a link can make up identities, so those whom the owner has not listed
 * share one allowance, which cannot crowd out the members; and the owner's own is never touched.
 */
import { MAX_RECORD_BYTES, type Head } from './record.ts'

const MIB = 2 ** 20

export const QUOTA = {
  /** An envelope takes up to 12 bytes for each two starts of different meetings that may lie on one day. */
  writer: { bytes: 24 * MIB, records: 256 },
  unlisted: { bytes: 64 * MIB, records: 1_024 },
  members: { bytes: 168 * MIB, records: 2_048 },
  board: { bytes: 256 * MIB, records: 3_328, readers: 256 },
}

/** Why a board with these records has no room for another, if it has none. */
export function overQuota(heads: Head[], added: Head, owner: string, members: string[]): string | undefined {
  if (added.size > MAX_RECORD_BYTES) return 'the record is too large'
  const after = [...heads.filter((head) => head.slot !== added.slot || head.writer !== added.writer), added]
  const exceeds = (
    quota: { bytes: number; records: number },
    counts: (writer: string) => boolean,
  ): boolean => {
    const counted = after.filter(({ writer }) => counts(writer))
    return counted.length > quota.records || counted.reduce((sum, { size }) => sum + size, 0) > quota.bytes
  }
  if (exceeds(QUOTA.writer, (writer) => writer === added.writer))
    return 'its writer has used up their share of the board'
  if (added.writer === owner) return undefined
  const listed = members.includes(added.writer)
  const alike = (writer: string): boolean => writer !== owner && members.includes(writer) === listed
  if (!exceeds(listed ? QUOTA.members : QUOTA.unlisted, alike)) return undefined
  return listed ? 'the board is full' : 'the board has no more room for people who are not admitted yet'
}

/** Whether these records of unlisted writers take more than half of their allowance. */
export function isCrowded(unlisted: Head[]): boolean {
  const { bytes, records } = QUOTA.unlisted
  return unlisted.length > records / 2 || unlisted.reduce((sum, { size }) => sum + size, 0) > bytes / 2
}
