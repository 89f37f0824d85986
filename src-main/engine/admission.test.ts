/** Who gets into a plan, what they see before that, and how they get out. */
import { describe, expect, test } from 'vitest'
import { DAY } from '../../shared/time/time.ts'
import { formatInvitation, parseInvitation } from '../network/invitation.ts'
import { newToken } from '../session/records/digest.ts'
import { planOf, slot } from './testing/plans.ts'
import { finished, gathered, hosted, results, startOf } from './testing/stories.ts'

const IDS = ['a', 'b', 'c']

describe('admission by hand', () => {
  async function knocked() {
    const story = await hosted(planOf(IDS, undefined, { holders: 'first' }), {
      autoAdmit: false,
      relay: true,
    })
    const [host, guest] = story.people
    const rival = story.world.person('x')
    await guest.call('setProfile', { name: 'Bea', organization: 'Beta' })
    for (const person of [guest, rival]) await person.join(story.linkOf('b'), { as: 'b' })
    return { ...story, host, guest, rival }
  }

  test('a link holder can read and answer first, but holds nothing until admitted, and a seat is taken once', async () => {
    const { host, guest, rival, linkOf } = await knocked()
    expect(await rival.send()).toMatchObject({
      phase: 'knocking',
      sent: true,
      holders: { ids: ['a'], open: 1 },
    })
    await guest.send()
    expect([host.view.hosting!.requests[0], host.view.seats[1].accepted, host.view.stay]).toEqual([
      { peer: guest.peer, seat: 'b', name: 'Bea', organization: 'Beta', invited: true },
      false,
      'admits',
    ])
    await host.do('admit', { peer: guest.peer })
    expect([guest.view.phase, guest.view.holders.ids]).toEqual(['waiting', ['a', 'b']])
    expect([rival.view.phase, rival.view.problem?.message]).toEqual([
      'closed',
      'The seat that you asked for is no longer free.',
    ])
    await expect(host.do('admit', { peer: rival.peer })).rejects.toThrow('no longer open')
    await expect(rival.join(linkOf('b'), { as: 'b' })).rejects.toThrow('no free seat "b". Free seats: c')
  })

  test('a request, and an answer sent with it, outlast everyone quitting', async () => {
    const { world, host, guest, rival, people, visit } = await knocked()
    await host.send()
    await guest.send()
    for (const person of [guest, rival, host]) await person.quit()
    await host.return()
    await host.do('refuse', { peer: rival.peer })
    await host.do('admit', { peer: guest.peer })
    expect((await visit(people[2], ['never'])).stay).toBeUndefined()
    await host.do('admit', { peer: people[2].peer })
    expect((await rival.return()).problem?.message).toBe('A did not admit you.')
    guest.start()
    expect((await results(world, [host, guest])).map(startOf)).toEqual([slot(1), slot(1)])
  })
})

describe.each([true, false])('with a relay: %s', (relay) => {
  test('a removed participant is out with their invitation, the others stay, and a replacement takes the seat', async () => {
    const { world, people, linkOf } = await gathered(planOf(IDS, undefined, { holders: ['a', 'b'] }), {
      relay,
    })
    const [a, b, c] = people
    await b.send()
    await c.send(['never'])
    await c.quit()
    await a.do('removeParticipant', { seat: 'c' })
    expect((await c.return()).problem?.message).toBe('A removed you from the plan.')
    await expect(c.join(linkOf('c'))).rejects.toThrow('does not know this invitation')
    const other = world.person('x')
    await other.join(a.view.hosting!.invitation, { as: 'c' })
    await finished(world, [a, other])
    expect(startOf(b.view.result)).toBe(slot(0))
  })

  test('one who leaves is named, and a cancellation reaches one who was away', async () => {
    const { world, people } = await gathered(planOf(IDS), { relay })
    const [a, b, c] = people
    await c.do('leave')
    expect([a.view.phase, a.view.problem?.message]).toEqual(['gathering', 'C left the plan.'])
    b.kill()
    await a.do('deletePlan')
    b.start()
    await world.until(() => b.view.phase === 'closed')
    expect(b.view.problem?.message).toBe('A cancelled the plan.')
  })

  test('a wrong secret opens nothing', async () => {
    const { people, linkOf } = await hosted(planOf(IDS), { relay })
    const invitation = formatInvitation({ ...parseInvitation(linkOf('b')), secret: newToken() })
    await expect(people[1].call('preview', { invitation })).rejects.toThrow('does not know this invitation')
    expect(await people[1].call('preview', { invitation: linkOf('b') })).toMatchObject({
      title: 'Plan',
      seats: [{ id: 'b' }, { id: 'c' }],
    })
    expect(people[1].disk.names()).toEqual([])
  })
})

test('one who was removed is not admitted unasked, however they come back', async () => {
  const { people } = await gathered(planOf(IDS))
  const [a, , c] = people
  await a.do('removeParticipant', { seat: 'c' })
  await c.join(a.view.hosting!.invitation)
  await c.do('leave')
  await c.join(a.view.hosting!.invitation)
  expect([c.view.phase, a.view.hosting!.requests.length]).toEqual(['knocking', 1])
})

test('a holder who loses their copy and joins again has a new key, so everyone is asked again', async () => {
  const { world, people, linkOf } = await gathered(planOf(IDS, undefined, { holders: ['a', 'b'] }), {
    relay: true,
  })
  const [, b, c] = people
  await c.send(['never'])
  await b.quit()
  for (const name of b.disk.names()) b.disk.remove(name)
  b.start()
  await b.join(linkOf('b'))
  await world.pass(DAY)
  expect(c.view.change).toBe('An app that helps to find the time was set up again.')
  expect((await finished(world, people)).map(startOf)).toEqual([slot(1), slot(1), slot(1)])
})

describe('hidden guests', () => {
  const SECRETS = {
    b: /bellamy|Borealis|Interview B/i,
    c: /corwin|Cygnus|Interview C/i,
    d: /delphine|\bDraco\b|Interview D/i,
  }
  const guests = [
    ['bellamy', 'Borealis'],
    ['corwin', 'Cygnus'],
    ['delphine', 'Draco'],
  ]
  const source = {
    ...planOf(['a', ...guests.map((each) => each.join('/'))], undefined, {
      holders: 'first',
      hideGuests: true,
    }),
    meetings: guests.map(([id]) => ({
      ...planOf(['a', id]).meetings[0],
      id: `with-${id}`,
      title: `Interview ${id[0].toUpperCase()}`,
    })),
  }
  /** All that a person's app could read: its own files, and every entry that its keys open. */
  const readable = (person) => {
    const { contents } = person.session.look().situation
    const entries = ['door', 'terms', 'claim', 'offer', 'answer', 'status', 'verdict'].map((kind) =>
      contents.all(kind).map(({ entry }) => entry),
    )
    return JSON.stringify([person.stored, person.view, entries])
  }

  test('learn nothing of each other, and the relay nothing of anyone', async () => {
    const { world, people } = await gathered(source, { relay: true })
    const [a, b, c, d] = people
    for (const [k, guest] of [b, c, d].entries())
      await guest.send([0, 1, 2].map((at) => (at === k ? 0 : 'never')))
    await finished(world, [a])
    await results(world, people)
    expect(people.map(({ view }) => view.result!.meetings.map(({ id, title }) => `${id} ${title}`))).toEqual([
      ['with-bellamy Interview B', 'with-corwin Interview C', 'with-delphine Interview D'],
      ['with-bellamy Interview B'],
      ['with-corwin Interview C'],
      ['with-delphine Interview D'],
    ])
    for (const guest of [b, c, d])
      for (const [id, secret] of Object.entries(SECRETS))
        expect(secret.test(readable(guest)), `${guest.id} of ${id}`).toBe(id === guest.id[0])
    expect(Buffer.concat(world.relay.records.map(({ bytes }) => bytes)).toString('latin1')).not.toMatch(
      /bellamy|Borealis|Interview|"Plan"|never/i,
    )
    expect(d.view.seats.map(({ name, hidden }) => `${name} ${hidden}`)).toEqual([
      'A false',
      'Guest 1 true',
      'Guest 2 true',
      'DELPHINE false',
    ])
  })

  test('each have a link that takes their own seat and no other', async () => {
    const { people, linkOf } = await hosted(source)
    await expect(people[2].join(linkOf('bellamy'))).rejects.toThrow(
      'no free seat "corwin". Free seats: bellamy',
    )
    expect((await people[2].join(linkOf('corwin'), { as: undefined })).me).toBe('corwin')
  })

  test('of the organiser’s own organization never take the open place', async () => {
    const colleagues = {
      ...source,
      participants: source.participants.map((each) =>
        each.id === 'bellamy' ? { ...each, organization: 'A' } : each,
      ),
    }
    const { people } = await gathered(colleagues)
    for (const guest of people.slice(1)) await guest.send()
    expect(people[0].view.holders.ids).toEqual(['a', 'corwin'])
  })

  test('can add themselves to an open list, by a name that only the organiser reads', async () => {
    const { world, people, linkOf } = await hosted(
      planOf(['a'], undefined, { holders: 'first', hideGuests: true, open: true }),
      { relay: true },
    )
    const [a, b, c] = [people[0], world.person('bellamy'), world.person('corwin')]
    await b.join(linkOf(''), { organization: 'Borealis' })
    await c.join(linkOf(''), { organization: 'Cygnus' })
    for (const person of [a, b, c]) await person.send()
    await a.do('goAhead')
    expect((await results(world, [a, b, c])).map(startOf)).toEqual([slot(0), slot(0), slot(0)])
    expect(a.view.seats.map(({ id, organization }) => `${id} ${organization}`)).toEqual([
      'a a',
      'bellamy Borealis',
      'corwin Cygnus',
    ])
    expect([SECRETS.b.test(readable(c)), SECRETS.c.test(readable(b))]).toEqual([false, false])
  })
})
