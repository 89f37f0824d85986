/** The beginnings that most tests share. */
import { onTestFinished } from 'vitest'
import { World, type Person, type Release } from './world.ts'

export function newWorld(seed?: number | string, release?: Release) {
  const world = new World(seed, release)
  onTestFinished(() => world.end())
  return world
}

/** The plan's first participant has made it. The others have their apps open, and have not seen the link. */
export async function hosted(
  plan,
  { relay = false, autoAdmit = true, world = newWorld(), people = undefined as Person[] | undefined } = {},
) {
  people ??= plan.participants.map(({ id }, k) => world.person(id, { relay: relay && k === 0 }))
  const [host] = people!
  const { hosting } = await host.call('createPlan', { plan, as: host.id, announce: false, autoAdmit })
  const linkOf = (id: string) =>
    hosting.invitations?.find(({ seat }) => seat === id)?.invitation ?? hosting.invitation
  /** One visit: opens the link, answers, sends and closes the app. Returns what was on show at the end. */
  const visit = async (person: Person, costs: (number | 'never')[] = [], more = {}) => {
    await person.join(linkOf(person.id))
    const view = await person.send(costs, more)
    await person.quit()
    return view
  }
  return { world, people: people!, linkOf, visit }
}

/** Everyone has joined, and is online. */
export async function gathered(plan, options = {}) {
  const story = await hosted(plan, options)
  for (const guest of story.people.slice(1)) await guest.join(story.linkOf(guest.id))
  return story
}

export async function sendAll(people: Person[]) {
  for (const person of people) await person.send()
}

export async function results(world: World, people: Person[]) {
  await world.until(() => people.every(({ view }) => view.result))
  await world.pass(300)
  return people.map(({ view }) => view.result!)
}

export async function finished(world: World, people: Person[]) {
  await sendAll(people)
  return results(world, people)
}

export const startOf = (result) => new Date(result.meetings[0].start).toISOString()
