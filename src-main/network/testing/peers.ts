/** Real nodes on loopback, stopped when the test ends. */
import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { noise } from '@chainsafe/libp2p-noise'
import { yamux } from '@chainsafe/libp2p-yamux'
import { tcp } from '@libp2p/tcp'
import { createLibp2p, type Libp2pOptions } from 'libp2p'
import { expect, onTestFinished, vi } from 'vitest'
import { parseAddress } from '../address.ts'
import { newIdentity } from '../identity.ts'
import { startNetwork } from '../libp2p.ts'
import { UnreachableError, type Stream } from '../network.ts'
import { startRelay, type RelayOptions } from '../../server/relay/relay.ts'

export const TCP = '/ip4/127.0.0.1/tcp/0'
export const WS = `${TCP}/ws`

export const portOf = (address: string) => parseAddress(address)!.port
export const until = (holds: () => unknown) =>
  vi.waitFor(() => expect(holds()).toBeTruthy(), { timeout: 90_000, interval: 20 })

/** A peer that sends every frame back, unless given another handler. */
export async function peer(listen = [TCP], identity?: Uint8Array) {
  const network = await startNetwork({ identity: identity ?? (await newIdentity()), listen })
  onTestFinished(() => network.stop())
  network.onStream((stream) => stream.listen({ frame: (frame) => void stream.send(frame), closed() {} }))
  return network
}

export async function relay(options: Partial<RelayOptions> = {}) {
  const started = await startRelay({ identity: await newIdentity(), listen: [TCP], ...options })
  onTestFinished(() => started.stop())
  return { ...started, address: started.addresses()[0] }
}

/** libp2p as it comes, to play someone who does not run Tacit. */
export async function outsider(options: Libp2pOptions = {}) {
  const node = await createLibp2p({
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
    // It must not be the one to hang up.
    connectionMonitor: { enabled: false },
    ...options,
    transports: [tcp(), ...(options.transports ?? [])],
  })
  onTestFinished(() => node.stop())
  return node
}

export function record(stream: Stream) {
  const frames: Uint8Array[] = []
  const closed = new Promise<string | undefined>((resolve) =>
    stream.listen({ frame: (frame) => frames.push(frame), closed: resolve }),
  )
  return { frames, closed }
}

export async function expectEcho(stream: Stream, frame: Uint8Array = Uint8Array.of(1, 2, 3)) {
  const echo = new Promise<Uint8Array>((resolve, reject) =>
    stream.listen({ frame: resolve, closed: () => reject(new Error('The stream closed')) }),
  )
  await stream.send(frame)
  expect(Buffer.compare(await echo, frame)).toBe(0)
}

export async function outcomes(dial: Promise<Stream>) {
  const error = await dial.catch((error) => error)
  expect(error).toBeInstanceOf(UnreachableError)
  return (error as UnreachableError).attempts.map(({ outcome }) => outcome)
}

/** A wire in front of an address. It counts what passes, and can go dead without a word to either end. */
export async function wire(target?: string) {
  const sockets: Socket[] = []
  const seen: Buffer[] = []
  const state = { calls: 0 }
  const server = createServer((near) => {
    state.calls++
    sockets.push(near.on('error', () => undefined))
    if (!target) return
    const far = connect(portOf(target), '127.0.0.1').on('error', () => undefined)
    sockets.push(far)
    near.pipe(far).pipe(near)
    for (const socket of [near, far]) socket.on('data', (chunk) => seen.push(chunk))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  const { port } = server.address() as AddressInfo
  return Object.assign(state, {
    address: (target ?? TCP).replace(/tcp\/\d+/, `tcp/${port}`),
    seen: () => Buffer.concat(seen),
    /** The connections there are now carry nothing more. New ones work. */
    freeze: () => sockets.forEach((socket) => socket.unpipe().pause()),
  })
}
