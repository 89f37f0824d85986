import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../shared/errors.ts'
import { NEVER } from '../../shared/answers/problem.ts'
import { assignments, exhaustive } from '../solver/testing/exhaustive.ts'
import { distribute } from './distribute.ts'
import { PROTOCOLS } from './protocols.ts'
import { solveInMemory } from './run.ts'
import { DOCKS, xcspOf } from './testing/files.ts'
import { statedCost } from './units.ts'
import { readXcsp } from './xcsp.ts'

const read = (file: string | Uint8Array) => readXcsp(Buffer.from(file))

function changed(from: string | RegExp, to: string) {
  const text = DOCKS.replace(from, to)
  expect(text).not.toBe(DOCKS)
  return text
}

test('reads ranges, lists, sticky costs, defaults and reversed scopes', () => {
  const { variables, constraints } = read(DOCKS)
  const X = Infinity
  expect(variables[0]).toEqual({ name: 'north', agent: 'Zoë', values: [1, 2, 5] })
  expect(constraints.map(({ scope, costs }) => [scope, [...costs]])).toEqual([
    [
      [0, 1],
      [X, 0, 0, 0, X, 0, 0, 0, X],
    ],
    [
      [0, 2],
      [X, 0, 0, 0, X, 0, 0, 0, X],
    ],
    [[0], [1, 4, 4]],
    [
      [1, 2],
      [X, 2, 7, X, X, 2, X, X, X],
    ],
  ])
})

test.each([
  [false, [[0], [1], [1, 2]], [['0', '0,1'], ['1,2'], ['0,2']]],
  [true, [[0], [1], [2, 3]], [['0', '0,1'], [], ['1,2'], ['0,2']]],
])('gives each constraint to its owner (one variable each: %s)', (split, audiences, held) => {
  const { problem, costs } = distribute(read(DOCKS), split)
  expect(problem.variables.map(({ audience }) => audience)).toEqual(audiences)
  expect(
    costs.map(({ unary, pairs }) => [
      ...Object.keys(unary),
      ...pairs.map(({ first, second }) => `${first},${second}`),
    ]),
  ).toEqual(held)
  expect(exhaustive({ problem, costs }).values).toEqual([0, 1, 2])
})

test.each([
  ['a byte-order mark', `\ufeff${DOCKS}`],
  ['UTF-16', Buffer.from(`\ufeff${DOCKS.replace('UTF-8', 'UTF-16')}`, 'utf16le')],
  ['a declared code page', Buffer.from(DOCKS.replace('UTF-8', 'ISO-8859-1'), 'latin1')],
  ['Windows line ends and a blank first line', `\n${DOCKS}`.replaceAll('\n', '\r\n')],
  ['character references', changed(/ë/g, '&#235;')],
  ['a comment and CDATA among the tuples', changed('5 2 | 2 1', '5 <!-- 9: 1 1 --> 2 <![CDATA[| 2]]> 1')],
  ['other letter case', changed('"soft" defaultCost="infinity"', '"Soft" DefaultCost="+Infinity"')],
  ['loose spacing', changed('1..2 5', '\n\t1 .. 2\u00a05 ')],
  ['a last bar, and decimal points', changed('7: 5 1', '7.0 : 5.0 1 |')],
  ['supports in place of conflicts', changed(/"conflicts">[^<]*/, '"supports">1 2|1 5|2 1|2 5|5 1|5 2')],
  ['a public constraint', changed('reference="early"', 'reference="early" agent="PUBLIC"')],
  ['a namespace', changed('<instance>', '<instance xmlns="urn:example">')],
])('reads the same with %s', (_, file) => expect(read(file)).toEqual(read(DOCKS)))

test.each(
  [
    ['', 'the file is empty'],
    [DOCKS.slice(0, 700), 'not well-formed XML'],
    ['{"version": 1}', 'line 1: this is not well-formed XML'],
    ['<html/>', '<html>: an XCSP file begins with <instance>'],
    ['<instance format="XCSP3"/>', 'only XCSP 2.1'],
    [Buffer.from(DOCKS, 'latin1'), 'this is not UTF-8 text. Save the file with the encoding UTF-8'],
    [Buffer.from(DOCKS, 'utf16le').swap16(), 'line 1: this is not UTF-8 text'],
    [`${DOCKS.replace('UTF-8', 'UTF-16')}`, 'UTF-16'],
    [DOCKS.replace('UTF-8', 'Klingon'), 'the encoding "Klingon" is unknown'],
    [changed(/constraints>/g, 'constrains>'), '<constraints>: this section is missing'],
    [changed('<constraint name="a"', '<constrain name="a"'), 'only <constraint>, not <constrain>'],
    [
      changed('</instance>', '<constraint name="e"/></instance>'),
      'constraint "e": it belongs inside <constraints>',
    ],
    [changed('</instance>', '<probabilities><probability/></probabilities></instance>'), '<probabilities>'],
    [changed('"false"', '"yes"'), 'presentation, maximize'],
    [changed('"false"', '"true"'), 'relation "after": in a problem that maximizes, only "-infinity"'],
    [changed('1..2 5', '2..1'), 'domain "hours": "2..1" is not a rising range'],
    [changed('1..2 5', '1,2'), 'domain "hours": "1,2" is not a whole number'],
    [changed('1..2 5', ''), 'domain "hours": it has no values'],
    [changed('1..2 5', '0..9999999999'), 'limit of 2000 values'],
    [
      changed('1..2 5', '1..1415'),
      'constraint "b": the tables so far have more than the limit of 4000000 cells',
    ],
    [changed('name="west"', 'name="south"'), 'variable "south", name: it is used twice'],
    [
      changed('name="west" domain="hours"', 'name="west" domain="days"'),
      'variable "west", domain: there is no domain "days"',
    ],
    [changed('name="west"', 'name="west" type="random"'), 'variable "west", type'],
    [changed('agent="guard"', 'agent="gaurd"'), 'constraint "b", agent: there is no agent "gaurd"'],
    [changed('"north west"', '"north east"'), 'constraint "b", scope: there is no variable "east"'],
    [changed('"north west"', '"north west south"'), 'constraint "b", scope: it has arity 3'],
    [changed('scope="north west"', ''), 'constraint "b", scope: it is missing'],
    [
      changed('reference="early"', 'reference="global:allDifferent"'),
      'constraint "c", reference: there is no relation',
    ],
    [changed('reference="early"', 'reference="apart"'), 'relation "apart", arity: it is 2'],
    [changed('"conflicts"', '"conflict"'), 'relation "apart", semantics'],
    [changed('defaultCost="4"', ''), 'relation "early", defaultCost: it is missing, and "2" is not listed'],
    [changed('defaultCost="4"', 'defaultCost="4,5"'), 'relation "early", defaultCost: "4,5" is not a number'],
    [changed('1: 1<', '1<'), 'relation "early", tuple "1": the first tuple needs a cost'],
    [changed('1 1|2 2', '3: 1 1|2 2'), 'only a soft relation has costs'],
    [changed('5 2 | 2 1', '5 2 2 1'), 'it has 4 values, not 2'],
    [changed('7: 5 1', '7: 5 2'), 'it is listed before with another cost'],
    [
      changed('7: 5 1', '0.1234567: 5 1'),
      'constraint "d": a cost of size 0.1234567 has more than 6 decimals',
    ],
    [changed('7: 5 1', '1e12: 5 1'), 'is past the limit of 1000000000'],
    [changed('7: 5 1', '9999.000001: 5 1'), 'past the limit of 2147483647'],
    [xcspOf(Array(33).fill('a'), 2, []), 'there are 33, past the limit of 32'],
    [xcspOf(['a', 'b', 'c'], 2000, []), 'their pairs make 12000000 cells'],
    [
      xcspOf(
        ['a'],
        1,
        Array.from({ length: 32 }, (_, at) => ({ scope: [0], agent: `b${at}`, costs: [0] })),
      ),
      'limit of 32 agents',
    ],
  ].map(([file, message]) => [message, file]),
)('refuses: %s', (message, file) => {
  const attempt = () => distribute(read(file), true)
  expect(attempt).toThrow(InputError)
  expect(attempt).toThrow(message)
})

test('maximalCost rules out the tuples that reach it, and initialCost gets a warning', () => {
  const instance = read(changed('<constraints>', '<constraints maximalCost="4" initialCost="1">'))
  expect([...distribute(instance, true).costs[0].unary[0]]).toEqual([0, NEVER, NEVER])
  expect(instance.warnings).toEqual([expect.stringContaining('initialCost')])
})

describe.each(PROTOCOLS)('%s', (protocol) => {
  const agent = fc.constantFrom('a', 'b', 'c', 'd')
  const files = fc.array(agent, { minLength: 1, maxLength: 4 }).chain((owners) => {
    // In tenths, so that the test's own sums are exact.
    const cell = fc.oneof(
      { arbitrary: fc.integer({ min: -12, max: 12 }), weight: 6 },
      { arbitrary: fc.constant(Infinity), weight: 1 },
    )
    const table = fc.array(fc.nat(owners.length - 1), { minLength: 1, maxLength: 2 }).chain((scope) =>
      fc.record({
        scope: fc.constant(scope),
        agent: fc.option(agent, { nil: undefined, freq: 2 }),
        costs: fc.array(cell, { minLength: 2 ** scope.length, maxLength: 2 ** scope.length }),
      }),
    )
    return fc.tuple(fc.constant(owners), fc.array(table, { maxLength: 7 }), fc.constantFrom(1, -1))
  })

  test('finds the optimum of any file: negative and fractional costs, maximizing, repeated pairs, shared owners', () =>
    fc.assert(
      fc.asyncProperty(fc.noBias(files), async ([owners, tables, sign]) => {
        const tenths = (values: number[]) =>
          tables.reduce(
            (sum, { scope, costs }) => sum + costs[scope.reduce((cell, at) => 2 * cell + values[at], 0)],
            0,
          )
        const best = Math.min(...[...assignments({ variables: owners.map(() => ({ size: 2 })) })].map(tenths))
        const written = tables.map((table) => ({
          ...table,
          costs: table.costs.map((cost) => (sign * cost) / 10),
        }))
        const instance = read(xcspOf(owners, 2, written, sign < 0))
        const { values } = await solveInMemory(protocol, distribute(instance, protocol !== 'sealed'))
        expect(values ? tenths(values) : Infinity).toBe(best)
        if (values) expect(statedCost(instance, values)).toBe((sign * best) / 10 + 0)
      }),
      { numRuns: process.env.TACIT_FULL ? 600 : protocol === 'sealed' ? 15 : 40 },
    ))
})
