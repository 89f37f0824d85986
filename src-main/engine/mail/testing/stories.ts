/** The beginning that the stories of mail share. */
import { planOf } from '../../testing/plans.ts'
import { newWorld, results } from '../../testing/stories.ts'
import { MAIL_SECRET, mailIn } from './relay-mail.ts'

/** A and B hold. Everyone but those in `unlisted` has an address in the plan. */
export async function mailed(
  ids: string[],
  meetings?,
  { unlisted = [], caps = {}, on = true, release = undefined, ...more } = {},
) {
  const world = newWorld(1, release)
  const mail = mailIn(world, caps)
  const people = ids.map((id) => world.person(id))
  const [a] = people
  const base = planOf(ids, meetings, { holders: ['a', 'b'], ...more })
  const participants = base.participants.map((each) => ({
    ...each,
    email: unlisted.includes(each.id) ? undefined : `${each.id}@x.test`,
  }))
  const plan = { ...base, participants }
  await a.call('setProfile', { name: 'A', relay: { address: world.relay.address, mail: MAIL_SECRET } })
  const { hosting } = await a.call('createPlan', {
    plan,
    as: 'a',
    mail: on,
    announce: false,
    autoAdmit: true,
  })
  const linkOf = (id) =>
    hosting.invitations?.find(({ seat }) => seat === id)?.invitation ?? hosting.invitation
  const answer = async (person, costs = [], choice?) => {
    if (person !== a) await person.join(linkOf(person.id))
    if (choice) await person.do('setMailChoice', choice)
    await person.send(costs)
  }
  const news = async (ms = 5_000) => {
    await world.pass(ms)
    return mail.news()
  }
  const agree = async () => {
    for (const person of people) await answer(person)
    await results(world, people)
    return news()
  }
  return { world, mail, people, plan, linkOf, answer, news, agree }
}

export const lastLetters = ({ view }) =>
  Object.fromEntries(
    view.hosting.mail.letters.map(({ seat, state, why }) => [seat, [state, why].filter(Boolean).join(': ')]),
  )
export const propertyOf = ({ calendar }, name: string) =>
  new RegExp(`^${name}[:;](.*)`, 'm').exec(calendar.text.replaceAll('\r\n ', ''))![1]
