import { expect, type Locator, type Page } from '@playwright/test'
import { savedEvents } from './files.ts'
import { ADA, BEN, test } from './peers.ts'
import { button, cell, field, group, result } from './steps.ts'

/** Presses Tab until the focus is there, and then these keys. */
async function reach(target: Locator, ...keys: string[]) {
  const { keyboard } = target.page()
  for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
    expect(tabs, 'presses of Tab').toBeLessThan(60)
    await keyboard.press('Tab')
  }
  for (const key of keys) await keyboard.press(key)
}

async function type(target: Locator, text: string) {
  await reach(target)
  await target.page().keyboard.type(text)
}

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key)
}

test('from first run to the calendar file, with the keyboard alone', async ({ launch }) => {
  const [ada, ben] = await Promise.all(
    [ADA, BEN].map(async (person) => {
      const { page } = await launch({ ...person, locale: 'en-US' })
      await type(field(page, 'Your name'), `${person.name}\n`)
      return page
    }),
  )
  await reach(button(ada, 'New plan'), 'Enter')
  await type(field(ada, 'Title'), 'Catch-up')
  await type(field(group(ada, 'Person 2'), 'Name'), 'Ben')
  // Day and month are alike, so the order in which the browser asks for them does not matter.
  await type(field(ada, 'First day'), '03032027')
  await type(field(ada, 'Last day'), '04042027')
  await reach(button(ada, 'Create plan'), 'Enter')
  await reach(button(ada, 'Copy link'), 'Enter')
  await expect(ada.getByText('Link copied')).toBeVisible()

  await press(ben, 'ControlOrMeta+V')
  await reach(button(ben, 'Join'), 'Enter')
  await reach(button(ada, 'Let in'), 'Enter')

  // Wednesday to Friday: never at all, then good on Thursday from 4:00 to 5:00 in New York.
  await reach(cell(ben, [0, 0]), 'ControlOrMeta+A', '4')
  await press(ben, 'Home', 'ArrowLeft', 'ArrowDown', 'ArrowDown', 'Shift+ArrowDown', '1')
  await expect(cell(ben, [3, 1])).toHaveAccessibleName(/^Thursday, March 4, 4:30\sAM: Good$/)
  await expect(cell(ben, [3, 1])).toBeFocused()
  await press(ben, 'ControlOrMeta+Z')
  await expect(cell(ben, [3, 1])).toHaveAccessibleName(/Never$/)
  await press(ben, 'ControlOrMeta+Shift+Z', 'PageDown', 'Space')
  await expect(cell(ben, [3, 1])).toHaveAccessibleName(/^Tuesday, March 9, 4:30\sAM: Never$/)
  await press(ben, 'Delete')
  await expect(cell(ben, [3, 1])).toHaveAccessibleName(/Good$/)
  await reach(button(ben, 'Continue'), 'Enter')
  for (const page of [ada, ben]) await reach(button(page, 'Accept'), 'Enter')

  await result(ben)
  const saved = await savedEvents(ben, () => reach(button(ben, 'Add to calendar'), 'Enter'))
  expect(saved).toMatchObject([{ title: 'Catch-up', start: '2027-03-04T09:00:00Z' }])
})
