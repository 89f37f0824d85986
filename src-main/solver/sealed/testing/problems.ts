import type { Costs } from '../../../../shared/problem.ts'
import { seeded } from '../../mpc/testing/backends.ts'
import { range } from '../../mpc/words.ts'
import type { Case } from '../../testing/exhaustive.ts'

export const upTo = (length: number) => [...range(length)]

/** The cost that a party gives to a value of a variable, or with `first`, to a cell of a pair. */
type Pricing = (party: number, at: { second: number; first?: number; cell: number }) => number

/** Everyone attends everything, and the first parties are the holders. */
export function together(
  parties: number,
  holders: number,
  sizes: number[],
  price: Pricing,
  bound = 1000,
): Case {
  const table = (party, second, first?) =>
    new Uint32Array(sizes[second] * (sizes[first] ?? 1)).map((_, cell) =>
      price(party, { second, first, cell }),
    )
  const costsOf = (party): Costs => ({
    unary: sizes.map((_, variable) => table(party, variable)),
    pairs: sizes.flatMap((_, second) =>
      upTo(second).map((first) => ({ first, second, costs: table(party, second, first) })),
    ),
  })
  const variables = sizes.map((size) => ({ size, audience: upTo(parties) }))
  return {
    problem: { parties, variables, rules: [], bound, holders: upTo(holders) },
    costs: upTo(parties).map(costsOf),
  }
}

/** Costs from 0 to 10, the same on every run. */
export function atRandom(seed: number): Pricing {
  const random = seeded(seed)
  return () => (random.words(1)[0] >>> 0) % 11
}
