/** What a relay offers besides boards and circuits: its trustee, and mail. Each takes one request and gives one reply. */
import type { Connection } from '@libp2p/interface'
import type { Attempt, Mismatch } from '../../shared/api/routes.ts'
import type { FramedStream } from './framed-stream.ts'
import type { Service } from './network.ts'
import { openStream } from './open-stream.ts'
import { REPLY_MS } from './requests.ts'

export function openService(relay: Connection, service: Service): Promise<FramedStream> {
  return openStream(relay, service, { signal: AbortSignal.timeout(REPLY_MS) })
}

/** Why a service gave no reply. `none`: the relay does not have it. */
export type Silence = 'none' | 'unreachable' | Mismatch['version']

export function silenceOf(attempt: Attempt | undefined): Silence {
  return attempt?.mismatch?.version ?? (attempt?.outcome === 'not offered' ? 'none' : 'unreachable')
}
