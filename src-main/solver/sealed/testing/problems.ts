import fc from 'fast-check'
import { NEVER, type Costs } from '../../../../shared/answers/problem.ts'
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
export function atRandom(seed: number): () => number {
  const random = seeded(seed)
  return () => (random.words(1)[0] >>> 0) % 11
}

/**
 * Five variables whose values lie on a line, where any two must be two or more apart. So 2s and 2s + 1 share a
 * slot. Party 0 prices the line alike for all, which makes its cheap positions contested.
 */
export function queues(holders: number): fc.Arbitrary<Case> {
  const positions = fc
    .uniqueArray(fc.nat(13), { minLength: 3, maxLength: 7 })
    .map((own) => own.sort((a, b) => a - b))
  const outline = fc.record({
    lines: fc.array(positions, { minLength: 5, maxLength: 5 }),
    seed: fc.nat(255),
    busy: fc.constantFrom(-1, 0, 2),
    wishes: fc.boolean(),
  })
  return fc.noBias(outline).map(({ lines, seed, busy, wishes }) => {
    const draw = atRandom(seed)
    const line = upTo(14).map(() => draw())
    const sizes = lines.map(({ length }) => length)
    const given = together(holders, holders, sizes, (party, { first, second, cell }) => {
      if (first !== undefined) return wishes && party === 0 ? draw() >> 3 : 0
      const cost = party === 0 ? line[lines[second][cell]] : draw()
      return party === 1 && cost <= busy ? NEVER : cost >> (party && 2)
    })
    const rules = given.costs[0].pairs.map(({ first, second }) => ({
      first,
      second,
      costs: Uint32Array.from(
        lines[first].flatMap((a) => lines[second].map((b) => (Math.abs(a - b) < 2 ? NEVER : 0))),
      ),
    }))
    const slots = lines.map((own) => own.map((position) => position >> 1))
    return { ...given, problem: { ...given.problem, rules, slots } }
  })
}
