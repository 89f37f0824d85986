/**
 * An envelope: one additive share of someone's answers for each holder, sealed to it. Each is bound to the board,
 * its writer and the whole answer entry, which names the plan's times, the Send, its edition and its holders.
 */
import type { Answers } from '../../../shared/answers/answers.ts'
import { memoize } from '../../../shared/memoize.ts'
import type { ResolvedPlan } from '../../../shared/plan/plan.ts'
import { checkShare, sharingOf, shareAnswers } from '../../compute/shares.ts'
import type { Contents, Item, Post } from '../model/contents.ts'
import type { EntryOf, Sent } from '../model/entries.ts'
import { hash, same } from './digest.ts'
import { seal, unseal, type KeyPair } from './hpke.ts'

/** Leaves room in a record for its entry. */
const PIECE_BYTES = 960_000

/** HPKE's `info` for the text that is sealed in a record. */
export const contextOf = (board: string, writer: string, entry: object): Buffer =>
  Buffer.from(hash('sealed', board, writer, entry), 'hex')

const digestOf = memoize((answer: object) => hash('answer', answer))

export interface Sealing {
  answer: EntryOf<'answer'> & { sent: Sent }
  plan: ResolvedPlan
  me: string
  answers: Answers
}

/** The shares come first, so that a holder who sees the answer has them. */
export async function sealEnvelope(
  board: string,
  writer: string,
  secret: string,
  sealing: Sealing,
): Promise<Post[]> {
  const holders = sealing.answer.sent.sealedTo ?? []
  const shares = shareAnswers(sealing.plan, sealing.me, sealing.answers, holders.length)
  const answer = { ...sealing.answer, sharing: sharingOf(shares[0]).sharing }
  const posts = shares.flatMap((share, place) => {
    const { peer: reader, key } = holders[place]
    const pieces = Math.max(1, Math.ceil(share.length / PIECE_BYTES))
    return Array.from({ length: pieces }, async (_, piece): Promise<Post> => {
      const entry = { kind: 'share', answer: digestOf(answer), place, piece, pieces } as const
      const text = share.subarray(piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES)
      return { entry, secret, reader, sealed: await seal(key, contextOf(board, writer, entry), text) }
    })
  })
  return [...(await Promise.all(posts)), { entry: answer, secret }]
}

/** The pieces of a holder's share of an answer, in order: `coming` if a newer answer's have replaced them. */
export function piecesOf(
  contents: Contents,
  answer: Item<'answer'>,
  holder: string,
): Item<'share'>[] | 'coming' | 'missing' {
  const place = answer.entry.sent?.sealedTo?.findIndex(({ peer }) => peer === holder)
  const written = contents.all('share').filter(({ writer }) => writer === answer.writer)
  const own = written
    .filter(({ entry }) => entry.answer === digestOf(answer.asWritten) && entry.place === place)
    .sort((a, b) => a.entry.piece - b.entry.piece)
  if (own.length > 0 && own.every(({ entry }, k) => entry.piece === k && entry.pieces === own.length))
    return own
  return written.some(({ version }) => version > answer.version) ? 'coming' : 'missing'
}

/** A holder's share of one answer, by the id of that answer's record. */
export interface SealedShare {
  id: string
  participant: string
  answer: EntryOf<'answer'>
  pieces: Item<'share'>[]
}

/** Undefined unless every piece opens, and together they are this holder's share of the sharing that the answer names. */
export async function openShare(
  board: string,
  keys: KeyPair,
  { participant, answer, pieces }: SealedShare,
  plan: ResolvedPlan,
): Promise<Uint8Array | undefined> {
  const texts = await Promise.all(
    pieces.map(({ writer, asWritten, sealed }) => unseal(keys, contextOf(board, writer, asWritten), sealed)),
  )
  if (!texts.every((text) => text !== undefined)) return undefined
  const share = Buffer.concat(texts)
  try {
    checkShare(plan, participant, share)
    const due = { sharing: answer.sharing, index: pieces[0].entry.place, of: answer.sent?.sealedTo?.length }
    return same(sharingOf(share), due) ? share : undefined
  } catch {
    return undefined
  }
}
