/** Reading the files that users name. */
import { createReadStream } from 'node:fs'
import { InputError, messageOf } from '../../../shared/errors.ts'

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'part of this path is not a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOSPC: 'the disk is full',
}

export function fileError(path: string, error: unknown): InputError {
  return new InputError(`${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`)
}

/** Reads as a stream, so that the limit holds for pipes and devices too. */
export async function readUserFile(path: string, limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = []
  let size = 0
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      size += (chunk as Buffer).length
      if (size > limit) throw new Error(`the file is larger than the limit of ${limit / 2 ** 20} MB`)
      chunks.push(chunk as Buffer)
    }
  } catch (error) {
    throw fileError(path, error)
  }
  return Buffer.concat(chunks)
}
