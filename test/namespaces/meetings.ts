/** Three people, a meeting for each two of them, and the one best schedule, found here by trying them all. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { NOW, scratch, start } from '../tacit.ts'

const DAY = '2027-03-22'
/** Each person's cost for the hours from 9 to 17. */
const COSTS = {
  buyer: [9, 0, 4, 1, 10, 3, 7, 2],
  seller: [1, 2, 8, 0, 6, 9, 3, 5],
  counsel: [0, 1, 2, 7, 3, 0, 9, 4],
}
const IDS = Object.keys(COSTS) as (keyof typeof COSTS)[]
const MEETINGS = [
  { id: 'kickoff', title: 'Opening talk', minutes: 60, required: [IDS[0], IDS[1]] },
  { id: 'terms', title: 'Terms of sale', minutes: 60, required: [IDS[0], IDS[2]] },
  { id: 'accounts', title: 'Audited accounts', minutes: 60, required: [IDS[1], IDS[2]] },
]
export const PLAN = {
  version: 1,
  title: 'Project Nightjar',
  participants: IDS.map((id) => ({ id, name: `Desk of the ${id}`, organization: `House of the ${id}` })),
  times: { zone: 'UTC', from: DAY, to: DAY, hours: ['09:00', '17:00'], step: 60 },
  meetings: MEETINGS,
}

const at = (slot: number) => `${DAY}T${String(9 + slot).padStart(2, '0')}:00:00Z`

function bestSlots() {
  const slots = [...COSTS.buyer.keys()]
  const cost = (schedule: number[]) =>
    MEETINGS.flatMap(({ required }, i) => required.map((id) => COSTS[id][schedule[i]])).reduce(
      (a, b) => a + b,
    )
  const [best, next] = slots
    .flatMap((a) => slots.flatMap((b) => slots.map((c) => [a, b, c])))
    .filter((schedule) => new Set(schedule).size === schedule.length)
    .sort((a, b) => cost(a) - cost(b))
  expect(cost(best)).toBeLessThan(cost(next))
  return best
}

export interface Seat {
  prefix?: string[]
  args?: string[]
  env?: object
}

/** The three people's commands, each run from a seat. */
export function people(plan: object = PLAN) {
  const folder = scratch()
  const saved = (name: string, content: object) => {
    writeFileSync(join(folder, name), JSON.stringify(content))
    return join(folder, name)
  }
  const launch = ({ args = [], ...where }: Seat, ...command: string[]) =>
    start([...command, '--yes', '--json', '--now', NOW, ...args], where)
  const answers = (i: number) => {
    const times = COSTS[IDS[i]].map((cost, slot) => ({ from: at(slot), to: at(slot + 1), cost }))
    return ['--as', IDS[i], '--prefs', saved(`${IDS[i]}.json`, { version: 1, zone: 'UTC', times })]
  }
  return {
    host: (seat: Seat, ...more: string[]) =>
      launch(seat, 'host', saved('plan.json', plan), ...answers(0), ...more),
    join: (i: number, seat: Seat, ...more: string[]) => launch(seat, 'join', ...answers(i), ...more),
    resume: (seat: Seat, ...more: string[]) => launch(seat, 'resume', ...more),
  }
}

/** That person's command has ended well, with the best times of their own meetings and no others. */
export function expectBest(i: number, { status, stdout, stderr, result }) {
  const best = bestSlots()
  expect(status, stdout + stderr).toBe(0)
  const own = MEETINGS.flatMap(({ id, required }, m) =>
    required.includes(IDS[i]) ? [[id, at(best[m])]] : [],
  )
  expect(Object.fromEntries(result.meetings.map(({ id, start }) => [id, start]))).toEqual(
    Object.fromEntries(own),
  )
}

/** Hosts the plan from the first seat and joins from the others: by invitation, unless they look nearby. */
export async function meet(seats: Seat[]) {
  const { host, join } = people()
  const organiser = host(seats[0])
  const { invitation } = await organiser.event('invitation')
  const guest = (i: number) => join(i, seats[i], ...(seats[i].args?.includes('--nearby') ? [] : [invitation]))
  const peers = [organiser, guest(1), guest(2)]
  async function scheduled() {
    const ends = await Promise.all(peers.map(({ exit }) => exit))
    ends.forEach((end, i) => expectBest(i, end))
    return ends
  }
  return { invitation, peers, scheduled }
}
