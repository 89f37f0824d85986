import { memoryChannels } from '../../memory.ts'
import { HEADER_BYTES, MSG } from '../wire.ts'

/** Agents are numbered from 1. */
export interface Recorded {
  from: number
  to: number
  kind: keyof typeof MSG
  k: number
  body: Buffer
}

export const integerOf = ({ body }: Recorded) => BigInt(`0x0${body.toString('hex')}`)

/** Channels that log every message, after `alter` has had the chance to change it. */
export function recordingChannels(parties: number, alter = (_: Recorded, message: Uint8Array) => message) {
  const log: Recorded[] = []
  const channels = memoryChannels(parties)
  for (const channel of channels) {
    const send = channel.send.bind(channel)
    channel.send = (to, message) => {
      const kind = Object.keys(MSG).find((name) => MSG[name].id === message[0]) as keyof typeof MSG
      const body = Buffer.from(message).subarray(HEADER_BYTES)
      const entry = { from: channel.self + 1, to: to + 1, kind, k: message[1], body }
      log.push(entry)
      return send(to, alter(entry, new Uint8Array(message)))
    }
  }
  return { channels, log }
}
