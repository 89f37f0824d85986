import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { memoryChannels, playAll } from '../../memory.ts'
import { backEndMutant } from '../testing/mutants.ts'
import { sliced } from '../vector.ts'

test('the dealer waits for a slow holder before it has sent more than a channel holds', async () => {
  async function run(...edits) {
    const code = await backEndMutant(...edits)
    const channels = memoryChannels(3)
    let isDealt = false
    return playAll(channels, async (channel) => {
      const mpc = await code(channel.self).joinReplicated(channel, [0, 1, 2])
      await setImmediate()
      while (channel.self > 0 && !isDealt && channels[0].awaited === undefined) await setImmediate()
      for (let mebibytes = 0; mebibytes < 34; mebibytes++) await mpc.input(sliced(new Int32Array(2 ** 18)))
      isDealt = true
    })
  }
  await expect(run()).resolves.toHaveLength(3)
  await expect(run(['mpc/replicated/reshare.ts', 'this.lead > LEAD_WORDS', 'false'])).rejects.toThrow(
    'sent more than',
  )
})
