/** All that a page asks of IndexedDB. database.test.ts tells it to fake-indexeddb, and e2e/page-database.spec.ts to a browser. */
import { Database, TakenOverError } from '../database.ts'

export const EXPECTED = {
  atFirst: {},
  afterCommits: { kept: 'second', text: '“Ünï” 🗓' },
  earlierTab: 'taken over',
  afterThat: { kept: 'second', text: '“Ünï” 🗓' },
  toldOfErasure: ['first'],
  afterErasure: {},
  whenClosed: 'InvalidStateError',
}

const outcomeOf = (commit: Promise<void>) =>
  commit.then(
    () => 'stored',
    (error) => (error instanceof TakenOverError ? 'taken over' : error.name),
  )

export async function tell() {
  const toldOfErasure: string[] = []
  const name = crypto.randomUUID()
  const open = (tab: string) => Database.open(name, () => toldOfErasure.push(tab))
  const take = async (database: Database) => Object.fromEntries(await database.take())
  const commit = (database: Database, changes) => database.commit(new Map(Object.entries(changes)))

  const first = await open('first')
  const atFirst = await take(first)
  await commit(first, { kept: 'first', gone: 'soon', text: '“Ünï” 🗓' })
  await commit(first, { kept: 'second', gone: undefined })

  const second = await open('second')
  const afterCommits = await take(second)
  const earlierTab = await outcomeOf(commit(first, { kept: 'too late', text: undefined }))
  const afterThat = await take(second)

  await second.erase()
  const whenClosed = await outcomeOf(commit(first, { kept: 'later still' }))
  const third = await open('third')
  const afterErasure = await take(third)
  await third.erase()
  return { atFirst, afterCommits, earlierTab, afterThat, toldOfErasure, afterErasure, whenClosed }
}
