/** The computing in one Protocol 4 at the paper's C, with A_1, A_k and T together in this process. */
import { modS, randomShare } from '../src-main/solver/psyncbb/numbers.ts'
import { protocol4AsA1, protocol4AsAk, protocol4AsT } from '../src-main/solver/psyncbb/protocol4.ts'
import { Wire } from '../src-main/solver/psyncbb/wire.ts'
import { memoryChannels } from '../src-main/solver/memory.ts'

const C = 280
const TARGET_MS = 1.5
const BATCHES = 9
const BATCH = 300

const channels = memoryChannels(4)
const [A1, T, , Ak] = channels.map((channel) => new Wire(channel))

async function compare(x: number, B: number): Promise<void> {
  const s2 = randomShare()
  const [reached] = await Promise.all([
    protocol4AsAk(Ak, C, modS(BigInt(x) - s2), 0),
    protocol4AsA1(A1, Ak.self, C, s2, B),
    protocol4AsT(T, Ak.self, C),
  ])
  if (reached !== x >= B) throw new Error(`Protocol 4 is wrong for x = ${x} and B = ${B}`)
}

async function main(): Promise<void> {
  const times: number[] = []
  for (let batch = 0; batch < BATCHES; batch++) {
    const start = process.cpuUsage()
    for (let at = 0; at < BATCH; at++) await compare(at % (C + 1), (at * 101 + batch) % (C + 2))
    const { user, system } = process.cpuUsage(start)
    times.push((user + system) / 1000 / BATCH)
  }
  const median = times.sort((a, b) => a - b)[BATCHES >> 1]
  const each = (count: 'messages' | 'bytes'): number =>
    channels.reduce((sum, { traffic }) => sum + traffic[count], 0) / (BATCHES * BATCH)
  console.log(`Protocol 4 at C = ${C}: ${median.toFixed(2)} ms of CPU time (target ${TARGET_MS} ms)`)
  console.log(
    `Median of ${BATCHES} batches of ${BATCH}; each sends ${each('messages')} messages, ${each('bytes')} bytes`,
  )
  if (median > TARGET_MS) process.exitCode = 1
}

void main()
