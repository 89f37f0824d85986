import { expect, test } from 'vitest'
import { seeded } from '../testing/backends.ts'
import { range } from '../words.ts'
import { route } from './benes.ts'

test('switches stand in the same positions for every order, and bring each about', () => {
  const random = seeded(4)
  for (const length of [...range(70), 127, 128, 129, 1000]) {
    const plain = route(range(length))
    for (let trial = 0; trial < 20; trial++) {
      const order = random.permutation(length)
      const { lefts, rights, crossed } = route(order)
      const rows = range(length)
      crossed.forEach(
        (cross, i) => cross && ([rows[lefts[i]], rows[rights[i]]] = [rows[rights[i]], rows[lefts[i]]]),
      )
      expect([rows, lefts, rights].join()).toBe([order, plain.lefts, plain.rights].join())
    }
  }
})
