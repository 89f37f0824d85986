/** Plans with trustees, on real engines and simulated wires. */
import { describe, expect, onTestFinished, test } from 'vitest'
import { inBrief } from '../../../shared/privacy/disclosure.ts'
import { DAY, MINUTE } from '../../../shared/time/time.ts'
import { trusteesWith } from '../../engine/testing/builds.ts'
import { planOf, slot } from '../../engine/testing/plans.ts'
import { startOf } from '../../engine/testing/stories.ts'
import { fill } from '../testing/full-disk.ts'
import { SimulatedTrustee } from './testing/simulated.ts'
import {
  DEADLINE,
  dialledWhenSteered,
  entrusted,
  resultsFromOneSend,
  told,
  type Stage,
} from './testing/stories.ts'
import { OPEN_AT_ONCE } from './turns.ts'

const story = (count: number, plan, tell: (stage: Stage) => Promise<unknown>) =>
  told(1, count, async (world, trustees) => tell(await entrusted(world, plan, trustees)))
const create = (organiser, plan, trustees) =>
  organiser.call('createPlan', {
    plan,
    as: organiser.id,
    trustees: trustees.map(({ link }) => link),
    announce: false,
    autoAdmit: true,
  })
const troubleOf = ({ view }) => view.warningDetails.find(({ code }) => code === 'trustee')?.message

describe('the time is found', () => {
  test('with one trustee, when the organiser is next online', () =>
    story(1, planOf(['a', 'b', 'c']), async ({ world, organiser, guests, visit, trustees }) => {
      await visit(organiser, [3, 0, 0, 0])
      const view = await visit(guests[0], [0, 'never', 0, 1])
      expect(view).toMatchObject({ stay: undefined, holders: { ids: ['a'], open: 0 } })
      expect(view.takesOpenPlace).toBeUndefined()
      expect(inBrief(view.plan!, 'b', view.holders)[0]).toBe(
        'Your answers could be read if A and the unchecked trustee “North” worked together.',
      )
      expect((await visit(guests[1], [0, 0, 0, 0])).waitsFor).toMatchObject({ kind: 'holders', who: ['a'] })
      await world.pass(DAY)
      expect(trustees[0].open).toBe(0)
      for (const person of [organiser, ...guests]) expect(startOf((await visit(person)).result)).toBe(slot(2))
    }))

  test('with two, at the deadline, while every app is closed', () =>
    story(2, planOf(['a', 'b', 'c'], [['a', 'b', 'c?']], { deadline: DEADLINE }), async (stage) => {
      const { world, organiser, guests, visit, trustees } = stage
      expect((await visit(organiser, [3, 0, 1, 1])).stay).toBeUndefined()
      await visit(guests[0], [0, 'never', 0, 1])
      await world.pass(DAY / 2)
      expect(trustees.map(({ states }) => states[0].decided)).toEqual([undefined, undefined])
      await world.pass(DAY / 2)
      for (const { states } of trustees)
        expect(states[0].decided).toMatchObject([{ result: { status: 'scheduled', meetings: [] } }])
      for (const trustee of trustees) trustee.kill()
      expect((await visit(organiser)).result).toMatchObject({
        skipped: ['c'],
        meetings: [{ start: Date.parse(slot(2)) }],
      })
      expect((await visit(guests[1])).result).toMatchObject({ skipped: ['c'], meetings: [] })
    }))

  test.each([1, 2])('for hidden guests with a slot each, with %i', (count) => {
    const plan = planOf(
      ['a', 'b', 'c'],
      [
        ['a', 'b'],
        ['a', 'c'],
      ],
      { hideGuests: true, search: 'fixed' },
    )
    return story(count, plan, async ({ organiser, guests, visit }) => {
      await visit(guests[0], [0, 1, 6, 6])
      await visit(guests[1], [0, 6, 6, 6])
      await visit(organiser, [0, 0, 0, 0])
      expect(startOf((await visit(guests[0])).result)).toBe(slot(1))
      expect(startOf((await visit(guests[1])).result)).toBe(slot(0))
    })
  })

  test('for an open list that names nobody else, and for a series', () => {
    const times = { zone: 'UTC', from: '2027-03-22', to: '2027-03-22', hours: ['09:00', '13:00'], step: 60 }
    const plan = planOf(['a'], undefined, {
      open: true,
      deadline: DEADLINE,
      times,
      repeat: { everyWeeks: 1, count: 3 },
    })
    return story(2, plan, async ({ world, organiser, visit }) => {
      await visit(organiser, [0, 0, 0, 0])
      const guest = world.person('b')
      await visit(guest, [6, 6, 6, 0])
      await world.pass(DAY)
      expect(startOf((await visit(guest)).result)).toBe(slot(3))
    })
  })

  test('again, when someone drops out and the organiser asks for another', () =>
    story(2, planOf(['a', 'b']), async ({ world, organiser, guests: [guest], visit }) => {
      await visit(organiser, [0, 1, 3, 6])
      expect(startOf((await visit(guest, [0, 0, 0, 0])).result)).toBe(slot(0))
      await guest.return()
      await guest.do('withdraw', { meeting: 'm0' })
      await guest.quit()
      await world.pass(DAY)
      expect(startOf((await organiser.return()).result)).toBe(slot(0))
      await organiser.do('runAgain')
      await organiser.quit()
      await world.pass(MINUTE)
      expect(startOf((await visit(guest)).result)).toBe(slot(1))
    }))

  test.each([1, 2])('with a guest who keeps their answers on their device, beside %i', (count) =>
    story(count, planOf(['a', 'b']), async ({ world, organiser, guests: [guest], visit }) => {
      const view = await visit(guest, [6, 0, 6, 6], { hold: true })
      expect(inBrief(view.plan!, 'b', view.holders)[0]).toContain('nobody else can read')
      expect(world.relay.records.filter(({ writer, reader }) => writer === guest.peer && reader)).toEqual([])
      expect((await organiser.send([0, 0, 0, 0])).waitsFor).toMatchObject({ kind: 'holders', who: ['b'] })
      await world.pass(DAY)
      expect(startOf((await visit(guest)).result)).toBe(slot(1))
    }),
  )

  test('for more plans than may be open at once, which fall due together', () => {
    const { small } = OPEN_AT_ONCE
    OPEN_AT_ONCE.small = 4
    onTestFinished(() => void (OPEN_AT_ONCE.small = small))
    return told(1, 2, async (world, trustees) => {
      const [organiser, guest] = [world.person('a', { relay: true }), world.person('b')]
      const plan = planOf(['a', 'b', 'c'], [['a', 'b', 'c?']], { deadline: DEADLINE })
      for (let k = 0; k < OPEN_AT_ONCE.small + 2; k++) {
        const { id, hosting, terms } = await create(organiser, plan, trustees)
        await organiser.call('accept', { id, terms })
        await guest.call('accept', { id, terms: (await guest.join(hosting.invitation)).terms })
      }
      await Promise.all([organiser.quit(), guest.quit()])
      let mostOpen = 0
      world.onSave = () => (mostOpen = Math.max(mostOpen, ...trustees.map(({ open }) => open)))
      await world.pass(Date.parse(DEADLINE) + MINUTE - Date.now())
      expect(trustees.flatMap(({ states }) => states.filter(({ decided }) => !decided))).toEqual([])
      expect(mostOpen).toBeGreaterThan(1)
      expect(mostOpen).toBeLessThanOrEqual(OPEN_AT_ONCE.small)
    })
  })

  test('after the relay is restored, from what a trustee was sent', () =>
    story(2, planOf(['a', 'b']), async ({ world, organiser, guests: [guest], visit }) => {
      await organiser.quit()
      const backup = world.relay.snapshot()
      await visit(guest, [6, 0, 6, 6])
      await world.pass(MINUTE)
      world.relay.restart(backup)
      await world.pass(MINUTE)
      expect(startOf((await visit(organiser, [0, 0, 0, 0])).result)).toBe(slot(1))
    }))
})

describe('no plan is made', () => {
  test('under psyncbb, without a relay, or with one trustee twice', () =>
    told(1, 1, async (world, [trustee]) => {
      const organiser = world.person('a', { relay: true })
      const psyncbb = planOf(['a', 'b'], undefined, { protocol: 'psyncbb' })
      await expect(create(organiser, psyncbb, [trustee])).rejects.toThrow('it has no holders')
      await expect(create(world.person('b'), planOf(['a', 'b']), [trustee])).rejects.toThrow('needs a relay')
      await expect(create(organiser, planOf(['a', 'b']), [trustee, trustee])).rejects.toThrow(
        'the same trustee',
      )
      expect((await organiser.call('snapshot')).plans).toEqual([])
      await create(organiser, planOf(['a', 'b']), [trustee])
      await expect(organiser.do('updatePlan', { plan: psyncbb })).rejects.toThrow('it has no holders')
    }))

  test('with a trustee that is down or full, or at which this address has used its share', () =>
    told(1, 1, async (world, [down]) => {
      const hosts = ['a', 'b', 'c'].map((id) => world.person(id, { relay: true }))
      const plan = planOf(['a', 'b', 'c'])
      down.kill()
      await expect(create(hosts[0], plan, [down])).rejects.toThrow(
        /The trustee at .*\.test cannot be reached\. Ask/,
      )
      const small = new SimulatedTrustee('Small', world, 2)
      await create(hosts[0], plan, [small])
      await expect(create(hosts[0], plan, [small])).rejects.toThrow(/“Small” .* is full/)
      expect((await hosts[0].call('snapshot')).plans).toHaveLength(1)
      await create(hosts[1], plan, [small])
      await expect(create(hosts[2], plan, [small])).rejects.toThrow(/“Small” .* is full/)
      small.trustee.close()
    }))

  test('at one more relay, when this address has named half of those that a trustee serves, or two have named all', () =>
    told(1, 0, async (world) => {
      const { trustee, peer } = new SimulatedTrustee('Roomy', world, 1_000)
      const organiser = world.person('a').peer
      let count = 0
      // Each plan keeps its place for as long as its relay is being tried.
      const entrustMany = (source: string) =>
        Array.from({ length: 51 }, () => {
          const id = (count++).toString(16).padStart(32, '0')
          const relay = { address: `/dns/relay.test/tcp/4001/p2p/${id}` }
          return trustee.entrust({ plan: { trustee: peer, id, key: id + id, relay }, organiser, source })
        })
      const replies = await world.await(
        Promise.all(['first', 'second', 'third'].map((source) => Promise.all(entrustMany(source)))),
      )
      expect(replies.map((states) => states.filter((state) => state !== 'full').length)).toEqual([50, 50, 0])
      trustee.close()
    }))
})

describe('a trustee', () => {
  test('that is down is named to everyone, and the plan goes on when it is back', () =>
    story(
      1,
      planOf(['a', 'b']),
      async ({ world, organiser, guests: [guest], visit, trustees: [trustee] }) => {
        trustee.kill()
        await organiser.send([0, 0, 0, 0])
        const view = await visit(guest, [6, 0, 6, 6])
        expect(view).toMatchObject({
          sent: true,
          stay: undefined,
          waitsFor: { kind: 'trustees', who: [trustee.peer] },
        })
        expect(view.holders.trustees).toMatchObject([{ name: 'North', online: false }])
        expect(troubleOf(organiser)).toMatch(/“North” .* cannot be reached\. Ask its operator/)
        trustee.start()
        await world.pass(MINUTE)
        expect([startOf(organiser.view.result), troubleOf(organiser)]).toEqual([slot(1), undefined])
      },
    ))

  test.each([
    ['before an answer comes', 0],
    ['when only the plan’s summary is left to store', 1_000],
  ])('whose disk fills %s says so, and serves the plan again once there is room', (_, ms) =>
    story(1, planOf(['a', 'b']), async ({ world, organiser, guests: [guest], trustees: [trustee] }) => {
      await guest.return()
      await guest.join(organiser.view.hosting.invitation)
      if (ms > 0) await guest.send([6, 0, 6, 6])
      await world.pass(ms)
      const free = fill(trustee.folder)
      onTestFinished(free)
      if (ms === 0) await guest.send([6, 0, 6, 6])
      await world.pass(10 * MINUTE)
      await organiser.send([0, 0, 0, 0])
      await world.pass(MINUTE)
      expect(troubleOf(organiser)).toMatch(/“North” .* is not working/)
      expect(await trustee.trustee.state()).toBe('failing')
      free()
      await world.until(() => organiser.view.result, 20_000)
      expect([await trustee.trustee.state(), troubleOf(organiser)]).toEqual(['ready', undefined])
    }),
  )

  test.each([
    ['years ahead', 900 * DAY],
    ['past the plan’s dates', 90 * DAY],
    ['years behind', -9_000 * DAY],
  ])('that starts once with a clock %s keeps its key, and finds the time at the deadline', (_, skew) =>
    story(2, planOf(['a', 'b', 'c'], [['a', 'b', 'c?']], { deadline: DEADLINE }), async (stage) => {
      const { world, organiser, guests, visit, trustees } = stage
      await visit(organiser, [3, 0, 1, 1])
      for (const trustee of trustees) await trustee.restart(() => (trustee.skew = skew))
      await visit(guests[0], [0, 'never', 0, 1])
      await world.pass(DAY / 4)
      for (const trustee of trustees) await trustee.restart(() => (trustee.skew = 0))
      await world.pass(Date.parse(DEADLINE) + MINUTE - Date.now())
      for (const { states } of trustees)
        expect(states).toMatchObject([{ decided: [{ result: { status: 'scheduled' } }] }])
    }),
  )

  test('keeps its key through two wrong starts, if its clock was right between them', () =>
    story(1, planOf(['a', 'b']), async ({ world, trustees: [trustee] }) => {
      const [{ keys }] = trustee.states
      await trustee.restart(() => (trustee.skew = 900 * DAY))
      await world.pass(MINUTE)
      await trustee.restart(() => (trustee.skew = 0))
      await world.pass(2 * DAY)
      await trustee.restart(() => (trustee.skew = 900 * DAY))
      await world.pass(MINUTE)
      expect(trustee.states).toMatchObject([{ keys }])
    }))

  test('that has lost its state has everyone asked again', () =>
    story(2, planOf(['a', 'b']), async ({ world, organiser, guests: [guest], visit, trustees }) => {
      await visit(guest, [6, 0, 6, 6])
      await trustees[1].restore()
      await world.pass(MINUTE)
      await organiser.send([0, 0, 0, 0])
      await world.pass(MINUTE)
      expect(organiser.view.waitsFor).toMatchObject({ kind: 'answers', who: ['b'] })
      expect((await visit(guest)).change).toBe(
        'The trustee “South” has lost what it held for this plan, and was set up again.',
      )
      expect(startOf((await visit(guest, [6, 0, 6, 6])).result)).toBe(slot(1))
    }))

  test('can be replaced, or done without. Everyone is asked again, and it erases the plan', () =>
    told(1, 2, async (world, [north, south]) => {
      const {
        organiser,
        guests: [guest],
        visit,
      } = await entrusted(world, planOf(['a', 'b']), [north])
      await visit(guest, [6, 0, 6, 6])
      await world.pass(MINUTE)
      await expect(organiser.do('replaceHolder', { seat: 'a' })).rejects.toThrow('follow from its trustees')
      for (const trustees of [[south], []]) {
        await organiser.do('setTrustees', { trustees: trustees.map(({ link }) => link) })
        await world.pass(MINUTE)
        expect([north, south].map(({ states }) => states.length)).toEqual([0, trustees.length])
        expect((await visit(guest)).change).toBe('Someone else’s app now helps to find the time.')
        await visit(guest, [6, 0, 6, 6])
      }
      await organiser.send([0, 0, 0, 0])
      expect(startOf((await visit(guest)).result)).toBe(slot(1))
    }))

  test('erases a plan that is cancelled, and one a day after its dates', () =>
    story(
      1,
      planOf(['a', 'b']),
      async ({ world, organiser, guests: [guest], visit, trustees: [trustee] }) => {
        await visit(guest, [0, 0, 0, 0])
        await organiser.send([0, 0, 0, 0])
        await create(organiser, planOf(['a', 'b']), [trustee])
        await world.pass(MINUTE)
        expect(trustee.states).toHaveLength(2)
        await organiser.do('leave')
        await world.pass(MINUTE)
        await organiser.quit()
        await world.pass(Date.parse(slot(5)) - Date.now())
        expect(trustee.states).toHaveLength(1)
        await world.pass(DAY + 60 * MINUTE)
        expect(trustee.disk.ids()).toEqual([])
      },
    ))

  test.each(['time', 'memory'])(
    'ends a run that takes too much %s, and tries again when it is asked to',
    (what) =>
      story(
        1,
        planOf(['a', 'b']),
        async ({ world, organiser, guests: [guest], visit, trustees: [trustee] }) => {
          await visit(guest, [6, 0, 6, 6])
          // The organiser's solver sends nothing, while its pings say that it gets on.
          let beat = 0
          world.wires.onSend = (end, frame) => {
            if (end.node !== organiser.node || end.peer !== trustee.peer) return [frame]
            const text = Buffer.from(frame).toString()
            return frame[0] === 1 ? [] : [Buffer.from(text.replace(/"beat":\d+/, `"beat":${++beat}`))]
          }
          organiser.session.runs['setup'].timing = {
            ...organiser.session.runs['setup'].timing,
            stallTicks: Infinity,
          }
          trustee.isShortOfMemory = what === 'memory'
          await organiser.send([0, 0, 0, 0])
          await world.until(() => organiser.view.problem)
          expect(organiser.view.problem!.message).toMatch(
            what === 'time'
              ? /^Trustee “North” ended the run: It took longer than the 5 minutes/
              : /more memory/,
          )
          world.wires.onSend = (_, frame) => [frame]
          trustee.isShortOfMemory = false
          await world.pass(10 * MINUTE)
          expect(organiser.view.result).toBeUndefined()
          await organiser.do('runAgain')
          await world.until(() => organiser.view.result)
        },
      ),
  )

  test('does not hand one organiser’s plan to another who names its id', () =>
    story(
      1,
      planOf(['a', 'b']),
      async ({ world, organiser, guests: [guest], trustees: [{ trustee, peer }] }) => {
        const { id, key } = organiser.state
        const plan = { trustee: peer, id, key: key!, relay: { address: world.relay.address } }
        expect(await world.await(trustee.entrust({ plan, organiser: guest.peer, source: '' }))).toBe('denied')
      },
    ))
})

describe('an organiser with a changed app', () => {
  test('gets three results from one Send and no more, whatever becomes of the trustee’s state', async () => {
    expect(await resultsFromOneSend('nothing')).toBe(3)
    expect(await resultsFromOneSend('state rolled back')).toBe(3)
    expect(await resultsFromOneSend('state lost')).toBe(1)
  })

  test('would get more from a trustee that forgot its counts and kept its key', async () => {
    const keepsKey = await trusteesWith(
      ['session/rules/as-trustee.ts', '...newState(),', '...(globalThis.keptState ??= newState()),'],
      ['session/rules/catch-up.ts', '() => withPublishedCounts(state, situation),', ''],
      ['session/rules/send/uses.ts', "...reported('holder')", ''],
    )
    expect(await keepsKey.resultsFromOneSend('state lost')).toBeGreaterThan(3)
    expect(await keepsKey.resultsFromOneSend('state rolled back')).toBeGreaterThan(3)
  })

  test('cannot make the trustee dial an address from the board', async () => {
    const { dialled, relay, result } = await dialledWhenSteered()
    expect(dialled).toEqual([relay.split('/p2p/')[0], `${relay}/p2p-circuit`])
    expect(result?.status).toBe('scheduled')
    const trusting = await trusteesWith([
      'session/rules/contacts.ts',
      'if (isTrustee(state)) return state.relays',
      'if (false) return state.relays',
    ])
    expect((await trusting.dialledWhenSteered()).dialled).toContain('/ip4/10.0.0.5/tcp/22')
  })
})
