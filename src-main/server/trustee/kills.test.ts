/** Kills of a trustee at each of its writes. TACIT_STORIES=N takes that many plans, from TACIT_SEED on. */
import { expect, test } from 'vitest'
import { trusteesWith } from '../../engine/testing/builds.ts'

const FIRST = Number(process.env.TACIT_SEED ?? 0)
/** Three have every shape of plan, and both one trustee and two. */
const PLANS = Number(process.env.TACIT_STORIES ?? 3)

test(
  'whichever write a trustee is killed at, the plan ends with the best time and nobody is asked again',
  { timeout: PLANS * 120_000 },
  async () => {
    const { killedAtWrite } = await trusteesWith()
    for (let seed = FIRST; seed < FIRST + PLANS; seed++)
      for (const when of ['before', 'after'] as const) {
        let write = 1
        while (await killedAtWrite(seed, write, when)) write++
        expect(write).toBeGreaterThan(15)
      }
  },
)

test('it fails where a trustee that starts again has not kept its plans', async () => {
  const { killedAtWrite } = await trusteesWith([
    'server/trustee/trustee.ts',
    'if (summary) this.hold(summary)',
    'if (summary) disk.erase(id)',
  ])
  const killAtEach = async () => {
    for (let write = 1; await killedAtWrite(1, write, 'after');) write++
  }
  await expect(killAtEach()).rejects.toThrow('asked again')
})
