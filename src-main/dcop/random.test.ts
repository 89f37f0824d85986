import { expect, test } from 'vitest'
import { randomProblem } from './random.ts'

const shape = { agents: 8, values: 8, highest: 10, density: 0.3, seed: 1 }

test('a seed gives one problem, and another seed another', () => {
  expect(randomProblem(shape)).toEqual(randomProblem(shape))
  expect(randomProblem(shape)).not.toEqual(randomProblem({ ...shape, seed: 2 }))
})

test("problems have the paper's C, the density asked for, and every cost from 0 to c", () => {
  const problems = Array.from({ length: 40 }, (_, seed) => randomProblem({ ...shape, seed }))
  const pairs = problems.flatMap(({ costs }) => costs.flatMap((own) => own.pairs))
  expect(problems[0].problem.bound).toBe(280)
  expect(pairs.length / (40 * 28)).toBeCloseTo(0.3, 1)
  expect(new Set(pairs.flatMap(({ costs }) => [...costs]))).toEqual(new Set(Array(11).keys()))
})
