/** The relay's side of network/mail.ts. */
import { boardId } from '../../../board/charter.ts'
import { mailRequestSchema, type Fate, type MailReply } from '../../../network/mail.ts'
import type { Stream } from '../../../network/network.ts'
import { answerRequest } from '../../../network/requests.ts'
import type { MailQueue } from './queue.ts'

export function serveMail(stream: Stream, queue: MailQueue, isSecret: (shown: string) => boolean): void {
  answerRequest(stream, mailRequestSchema, async (request): Promise<MailReply> => {
    if (!request || !isSecret(request.secret)) return { state: 'denied' }
    // Only a plan's own organiser can name it, so nobody else can use up its mail or ask what became of it.
    const plan = boardId(stream.peer, request.plan)
    const fates: Record<string, Fate> = {}
    for (const id of request.ask) fates[id] = queue.fateOf(plan, id)
    for (const letter of request.letters) fates[letter.id] = queue.take(plan, letter)
    const trouble = request.test ? await queue.test() : undefined
    return { state: 'ready', from: queue.options.server.from, fates, trouble }
  })
}
