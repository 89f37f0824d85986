/** Frames, and other bytes from peers, that hold JSON. */
import type * as z from 'zod'

export const jsonFrame = (value: unknown): Buffer => Buffer.from(JSON.stringify(value))

/** Undefined for anything malformed. */
export function parseFrame<S extends z.ZodType>(schema: S, frame: Uint8Array): z.output<S> | undefined {
  try {
    return schema.safeParse(JSON.parse(Buffer.from(frame).toString())).data
  } catch {
    return undefined
  }
}
