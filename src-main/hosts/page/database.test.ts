import 'fake-indexeddb/auto'
import { expect, test } from 'vitest'
import { EXPECTED, tell } from './testing/database-story.ts'

test('the last tab to open a plan owns it, and an erasure ends the others', async () => {
  expect(await tell()).toEqual(EXPECTED)
})
