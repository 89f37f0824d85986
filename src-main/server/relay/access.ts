/** The relay's side of network/relay-access.ts, in both versions. */
import { parseFrame } from '../../network/json-frames.ts'
import type { Stream } from '../../network/network.ts'
import {
  DENIED,
  DIGEST_BYTES,
  GRANTED,
  isGranted,
  MAX_TOKENS,
  requestSchema,
  type AccessAnswer,
  type AccessRequest,
} from '../../network/relay-access.ts'

export function answerAccess(
  stream: Stream,
  version: 1 | 2,
  judge: (request: AccessRequest) => AccessAnswer,
): void {
  stream.listen({
    frame(frame) {
      const request = version === 1 ? firstVersion(frame) : parseFrame(requestSchema, frame)
      const answer = request && judge(request)
      if (answer)
        void stream.send(
          version === 1
            ? Uint8Array.of(isGranted(answer) ? GRANTED : DENIED)
            : Buffer.from(JSON.stringify(answer)),
        )
      stream.close()
    },
    closed() {},
  })
}

function firstVersion(frame: Uint8Array): AccessRequest {
  const count = Math.min(MAX_TOKENS, Math.floor(frame.length / DIGEST_BYTES))
  const digests = Array.from({ length: count }, (_, k) =>
    Buffer.from(frame.subarray(k * DIGEST_BYTES, (k + 1) * DIGEST_BYTES)).toString('hex'),
  )
  return { digests, tickets: [] }
}
