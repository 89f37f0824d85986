/** The trustee's side of board/watch.ts, at one relay. It keeps its stream open for as long as it has a plan there. */
import { decodeFrame, encodeFrame, MAX_WATCHED_AT_ONCE } from '../../board/messages.ts'
import { attemptsOf, type Network, type Stream } from '../../network/network.ts'
import { Retry } from '../../session/shell/retry.ts'
import type { Timing } from '../../session/rules/timing.ts'

export interface Watched {
  board: string
  mark: string
}

export interface WatcherSetup {
  address: string
  network: Network
  timing: Timing
  /** All that is to be watched on a new stream. */
  boards(): Watched[]
  changed(board: string): void
  warn(message: string): void
}

export class Watcher {
  state: 'watching' | 'unreachable' = 'unreachable'
  private stream: Stream | undefined
  private readonly retry: Retry
  private waiters: (() => void)[] = []
  private closed = false

  constructor(private readonly setup: WatcherSetup) {
    this.retry = new Retry(
      setup.timing,
      () => this.connect(),
      () => this.keepUp(),
    )
    this.keepUp()
  }

  /** Resolves once the stream is open, or one more try has failed. */
  async tried(): Promise<void> {
    if (this.state === 'watching' || this.closed) return
    this.hurry()
    await new Promise<void>((resolve) => this.waiters.push(resolve))
  }

  /** The relay reports the board at once if it has another mark, and from then on whenever it changes. */
  watch({ board, mark }: Watched): void {
    void this.stream?.send(encodeFrame({ type: 'watch', boards: [{ board, mark }] }))
  }

  unwatch(board: string): void {
    void this.stream?.send(encodeFrame({ type: 'unwatch', board }))
  }

  hurry(): void {
    this.retry.hurry()
  }

  close(): void {
    this.closed = true
    this.stream?.close()
    this.keepUp()
  }

  private keepUp(): void {
    this.retry.want(this.closed || this.stream ? undefined : {})
    for (const resolve of this.waiters.splice(0)) resolve()
  }

  private async connect(): Promise<void> {
    const { address, network, timing, boards, changed, warn } = this.setup
    const stream = await network.dialRelay(address).catch((error: unknown) => {
      const [attempt] = attemptsOf(error)
      warn(`The trustee cannot use the relay ${address} (${attempt?.cause ?? attempt?.outcome})`)
    })
    if (!stream || this.closed) return stream?.close()
    this.stream = stream
    const all = boards()
    do void stream.send(encodeFrame({ type: 'watch', boards: all.splice(0, MAX_WATCHED_AT_ONCE) }))
    while (all.length > 0)

    const answered = Promise.withResolvers<undefined>()
    const deadline = setTimeout(() => stream.close(), timing.greetingMs)
    stream.listen({
      frame: (bytes) => {
        const frame = decodeFrame(bytes)
        if (frame?.type !== 'changed') return stream.close()
        this.state = 'watching'
        answered.resolve(undefined)
        frame.boards.forEach(changed)
      },
      closed: () => {
        this.state = 'unreachable'
        this.stream = undefined
        answered.resolve(undefined)
        this.keepUp()
      },
    })
    await answered.promise
    clearTimeout(deadline)
  }
}
