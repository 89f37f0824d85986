/** Short texts that are sealed to one reader: a guest's name and choice about mail for the organiser, and a seat's times for its new device. */
import * as z from 'zod'
import * as field from '../../../shared/fields.ts'
import { LIMITS } from '../../../shared/limits.ts'
import { instantSchema } from '../../../shared/plan/plan.ts'
import { parseFrame } from '../../network/json-frames.ts'
import type { Item, Post } from '../model/contents.ts'
import { whoSchema, type EntryOf } from '../model/entries.ts'
import { mailNoteSchema } from '../model/state.ts'
import { contextOf } from './envelope.ts'
import { seal, unseal, type KeyPair } from './hpke.ts'

/** So that a note's size says nothing of what is in it. */
const PADDED_BYTES = 3_072

const introductionSchema = whoSchema.extend({ id: field.id })
export type Introduction = z.output<typeof introductionSchema>

type MailNote = z.output<typeof mailNoteSchema>

/** Each meeting's id and start. */
const timesSchema = z.array(z.tuple([field.id, instantSchema])).max(LIMITS.meetings)
export type Times = z.output<typeof timesSchema>

export type NoteItem = Item<'introduction'> | Item<'mail'> | Item<'times'>

export interface Note {
  entry: EntryOf<'introduction' | 'mail' | 'times'>
  /** The reader's identity and HPKE key. */
  reader: string
  key: string
  content: Introduction | MailNote | Times
}

export async function sealNote(board: string, writer: string, secret: string, note: Note): Promise<Post> {
  const { entry, reader, key, content } = note
  const text = Buffer.alloc(PADDED_BYTES, ' ')
  text.write(JSON.stringify(content))
  return { entry, secret, reader, sealed: await seal(key, contextOf(board, writer, entry), text) }
}

export function openNote(board: string, keys: KeyPair, item: NoteItem): Promise<Uint8Array | undefined> {
  return unseal(keys, contextOf(board, item.writer, item.asWritten), item.sealed)
}

const read = <T>(schema: z.ZodType<T>, text: Uint8Array | undefined): T | undefined =>
  text && parseFrame(schema, text)

export const readIntroduction = (text?: Uint8Array): Introduction | undefined =>
  read(introductionSchema, text)
export const readTimes = (text?: Uint8Array): Times | undefined => read(timesSchema, text)
export const readMailNote = (text?: Uint8Array): MailNote | undefined => read(mailNoteSchema, text)
