import { expect, type Locator, type Page } from '@playwright/test'
import { savedEvents } from './files.ts'
import { ADA, BEN, test } from './peers.ts'
import { button, cell, field, group, region, result } from './steps.ts'

/** Presses Tab until the focus is there, and then these keys. */
async function reach(target: Locator, ...keys: string[]) {
  const { keyboard } = target.page()
  for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
    expect(tabs, 'presses of Tab').toBeLessThan(60)
    await keyboard.press('Tab')
  }
  for (const key of keys) await keyboard.press(key)
  await expect(target.page().locator(':focus'), 'the focus is never dropped').toBeAttached()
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
  await type(field(ada, 'First day'), '04042027')
  await type(field(ada, 'Last day'), '05052027')
  await reach(button(ada, 'Create plan'), 'Enter')
  await reach(button(ada, 'Send'), 'Enter')
  await reach(button(ada, 'Copy invitation'), 'Enter')
  await expect(ada.getByText('Copied.')).toBeVisible()

  await press(ben, 'ControlOrMeta+V')
  await reach(button(ben, 'Answer as Ben'), 'Enter')

  // Each of these vanishes or is disabled when it is pressed.
  await reach(button(ben, 'Add a calendar'), 'Enter', 'Escape')
  await expect(button(ben, 'Add a calendar')).toBeFocused()
  await reach(button(ben, 'start from an empty week'), 'Enter')
  await reach(button(ben, 'Undo'), 'Enter')
  await expect(region(ben, 'Week grid').locator(':focus')).toBeAttached()

  // Never in the first week, but for Thursday from 9:00 to 10:00 in New York.
  await reach(cell(ben, [0, 0]), 'ControlOrMeta+A', '4')
  await press(ben, 'ArrowLeft', 'ArrowUp', 'ArrowUp', 'ArrowUp', 'Shift+ArrowDown', '1')
  await expect(cell(ben, [5, 3])).toHaveAccessibleName(/^Thursday, April 8, 9:30\sAM: Good$/)
  await expect(cell(ben, [5, 3])).toBeFocused()
  await press(ben, 'ControlOrMeta+Z')
  await expect(cell(ben, [5, 3])).toHaveAccessibleName(/Never$/)
  await press(ben, 'ControlOrMeta+Shift+Z', 'PageDown', '2')
  await expect(cell(ben, [5, 3])).toHaveAccessibleName(/^Thursday, April 15, 9:30\sAM: Okay$/)
  await press(ben, 'Delete')
  await expect(cell(ben, [5, 3])).toHaveAccessibleName(/Good$/)
  await reach(button(ben, 'Send'), 'Enter')

  await result(ben)
  const saved = await savedEvents(ben, () => reach(button(ben, 'Add to calendar'), 'Enter'))
  expect(saved).toMatchObject([{ title: 'Catch-up', start: '2027-04-08T13:00:00Z' }])
})
