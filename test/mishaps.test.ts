/** Plans that do not go to plan, from the command line, as real processes around a real relay. */
import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { planOf, preferring, slot } from '../src-main/engine/testing/plans.ts'
import { scratch, start } from './tacit.ts'

const LISTEN = ['--listen', '/ip4/127.0.0.1/tcp/0', '--no-mdns']
const LATER = '2027-01-11T00:00:00Z'

/** People's commands, each with a home named after them. The clock runs on from one command to the next. */
function desk() {
  const folder = scratch()
  const began = Date.now()
  let files = 0
  const saved = (content: object) => {
    const path = join(folder, `${files++}.json`)
    writeFileSync(path, JSON.stringify(content))
    return path
  }
  const home = (name: string) => join(folder, name)
  const now = () => new Date(Date.parse('2027-01-01') + Date.now() - began).toISOString()
  const tacit = (name: string, args: string[]) => {
    const clock = args.includes('--now') ? [] : ['--now', now()]
    return start([...args, '--home', home(name), '--json', '--yes', ...LISTEN, ...clock])
  }
  const prefs = (...costs) => ['--prefs', saved(preferring(...costs).preferences)]
  return { home, saved, tacit, prefs, copy: (from, to) => cpSync(home(from), home(to), { recursive: true }) }
}

/** A has made the plan at a relay, and gone. */
async function hosted(meetings = [['a', 'b', 'c']], more = {}) {
  const { home, saved, tacit, prefs, copy } = desk()
  async function startRelay(listen = '/ip4/127.0.0.1/tcp/0') {
    const relay = start(['relay', '--json', '--home', home('relay'), '--listen', listen])
    const [address] = (await relay.event('listening')).addresses
    return {
      address,
      stop: () => (relay.child.kill('SIGKILL'), relay.exit),
      again: () => startRelay(address.split('/p2p/')[0]),
    }
  }
  const relay = await startRelay()
  const plan = saved(planOf(['a', 'b', 'c'], meetings, { holders: 'first', ...more }))
  const host = tacit('a', ['host', plan, '--as', 'a', ...prefs(), '--relay', relay.address, '--leave'])
  const { invitation } = await host.event('invitation')
  await host.exit
  const resume = (name: string, ...flags: string[]) => tacit(name, ['resume', ...flags]).exit
  return {
    relay,
    home,
    copy,
    prefs,
    resume,
    answer: (name: string, costs = [], ...flags: string[]) =>
      tacit(name, ['join', invitation, '--as', name[0], ...prefs(...costs), '--leave', ...flags]).exit,
    meet: async (names = 'ab', ...flags: string[]) =>
      (await Promise.all([...names].map((name) => resume(name, ...flags)))).map(startIn),
  }
}

const startIn = ({ result }) => result?.meetings[0] && new Date(result.meetings[0].start).toISOString()
const eventIn = ({ events }, name: string) => events.findLast(({ event }) => event === name)
const warningsIn = ({ events }) =>
  events.flatMap(({ event, message }) => (event === 'warning' ? message : [])).join('\n')

test('an older copy of a home sends nothing, even under --yes, until it is given answers', async () => {
  const { answer, copy, resume, prefs, meet } = await hosted()
  await answer('b')
  await answer('c', [0, 5, 5, 5])
  copy('c', 'c-old')
  await resume('c', ...prefs('never', 0, 5, 5), '--leave')
  const opened = await resume('c-old', '--leave')
  expect([opened.status, eventIn(opened, 'review')]).toEqual([0, undefined])
  expect(warningsIn(opened)).toMatch(/another device.*--prefs FILE/)
  expect(await meet()).toEqual([slot(1), slot(1)])
  expect(startIn(await resume('c-old'))).toBe(slot(1))
})

test('an answer that one holder has seen outlives a restore of the relay', async () => {
  const { relay, home, answer, copy, resume, meet } = await hosted([['a', 'b', 'c?']], {
    deadline: '2027-01-10T00:00Z',
  })
  await answer('b')
  copy('relay', 'backup')
  await answer('c', ['never', 'never'])
  await resume('a', '--leave')
  await relay.stop()
  rmSync(home('relay'), { recursive: true })
  copy('backup', 'relay')
  await relay.again()
  expect(await meet('ab', '--now', LATER)).toEqual([slot(2), slot(2)])
})

test('answers that come after an unread verdict reach the organiser, who is told of --again', async () => {
  const { answer, resume, prefs, meet } = await hosted()
  await answer('b')
  await answer('c', [0, 5, 5, 5])
  await meet()
  const late = await resume('c', ...prefs('never', 0, 5, 5), '--leave')
  expect([late.status, startIn(late)]).toEqual([0, slot(0)])
  expect(warningsIn(late)).toMatch(/ruled out[^]*organiser is told/)
  expect(warningsIn(await resume('a', '--leave'))).toMatch(/C can no longer make.*--again/)
  await resume('a', '--again', '--leave')
  expect(await meet()).toEqual([slot(1), slot(1)])
})

test('an optional guest who answers first does not hold the plan up', async () => {
  const { answer, meet } = await hosted([['a', 'b?', 'c']], { deadline: '2027-01-10T00:00Z' })
  expect(warningsIn(await answer('b'))).toContain('before the deadline, or the plan goes ahead without you')
  expect(eventIn(await answer('c', ['never']), 'answered').holders).toEqual(['a', 'c'])
  expect(await meet('ac', '--now', LATER)).toEqual([slot(1), slot(1)])
})

test('a guest can decline the open place, and an optional one can choose it', async () => {
  const { answer } = await hosted([['a', 'b', 'c?']])
  expect(eventIn(await answer('b', [], '--decline-place'), 'answered').holders).toEqual(['a'])
  expect(eventIn(await answer('c', [], '--take-place'), 'answered').holders).toEqual(['a', 'c'])
})

test('a holder who never returns is named with --replace-holder, which gives the place to another', async () => {
  const { answer, resume } = await hosted()
  await answer('b')
  await answer('c', ['never'])
  expect(await resume('a', '--wait', '1')).toMatchObject({
    status: 1,
    error: expect.stringContaining('--replace-holder b'),
  })
  await resume('a', '--replace-holder', 'b', '--leave')
  await resume('c', '--leave')
  const ends = await Promise.all([resume('a', '--go-ahead'), resume('c')])
  expect([ends.map(startIn), ends[0].result.skipped]).toEqual([[slot(1), slot(1)], ['b']])
})

test('a seat moves to a new device on --admit, and neither that nor --remove moves the agreed time', async () => {
  const { answer, resume, meet } = await hosted()
  await answer('b')
  await answer('c', ['never'])
  await meet()
  expect(await answer('c-new')).toMatchObject({ status: 2, error: expect.stringContaining('--new-device') })
  await answer('c-new', [0, 9], '--new-device')
  expect(warningsIn(await resume('a', '--leave'))).toContain('--admit c')
  await resume('a', '--admit', 'c', '--leave')
  const moved = await resume('c-new')
  expect([startIn(moved), moved.result.passedOn]).toEqual([slot(1), true])
  const removed = await resume('a', '--remove', 'c', '--leave')
  expect([startIn(removed), removed.result.number, eventIn(removed, 'invitation')]).toEqual([
    slot(1),
    1,
    expect.anything(),
  ])
  expect(await resume('b', '--again')).toMatchObject({ status: 2, error: 'Only the organiser can do that.' })
})

test('`answered` says whether the board has the answer', async () => {
  const { relay, answer, resume } = await hosted()
  await relay.stop()
  const kept = await answer('b')
  expect([kept.status, eventIn(kept, 'answered').delivered]).toEqual([0, false])
  await relay.again()
  expect(eventIn(await resume('b', '--leave'), 'answered')).not.toHaveProperty('delivered')
})

test('a plan whose dates have passed ends as expired', async () => {
  const { answer, resume } = await hosted()
  await answer('b')
  expect(await resume('b', '--now', '2027-03-25T00:00Z')).toMatchObject({
    status: 1,
    error: expect.stringContaining('has expired'),
  })
})

describe('after a result without a relay, a script', () => {
  async function finished(costs: Record<string, unknown[]>) {
    const own = desk()
    const [first, ...guests] = Object.keys(costs)
    const run = (name, ...args) => own.tacit(name, [...args, '--as', name, ...own.prefs(...costs[name])])
    const host = run(first, 'host', own.saved(planOf(Object.keys(costs))))
    const { invitation } = await host.event('invitation')
    await Promise.all([host.exit, ...guests.map((name) => run(name, 'join', invitation).exit)])
    return own
  }

  test('sends a non-holder’s new answers after no solution', async () => {
    const { tacit, prefs } = await finished({
      a: [],
      b: [3],
      c: [],
      d: ['never', 'never', 'never', 'never'],
    })
    const resumed = [...'abcd'].map(
      (name) => tacit(name, ['resume', '--wait', '60', ...(name === 'd' ? prefs(0, 'never') : [])]).exit,
    )
    expect((await Promise.all(resumed)).map(startIn)).toEqual(new Array(4).fill(slot(2)))
  })

  test('gets the last result from `resume` after a `join` that failed', async () => {
    const { tacit, prefs, saved } = await finished({ a: [], b: [3] })
    const host = tacit('z', ['host', saved(planOf(['a', 'b'])), '--as', 'a', ...prefs()])
    const { invitation } = await host.event('invitation')
    host.child.kill('SIGKILL')
    await host.exit
    expect((await tacit('b', ['join', invitation, '--as', 'b', ...prefs(), '--wait', '1']).exit).status).toBe(
      1,
    )
    const resumed = await tacit('b', ['resume']).exit
    expect([resumed.status, startIn(resumed)]).toEqual([0, slot(1)])
  })
})
