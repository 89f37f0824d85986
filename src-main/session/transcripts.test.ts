/**
 * Each file in transcripts/ is one plan's life: what people do, and under each "----" what their apps then do.
 * testing/transcript.ts explains the lines. After a change that is meant, `npx vitest run transcripts -u` rewrites them.
 */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { newWorld } from '../engine/testing/stories.ts'
import { Transcript } from './testing/transcript.ts'

const FOLDER = join(import.meta.dirname, 'transcripts')
const playing = vi.hoisted(() => ({ transcript: undefined as Transcript | undefined }))

// `next` is given nothing but the situation, and each of its steps is noted.
vi.mock('./rules/next.ts', async (original) => {
  const real = await original<typeof import('./rules/next.ts')>()
  function next(situation) {
    const step = real.next(situation)
    playing.transcript?.step(situation, step)
    return step
  }
  return { ...real, next }
})

// Oblivious transfers are dealt rather than made: they are not what is shown here.
vi.mock('../solver/mpc/ot/masny-rindal.ts', () => import('../solver/mpc/testing/ideal-ots.ts'))
vi.mock('../solver/mpc/ot/softspoken.ts', () => import('../solver/mpc/testing/ideal-ots.ts'))

test.each(readdirSync(FOLDER))('%s', async (name) => {
  // With this clock the solver never pauses for the event loop, so the order of events is the same on any machine.
  vi.spyOn(performance, 'now').mockReturnValue(0)
  playing.transcript = new Transcript(newWorld())
  const path = join(FOLDER, name)
  await expect(await playing.transcript.play(readFileSync(path, 'utf8'))).toMatchFileSnapshot(path)
})
