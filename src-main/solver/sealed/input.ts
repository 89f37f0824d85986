/**
 * Step 1: the holders get shares of the sum of everyone's tables.
 *
 * A table's members are its contributors and the holders. Every two members have a pad for it, which one
 * adds and the other subtracts. So the padded tables add up to the plain sum, and any fewer than all are
 * uniformly random. Each non-holder sends its padded tables to one holder, and what a holder has collected
 * is its share. Holders who collude get each table's sum over its other contributors. Where a table has only
 * one other contributor, as with a slot each, that is the contributor's own table.
 */
import type { Costs, PairTable, Problem } from '../../../shared/problem.ts'
import type { Channel } from '../channel.ts'
import { breathe, Link } from '../mpc/link.ts'
import type { Mpc } from '../mpc/mpc.ts'
import type { Stream } from '../mpc/random.ts'
import { linear, update, type Numbers } from '../mpc/secret.ts'
import { numbers, type Vector } from '../mpc/vector.ts'
import { addInto, pieces, type Words } from '../mpc/words.ts'
import type { Layout, Table } from './layout.ts'

/** Tables travel in pieces, each sent once the last was read, so that a holder is never flooded. */
const PIECE_CELLS = 2 ** 17

/** The cells of one table that fall in a piece. */
interface Part {
  table: Table
  start: number
  end: number
}

export class Input {
  private constructor(
    private readonly channel: Channel,
    private readonly problem: Problem,
    private readonly layout: Layout,
    private readonly own: Costs,
    /** By party: the stream of the pads that this party has with it. */
    private readonly pads: Stream[],
  ) {}

  /** Of each two parties, the earlier draws a seed for this run alone and sends it to the later. */
  static async agreePads(channel: Channel, problem: Problem, layout: Layout, own: Costs): Promise<Input> {
    const pads: Stream[] = []
    for (let party = channel.self + 1; party < channel.parties; party++)
      pads[party] = await new Link(channel, party).offerStream()
    for (let party = 0; party < channel.self; party++)
      pads[party] = await new Link(channel, party).acceptStream()
    return new Input(channel, problem, layout, own, pads)
  }

  /** A non-holder's part. */
  async contribute(): Promise<void> {
    const collector = new Link(this.channel, this.collectorOf(this.channel.self))
    for (const [start, end] of pieces(this.layout.cells, PIECE_CELLS)) {
      const padded = await this.padded(this.partsOf(this.channel.self, start, end))
      if (start > 0) await collector.receiveBytes(0)
      await collector.send([padded])
    }
  }

  /** A holder's part. Returns all tables end to end. */
  async collect(mpc: Mpc): Promise<Numbers> {
    const { cells, bits } = this.layout
    const sums = linear(mpc.constant(numbers(new Int32Array(0), bits)), () => new Int32Array(cells))
    for (const [start, end] of pieces(cells, PIECE_CELLS)) {
      const share = await this.padded(this.partsOf(this.channel.self, start, end))
      for (let party = 0; party < this.channel.parties; party++) {
        if (this.problem.holders.includes(party) || this.collectorOf(party) !== this.channel.self) continue
        const link = new Link(this.channel, party)
        const parts = this.partsOf(party, start, end)
        const [padded] = await link.receive([this.blank(parts)])
        if (end < cells) await link.sendBytes(new Uint8Array(0))
        for (const [part, words] of cut(padded.words, parts))
          addInto(share.words.subarray(part.start - start), words)
      }
      update(sums, await mpc.input(share), (target, piece) => target.set(piece, start))
    }
    return sums
  }

  /** This party's costs in these parts, under its pads. The first holder brings in the public rules. */
  private async padded(parts: Part[]): Promise<Vector<'number'>> {
    const { self } = this.channel
    const padded = this.blank(parts)
    for (const [part, words] of cut(padded.words, parts)) {
      const { first, second } = part.table
      const among = (pairs: PairTable[]): Uint32Array | undefined =>
        pairs.find((pair) => pair.first === first && pair.second === second)?.costs
      this.addCosts(words, part, first === undefined ? this.own.unary[second] : among(this.own.pairs))
      if (self === this.problem.holders[0]) this.addCosts(words, part, among(this.problem.rules))
      for (const party of this.membersOf(part.table))
        if (party !== self) addInto(words, this.pads[party].words(words.length), party < self ? 1 : -1)
      await breathe()
    }
    return padded
  }

  private addCosts(words: Words, { table, start }: Part, costs: Uint32Array | undefined): void {
    if (!costs) return
    const { never } = this.layout
    for (let i = 0, at = start - table.start; i < words.length; i++, at++)
      words[i] += Math.min(costs[at], never)
  }

  private partsOf(party: number, start: number, end: number): Part[] {
    return this.layout.tables
      .filter((table) => table.start < end && table.end > start && this.membersOf(table).has(party))
      .map((table) => ({ table, start: Math.max(start, table.start), end: Math.min(end, table.end) }))
  }

  private membersOf(table: Table): Set<number> {
    return new Set([...table.contributors, ...this.problem.holders])
  }

  private collectorOf(party: number): number {
    const { holders } = this.problem
    return holders[party % holders.length]
  }

  private blank(parts: Part[]): Vector<'number'> {
    return numbers(
      new Int32Array(parts.reduce((sum, { start, end }) => sum + end - start, 0)),
      this.layout.bits,
    )
  }
}

function* cut(words: Words, parts: Part[]): Generator<[Part, Words]> {
  let at = 0
  for (const part of parts) yield [part, words.subarray(at, (at += part.end - part.start))]
}
