/** P-SyncBB's two targets: the computing in one Protocol 4, and five participants over libp2p. */
import '../src-main/polyfills.ts'
import { NEVER, type Costs } from '../shared/problem.ts'
import { serveAgent } from '../src-main/dcop/agent.ts'
import { firstHolders, totalCost, type Dcop } from '../src-main/dcop/dcop.ts'
import { solveInProcesses } from '../src-main/dcop/processes.ts'
import { seededDraws } from '../src-main/dcop/random.ts'
import { solveInMemory } from '../src-main/dcop/run.ts'
import { memoryChannels } from '../src-main/solver/memory.ts'
import { modS, randomShare } from '../src-main/solver/psyncbb/numbers.ts'
import { protocol4AsA1, protocol4AsAk, protocol4AsT } from '../src-main/solver/psyncbb/protocol4.ts'
import { Wire } from '../src-main/solver/psyncbb/wire.ts'

function judge(name: string, samples: number[], target: number, unit: string): void {
  const median = samples.sort((a, b) => a - b)[samples.length >> 1]
  const verdict = median <= target ? 'met' : 'MISSED'
  console.log(
    `${name}: ${median.toFixed(2)} ${unit} (median of ${samples.length}; target ${target}, ${verdict})`,
  )
  if (median > target) process.exitCode = 1
}

/** A_1, A_k and T together in this process, at the paper's C. */
async function timeProtocol4(): Promise<void> {
  const [C, BATCHES, BATCH] = [280, 9, 300]
  const [A1, T, , Ak] = memoryChannels(4).map((channel) => new Wire(channel))
  const times: number[] = []
  for (let batch = 0; batch < BATCHES; batch++) {
    const start = process.cpuUsage()
    for (let at = 0; at < BATCH; at++) {
      const [x, B, s2] = [at % (C + 1), (at * 101 + batch) % (C + 2), randomShare()]
      const [reached] = await Promise.all([
        protocol4AsAk(Ak, C, modS(BigInt(x) - s2), 0),
        protocol4AsA1(A1, Ak.self, C, s2, B),
        protocol4AsT(T, Ak.self, C),
      ])
      if (reached !== x >= B) throw new Error(`Protocol 4 is wrong for x = ${x} and B = ${B}`)
    }
    const { user, system } = process.cpuUsage(start)
    times.push((user + system) / 1000 / BATCH)
  }
  judge(`Protocol 4 at C = ${C}`, times, 1.5, 'ms of CPU time')
}

/** Nobody is ever busy, which leaves the most to search. Costs are 0 to 10. */
function slotEach(parties: number, size: number, seed: number): Dcop {
  const draw = seededDraws(`slot each ${seed}`)
  const apart = new Uint32Array(size * size).map((_, cell) => (cell % (size + 1) === 0 ? NEVER : 0))
  const variables = Array.from({ length: parties }, (_, party) => ({ size, audience: [party] }))
  const rules = variables.flatMap((_, second) =>
    variables.slice(0, second).map((_, first) => ({ first, second, costs: apart })),
  )
  const costs = variables.map((_, party): Costs => {
    const own = new Uint32Array(size).map(() => Math.floor(11 * draw()))
    return { unary: variables.map((_, at) => (at === party ? own : undefined)), pairs: [] }
  })
  return {
    problem: { parties, variables, rules, bound: 10 * parties, holders: firstHolders(parties) },
    costs,
  }
}

async function timeFiveParticipants(): Promise<void> {
  const seconds: number[] = []
  const megabytes: number[] = []
  for (const seed of [1, 2, 3]) {
    const dcop = slotEach(5, 10, seed)
    const { values, stats, peakRss } = await solveInProcesses('psyncbb', dcop, {
      command: [process.argv[1], 'agent'],
    })
    const { values: best } = await solveInMemory('syncbb', dcop)
    if (!values || !best || totalCost(dcop, values) !== totalCost(dcop, best))
      throw new Error(`P-SyncBB and SyncBB disagree on problem ${seed}`)
    console.log(
      `  problem ${seed}: ${stats.solveMs} ms, ${stats.comparisons} comparisons, ${stats.rounds} rounds, ${stats.messages} messages`,
    )
    seconds.push(stats.solveMs / 1000)
    megabytes.push(peakRss / 1e6)
  }
  judge('Five participants, a slot each out of 10, over libp2p', seconds, 10, 's')
  judge('The largest peer', megabytes, 300, 'MB')
}

void (process.argv[2] === 'agent' ? serveAgent() : timeProtocol4().then(timeFiveParticipants))
