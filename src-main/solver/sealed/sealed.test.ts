import fc from 'fast-check'
import { test } from 'vitest'
import { cases } from '../testing/arbitraries.ts'
import { expectOptimal } from '../testing/outcomes.ts'
import { solve } from './testing/run.ts'

test.each([2, 3])('matches exhaustive search with %i holders', (holders) =>
  fc.assert(
    fc.asyncProperty(cases({ holders, minParties: holders }), async (given) =>
      expectOptimal(given, await solve(given)),
    ),
    { numRuns: holders === 2 ? 25 : 150 },
  ),
)
