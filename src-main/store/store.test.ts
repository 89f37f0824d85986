/** What every Store promises, asked of each one that there is. */
import 'fake-indexeddb/auto'
import { randomBytes, randomUUID } from 'node:crypto'
import { describe, expect, onTestFinished, test } from 'vitest'
import * as z from 'zod'
import { scratch } from '../../test/tacit.ts'
import { Database } from '../hosts/page/database.ts'
import { PageStore } from '../hosts/page/store.ts'
import { TrusteeDisk } from '../server/trustee/disk.ts'
import { Home } from './home.ts'
import { identityIn, idsIn, memoryStore, type Store } from './store.ts'

const [ID, OTHER] = ['a', 'b'].map((digit) => digit.repeat(32))
const KEY = randomBytes(32)
/** As docs/formats.md lists them. */
const NAMES = [
  'identity',
  'settings',
  'connection',
  ...['plan', 'summary', 'calendar', 'mail', 'watch'].map((kind) => `${kind}-${ID}`),
  `board-${ID}-1`,
  `board-${ID}-12`,
]

/** Each makes a new, empty site, and gives the function that opens the store there. */
const STORES: Record<string, () => () => Store | Promise<Store>> = {
  'a home':
    (folder = scratch()) =>
    () =>
      Home.open(folder),
  'an encrypted home':
    (folder = scratch()) =>
    () =>
      Home.open(folder, KEY),
  'a folder within a locked one':
    (folder = scratch()) =>
    () =>
      Home.within(folder, KEY),
  'a trustee’s plan':
    (folder = scratch()) =>
    () =>
      new TrusteeDisk(folder, KEY, 1e9).storeOf(ID),
  'a page':
    (name = randomUUID()) =>
    async () => {
      const database = await Database.open(name, expect.unreachable)
      onTestFinished(() => database.close())
      return new PageStore({
        database,
        documents: await database.take(),
        durable: true,
        failed: expect.unreachable,
      })
    },
  'a page in a browser that stores nothing': () => () =>
    new PageStore({ documents: new Map(), durable: false, failed: expect.unreachable }),
  memory: () => memoryStore,
}

describe.each(Object.entries(STORES))('%s', (_, newSite) => {
  /** `holds` checks the store as it is, and again after a restart if it says that it is durable. */
  async function opened() {
    const open = newSite()
    const store = await open()
    const holds = async (check: (store: Store) => unknown) => {
      await check(store)
      await store.written
      store.close()
      const reopened = await open()
      if (store.durable) await check(reopened)
      else expect(reopened.names()).toEqual([])
      expect([...store.notices, ...reopened.notices]).toEqual([])
      reopened.close()
    }
    return { store, holds }
  }
  const contents = (store: Store) =>
    Object.fromEntries(store.names().map((name) => [name, store.read(name, z.unknown())]))

  test('lists and reads a document of every kind', async () => {
    const { store, holds } = await opened()
    for (const name of NAMES) store.write(name, { name })
    await holds((each) => {
      expect(contents(each)).toEqual(Object.fromEntries(NAMES.map((name) => [name, { name }])))
      expect([idsIn(each, 'mail'), each.read(`plan-${OTHER}`, z.unknown())]).toEqual([[ID], undefined])
    })
  })

  test('refuses a name that it would not list', async () => {
    const { store, holds } = await opened()
    for (const name of [
      'diary',
      'plan-',
      `plan-${ID}0`,
      `board-${ID}`,
      `plan-${ID}/../settings`,
      'settings\n',
    ])
      expect(() => store.write(name, 1)).toThrow('No document can be named')
    await holds((each) => expect(each.names()).toEqual([]))
  })

  test('gives the last that was written, exactly', async () => {
    const { store, holds } = await opened()
    const data = { text: '“Ünï” 会議 🗓 \u0000 \ud800 "\\\n', numbers: [0, -1.5, 2 ** 53 - 1], none: null }
    store.write('settings', { long: 'x'.repeat(200_000) })
    store.write('settings', data)
    await holds((each) => expect(contents(each)).toEqual({ settings: data }))
  })

  test('removes one document and no other, and takes its name again', async () => {
    const { store, holds } = await opened()
    for (const number of [1, 2, 12]) store.write(`board-${ID}-${number}`, 'old')
    for (const number of [1, 2, 3]) store.remove(`board-${ID}-${number}`)
    store.write(`board-${ID}-2`, 'new')
    await holds((each) => {
      expect(contents(each)).toEqual({ [`board-${ID}-2`]: 'new', [`board-${ID}-12`]: 'old' })
      expect(each.read(`board-${ID}-1`, z.unknown())).toBeUndefined()
    })
  })

  test('makes an identity once', async () => {
    const { store, holds } = await opened()
    const create = async () => randomBytes(68)
    const first = await identityIn(store, create)
    await holds(async (each) => expect(await identityIn(each, create)).toEqual(first))
  })

  test('never passes over a document that does not fit its schema in silence', async () => {
    const { store } = await opened()
    store.write('settings', 'text')
    const readOrReport = () => {
      const value = store.read('settings', z.int())
      if (value === undefined && store.notices.length > 0) throw new Error(store.notices[0])
    }
    expect(readOrReport).toThrow(/damaged|expected number/)
    store.close()
  })
})
