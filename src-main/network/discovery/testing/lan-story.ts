import { setTimeout as sleep } from 'node:timers/promises'
import type { Lan, LanListener } from '../lan.ts'

/** What each of two apps on one computer is told, while they use all that a Lan offers. */
export async function lanStory(open: (listener: LanListener) => Lan) {
  const told: string[][] = [[], []]
  const [one, other] = told.map((lines) =>
    open({
      joined: () => lines.push('joined'),
      asked: (names) => lines.push(`asked for ${names}`),
      heard: (records, source) => lines.push(`${source} says ${JSON.stringify(records)}`),
    }),
  )
  async function until(...counts: number[]) {
    while (told.some((lines, k) => lines.length < counts[k])) await sleep(5)
  }

  one.ask('too-early.local')
  await until(1, 1)
  one.ask('_Story._tcp.local')
  await until(2, 2)
  await other.send(() => [])
  await other.send((ip) => [{ type: 'TXT', name: 'a.local', ttl: 30, flush: true, data: [`at=${ip}`] }])
  await until(3, 3)
  await other.close()
  other.ask('too-late.local')
  one.ask('alone.local')
  await until(4, 3)
  await one.close()
  return told
}
