/** People and boards for tests and the benchmark of a real relay. */
import { randomBytes } from 'node:crypto'
import { boardId, CHARTER_SLOT, prove, type Charter } from '../../../board/charter.ts'
import { decodeFrame, encodeFrame, type BoardFrame } from '../../../board/messages.ts'
import { signRecord, type BoardRecord } from '../../../board/record.ts'
import { signerOf, type Signer } from '../../../board/signing.ts'
import type { Stream } from '../../../network/network.ts'

export const slot = (number: number) => number.toString(16).padStart(32, '0')

export type TestBoard = ReturnType<typeof newBoard>

export function newBoard(owner: Signer, terms: Partial<Charter> = {}) {
  const [name, pass] = [randomBytes(16).toString('hex'), signerOf(randomBytes(32))]
  const id = boardId(owner.id, name)
  const record = (writer: Signer, number: number, body: Uint8Array | string, version = 1, reader?: string) =>
    signRecord(id, writer, { slot: slot(number), version, reader }, Buffer.from(body))
  const charterOf = (changes: Partial<Charter>, version: number) => {
    const charter = { name, passes: [pass.id], members: [], expires: 2 ** 47, ...terms, ...changes }
    return signRecord(id, owner, { slot: CHARTER_SLOT, version }, Buffer.from(JSON.stringify(charter)))
  }
  return {
    id,
    owner,
    record,
    charterOf,
    charter: charterOf({}, 1),
    proof: (peer: string) => prove(pass, id, peer),
  }
}

/** Speaks the board's protocol frame by frame, and resolves once the keeper has sent all it has, or denied. */
export async function openBoard(stream: Stream, board: TestBoard, self: string, found = false) {
  const records: Buffer[] = []
  const answers: (BoardFrame | undefined)[] = []
  const waiting: ((answer: BoardFrame | undefined) => void)[] = []
  let closed = false
  const give = (answer?: BoardFrame) =>
    void (waiting.length > 0 ? waiting.shift()?.(answer) : answers.push(answer))
  const next = () =>
    new Promise<BoardFrame | undefined>((resolve) =>
      answers.length > 0 || closed ? resolve(answers.shift()) : waiting.push(resolve),
    )
  stream.listen({
    frame(bytes) {
      const frame = decodeFrame(bytes)
      if (frame?.type === 'record') records.push(Buffer.from(frame.bytes))
      else if (frame?.type !== 'present') give(frame)
    },
    closed() {
      closed = true
      while (waiting.length > 0) give()
    },
  })
  const charter = found ? board.charter.bytes.toString('base64') : undefined
  void stream.send(
    encodeFrame({ type: 'open', board: board.id, proofs: [board.proof(self)], charter, have: [] }),
  )
  const outcome = (answer?: BoardFrame) =>
    (answer && 'reason' in answer && answer.reason) || (answer?.type ?? 'closed')
  return {
    stream,
    records,
    /** `synced`, `denied`, `closed`, or the reason for a denial. */
    state: outcome(await next()),
    /** Resolves with `stored`, `closed`, or the reason for a refusal. */
    async post({ bytes }: Pick<BoardRecord, 'bytes'>) {
      void stream.send(encodeFrame({ type: 'record', bytes }))
      return outcome(await next())
    },
  }
}
