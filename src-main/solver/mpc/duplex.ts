import { nextTurn } from '#platform/runtime'
import { PeerFault, type Channel } from '../channel.ts'
import { freshBytes, SEED_BYTES, Prg } from './random.ts'
import { like, type Vector } from './vector.ts'
import { bytesOf, pack, unpack, wordsFor, wordsOf, zeroArrays } from './words.ts'

const LONGEST_TURN_MS = 50
let turnStarted = performance.now()

/** Lets timers and sockets run. A message that is already waiting would otherwise never give them a turn. */
export async function breathe(): Promise<void> {
  if (performance.now() - turnStarted < LONGEST_TURN_MS) return
  await nextTurn()
  turnStarted = performance.now()
}

const packedLength = ({ words, bits }: Vector): number => wordsFor(words.length * bits)
const totalLength = (vectors: Vector[]): number => vectors.reduce((sum, each) => sum + packedLength(each), 0)

/**
 * The way to one other party. A message is bare bits: its reader knows from public facts how many to
 * expect, and refuses any other number here, before anything looks at them.
 */
export class Duplex {
  constructor(
    private readonly channel: Channel,
    readonly party: number,
  ) {}

  /** The party at this end. */
  get self(): number {
    return this.channel.self
  }

  sendBytes(message: Uint8Array): Promise<void> {
    return this.channel.send(this.party, message)
  }

  async receiveBytes(length: number): Promise<Uint8Array> {
    const message = await this.channel.receive(this.party)
    if (message.length !== length) throw this.fault(`sent ${message.length} bytes where ${length} were due`)
    await breathe()
    return message
  }

  send(vectors: Vector[]): Promise<void> {
    const message = new Int32Array(totalLength(vectors))
    let at = 0
    for (const vector of vectors) {
      pack(vector.words, vector.bits, message.subarray(at))
      at += packedLength(vector)
    }
    return this.sendBytes(bytesOf(message))
  }

  /** Vectors of the same shapes as those given. */
  async receive<V extends Vector[]>(shapes: [...V]): Promise<V> {
    const message = wordsOf(await this.receiveBytes(4 * totalLength(shapes)))
    let at = 0
    const room = zeroArrays(shapes.map(({ bits, words }) => (bits === 32 ? 0 : words.length)))
    return shapes.map((shape, index) => {
      const words = unpack(message.subarray(at), shape.bits, shape.words.length, room[index])
      at += packedLength(shape)
      return like(shape, words)
    }) as V
  }

  /** Both ends send vectors of the same shapes, in one round. */
  async exchange<V extends Vector[]>(vectors: [...V]): Promise<V> {
    await this.send(vectors)
    return this.receive<V>(vectors)
  }

  /** A public yes or no. */
  sendFlag(flag: boolean): Promise<void> {
    return this.sendBytes(Uint8Array.of(Number(flag)))
  }

  async receiveFlag(): Promise<boolean> {
    const [flag] = await this.receiveBytes(1)
    if (flag > 1) throw this.fault('sent something other than yes or no')
    return flag === 1
  }

  /** A PRG that only the two ends know, from a seed drawn now. The other end accepts it. */
  async offerPrg(): Promise<Prg> {
    const seed = freshBytes(SEED_BYTES)
    await this.sendBytes(seed)
    return new Prg(seed)
  }

  async acceptPrg(): Promise<Prg> {
    return new Prg(await this.receiveBytes(SEED_BYTES))
  }

  fault(reason: string): PeerFault {
    return new PeerFault(this.party, reason)
  }
}
