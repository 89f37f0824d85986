/** Reading what tcpdump recorded. */

const FILE_HEADER = 24
const PACKET_HEADER = 16
const ETHERNET_HEADER = 14
const NEGOTIATION = Buffer.from('\x13/multistream/1.0.0\n\x07/noise\n')

export const isEmpty = (capture: Buffer) => capture.length === FILE_HEADER

/** What each side of each TCP connection sent. Any other packet is an error. */
export function tcpStreams(capture: Buffer) {
  const flows = new Map<string, { first: number; pieces: [number, Buffer][] }>()
  for (let at = FILE_HEADER; at < capture.length;) {
    const end = at + PACKET_HEADER + capture.readUInt32LE(at + 8)
    const ip = capture.subarray(at + PACKET_HEADER + ETHERNET_HEADER, end)
    at = end
    if (ip[0] >> 4 !== 4 || ip[9] !== 6) throw new Error('A packet is not TCP over IPv4')
    const tcp = ip.subarray(4 * (ip[0] & 15))
    const [ports, sequence, payload] = [
      tcp.toString('hex', 0, 4),
      tcp.readUInt32BE(4),
      tcp.subarray(4 * (tcp[12] >> 4)),
    ]
    if (payload.length === 0) continue
    const flow = flows.get(ports) ?? { first: sequence, pieces: [] }
    flows.set(ports, flow)
    flow.pieces.push([(sequence - flow.first) >>> 0, payload])
  }
  return [...flows.values()].map(({ pieces }) => {
    const stream = Buffer.alloc(Math.max(...pieces.map(([offset, { length }]) => offset + length)))
    for (const [offset, payload] of pieces) stream.set(payload, offset)
    return stream
  })
}

/** The bodies of a stream's Noise messages. Anything else in it is an error. */
export function noiseBodies(stream: Buffer) {
  if (!stream.subarray(0, NEGOTIATION.length).equals(NEGOTIATION)) throw new Error('A stream is not Noise')
  const bodies = []
  for (let at = NEGOTIATION.length; at < stream.length;) {
    const end = at + 2 + stream.readUInt16BE(at)
    if (end > stream.length) throw new Error('A stream ends inside a message')
    bodies.push(stream.subarray(at + 2, end))
    at = end
  }
  return bodies
}

/** Chi-squared over byte values, with 255 degrees of freedom: random bytes pass 450 once in 10^12 times. */
export function looksRandom(bytes: Buffer) {
  const counts = new Array(256).fill(0)
  for (const byte of bytes) counts[byte]++
  const expected = bytes.length / 256
  return counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0) < 450
}
