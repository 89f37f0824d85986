/** The steps that need HPKE, which takes a moment. Each says what it has made, for the shell to store or post. */
import type { Result } from '../../../shared/api/views.ts'
import type { Post } from '../model/contents.ts'
import type { Overview, Verdict } from '../model/overview.ts'
import type { Situation } from '../model/situation.ts'
import type { SessionState } from '../model/state.ts'
import { openShare, sealEnvelope } from '../records/envelope.ts'
import { boardOf } from '../records/keys.ts'
import { openNote, sealNote } from '../records/notes.ts'
import type { Task } from '../rules/next.ts'
import { withOutcome } from '../rules/outcomes.ts'
import { takenBack } from '../rules/send/making.ts'
import { readVerdict } from './read-verdict.ts'
import type { SolverRun } from './solver-run.ts'

export interface Done {
  opened?: (readonly [string, Uint8Array | undefined])[]
  posts?: Post[]
  change?(state: SessionState): SessionState
}

/** A runner's own figures, up to now if it has not been restarted since. Anyone else sent only their envelope. */
function statsOf(
  { call, parts }: Verdict,
  { state, contents }: Situation,
  last: SolverRun | undefined,
): Result['stats'] {
  const { prepared, self } = state
  if (prepared?.part.call.run === call.run)
    return last?.id === call.run
      ? { ...prepared.stats, solveMs: Math.round(performance.now() - last.began) }
      : prepared.stats
  const shares = contents.all('share').filter(({ writer }) => writer === self)
  return {
    solveMs: Math.max(...parts.map(({ entry }) => entry.solveMs)),
    rounds: 1,
    bytes: shares.reduce((sum, { sealedBytes }) => sum + sealedBytes, 0),
  }
}

export async function perform(
  task: Task,
  situation: Situation,
  { terms, roster }: Overview,
  last: SolverRun | undefined,
): Promise<Done> {
  const { state } = situation
  const { self, keys, key = '' } = state
  const board = boardOf(state)
  switch (task.type) {
    case 'open':
      return {
        opened: await Promise.all([
          ...task.shares.map(
            async (share) => [share.id, await openShare(board, keys, share, roster.plan)] as const,
          ),
          ...task.notes.map(async (item) => [item.id, await openNote(board, keys, item)] as const),
        ]),
      }
    case 'seal':
      return { posts: await sealEnvelope(board, self, key, task.sealing) }
    case 'note':
      return { posts: [await sealNote(board, self, key, task.note)] }
    case 'read': {
      const stats = statsOf(task.verdict, situation, last)
      const { outcome, fault } = await readVerdict(
        state,
        { ...terms, plan: roster.plan },
        task.verdict,
        stats,
      )
      return {
        change: (latest) =>
          withOutcome(fault ? { ...takenBack(latest, fault.own), fault: fault.published } : latest, outcome),
      }
    }
  }
}
