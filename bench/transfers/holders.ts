/** Runs a job with each holder in a new process, over bare TCP on loopback. */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { Mailbox, type Transmit } from '../../src-main/solver/mailbox.ts'

export interface Line {
  /** One way. */
  delayMs: number
  /** What each holder can send to all others together. */
  bitsPerSecond: number
}

export interface Figures {
  /** Of the holder that ended last. */
  ms: number
  /** Of all holders together. */
  cpuMs: number
  bytes: number
  rounds: number
  /** Of the largest process. */
  peakRss: number
}

export type Job = (channel: Mailbox) => Promise<void>

const HOST = '127.0.0.1'
const HEADER_BYTES = 12

export async function measure(job: string, holders: number, line: Line): Promise<Figures> {
  const children = Array.from({ length: holders }, () =>
    fork(process.argv[1], ['holder'], { serialization: 'advanced' }),
  )
  const failure = Promise.race(children.map((child) => once(child, 'exit'))).then(() => undefined)
  const askAll = async <Answer>(order: (self: number) => object): Promise<Answer[]> => {
    children.forEach((child, self) => child.send(order(self)))
    const answers = await Promise.race([
      Promise.all(children.map((child) => once(child, 'message'))),
      failure,
    ])
    if (!answers) throw new Error(`A holder of "${job}" ended early`)
    return answers.map(([answer]) => answer)
  }
  try {
    const ports = await askAll<number>((self) => ({ job, self, holders, line }))
    await askAll(() => ports)
    const all = await askAll<Figures>(() => ({}))
    const most = (figure: keyof Figures): number => Math.max(...all.map((own) => own[figure]))
    const sum = (figure: keyof Figures): number => all.reduce((total, own) => total + own[figure], 0)
    return {
      ms: most('ms'),
      cpuMs: sum('cpuMs'),
      bytes: sum('bytes'),
      rounds: most('rounds'),
      peakRss: most('peakRss'),
    }
  } finally {
    for (const child of children) child.kill('SIGKILL')
  }
}

export async function serveHolder(jobs: Record<string, Job>): Promise<void> {
  process.on('disconnect', () => process.exit())
  const step = async <Order>(answer?: unknown): Promise<Order> => {
    if (answer) process.send?.(answer)
    return (await once(process, 'message'))[0]
  }
  const { job, self, holders, line } = await step<{
    job: string
    self: number
    holders: number
    line: Line
  }>()
  const sockets: Socket[] = []
  const channel = new Mailbox(self, holders, sender(self, sockets, line))
  const server = createServer((socket) => read(socket, channel)).listen(0, HOST)
  await once(server, 'listening')
  for (const port of await step<number[]>((server.address() as AddressInfo).port)) {
    sockets.push(connect({ port, host: HOST, noDelay: true }))
    await once(sockets[sockets.length - 1], 'connect')
  }
  await step('connected')

  const start = performance.now()
  const cpu = process.cpuUsage()
  await jobs[job](channel)
  const { user, system } = process.cpuUsage(cpu)
  const peakRss = 1024 * process.resourceUsage().maxRSS
  await step({ ms: performance.now() - start, cpuMs: (user + system) / 1000, ...channel.traffic, peakRss })
}

function sender(self: number, sockets: Socket[], { delayMs, bitsPerSecond }: Line): Transmit {
  let freeAt = 0
  let queue = Promise.resolve()
  return (to, message, round) => {
    const frame = Buffer.concat([new Uint8Array(Uint32Array.of(message.length, self, round).buffer), message])
    if (delayMs === 0 && bitsPerSecond === Infinity) return void sockets[to].write(frame)
    freeAt = Math.max(freeAt, performance.now()) + (8000 * frame.length) / bitsPerSecond
    const due = freeAt + delayMs
    queue = queue.then(async () => {
      if (due > performance.now()) await setTimeout(due - performance.now())
      sockets[to].write(frame)
    })
  }
}

function read(socket: Socket, channel: Mailbox): void {
  let header: Buffer | null = null
  socket.on('error', () => undefined)
  socket.on('readable', () => {
    while ((header ??= socket.read(HEADER_BYTES))) {
      const message = socket.read(header.readUInt32LE(0))
      if (!message) return
      channel.deliver(header.readUInt32LE(4), message, header.readUInt32LE(8))
      header = null
    }
  })
}
