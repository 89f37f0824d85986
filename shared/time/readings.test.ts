import { expect, test } from 'vitest'
import { timeBoundsOf, withReading } from './readings.ts'
import { DAY } from './time.ts'

const START = Date.parse('2027-01-01')

const after = (...days: number[]) => {
  const instants = days.map((day) => START + day * DAY)
  const { earliest, latest } = timeBoundsOf(instants.reduce(withReading, []), instants.at(-1)!)
  return [(earliest - START) / DAY, (latest - START) / DAY]
}

test.each([
  ['one reading proves nothing', [100], [-Infinity, 100]],
  ['a reading counts a day later', [100, 100.5, 101], [100, 101]],
  ['a leap ahead does not count', [100, 101, 900], [101, 900]],
  ['nor does it once it has been contradicted', [100, 900, 101, 902], [101, 902]],
  ['a leap back lowers no stamp', [100, 101, 3], [-Infinity, 101]],
  ['a clock that is years behind never counts', [-9000, -8999, -8998], [-Infinity, -8998]],
  ['a clock that is right again counts a day later', [100, 3, 101, 102], [101, 102]],
])('%s', (_, days, bounds) => expect(after(...days)).toEqual(bounds))

test('a wrong reading is forgotten after a day of right ones, however often the clock is read', () => {
  const right = Array.from({ length: 27 * 8 }, (_, eighth) => 100 + eighth / 8 / 24)
  expect(after(900, ...right)[1]).toBeLessThan(102)
  expect(after(900, ...right)[0]).toBeGreaterThanOrEqual(100)
})
