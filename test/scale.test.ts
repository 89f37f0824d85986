/** Real engines over libp2p on loopback, in one process: the most participants, and many runs. */
import { setTimeout as sleep } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, onTestFinished, test } from 'vitest'
import { PlanWatch } from '../src-main/hosts/cli/watch.ts'
import { startEngine } from '../src-main/engine/index.ts'
import { planOf, preferring, slot } from '../src-main/engine/testing/plans.ts'
import { NOW } from './tacit.ts'

async function engines(count: number) {
  const all = await Promise.all(
    Array.from({ length: count }, () =>
      startEngine({ listen: ['/ip4/127.0.0.1/tcp/0'], mdns: false, now: Date.parse(NOW) }),
    ),
  )
  onTestFinished(async () => void (await Promise.all(all.map((engine) => engine.close()))))
  return all
}

/** Participant k can never make slot k, so only the last slot is left. */
async function schedule(all) {
  const ids = all.map((_, k) => `p${k}`)
  const plan = planOf(ids, [ids], { slots: ids.length + 1 })
  const hosted = await all[0].call('createPlan', { plan, as: 'p0', announce: false, autoAdmit: true })
  const { id, hosting } = hosted
  const starts = await Promise.all(
    all.map(async (engine, k) => {
      const joined =
        k === 0
          ? hosted
          : await engine.call('join', { target: { invitation: hosting.invitation }, as: ids[k] })
      const watch = await PlanWatch.of(engine, joined)
      await engine.call('setPreferences', {
        id,
        ...preferring(...ids.map((_, at) => (at === k ? 'never' : 0))),
      })
      await engine.call('accept', {
        id,
        terms: (await watch.until(({ phase }) => phase === 'reviewing')).terms,
      })
      return (await watch.until(({ result }) => result).finally(watch.close)).result!.meetings[0].start
    }),
  )
  expect(starts).toEqual(ids.map(() => Date.parse(slot(ids.length))))
  return id
}

test('32 participants finish one meeting', { timeout: 300_000 }, async () => {
  await schedule(await engines(32))
})

test('many runs leave memory and open handles flat', { timeout: 300_000 }, async () => {
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  const all = await engines(3)
  const measure = async (runs) => {
    for (let run = 0; run < runs; run++) {
      const id = await schedule(all)
      for (const engine of all) await engine.call('deletePlan', { id })
    }
    await sleep(1500)
    collect()
    await sleep(100)
    collect()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    return {
      megabytes: (heapUsed + arrayBuffers) / 2 ** 20,
      handles: process.getActiveResourcesInfo().length,
    }
  }
  const [warm, after] = [
    await measure(process.env.TACIT_FULL ? 10 : 4),
    await measure(process.env.TACIT_FULL ? 50 : 8),
  ]
  if (process.env.TACIT_FULL) console.log({ warm, after })
  expect(after.handles).toBeLessThanOrEqual(warm.handles + 6)
  expect(after.megabytes - warm.megabytes).toBeLessThan(5)
})
