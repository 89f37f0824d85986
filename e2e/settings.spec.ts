/** Getting out to a relay: its setup link, the test of the connection, and a proxy that wants a password. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect, type AddressInfo } from 'node:net'
import { expect } from '@playwright/test'
import { formatSetupLink } from '../shared/api/connection.ts'
import { inspect } from './inspect.ts'
import { ADA, DEV, test } from './peers.ts'
import * as ui from './steps.ts'

test('a setup link is tested and used, and two people who cannot reach each other meet at its relay', async ({
  start,
  relay,
}) => {
  const { address } = await relay({ token: 'open sesame' })
  const [ada, dev] = (
    await Promise.all([ADA, DEV].map((person) => start({ ...person, listen: 'none' })))
  ).map(({ page }) => page)
  await ada.evaluate(
    (link) => navigator.clipboard.writeText(link),
    formatSetupLink({ address, token: 'wrong' }),
  )
  await ada.keyboard.press('ControlOrMeta+V')
  await expect(ada.getByText('You opened a setup link')).toBeVisible()
  await ui.button(ada, 'Test connection').click()
  const steps = ada.getByRole('list', { name: 'Steps of the test' }).getByRole('listitem')
  await expect(steps.filter({ hasText: 'Failed' })).toHaveText([/^Token/])
  await steps.last().scrollIntoViewIfNeeded()
  await inspect(ada, 'settings-test', { technical: true })

  await ui.field(ada, 'Setup link').fill(formatSetupLink({ address, token: 'open sesame' }))
  await ui.button(ada, 'Use this relay').click()
  await expect(ui.region(ada, 'Relay')).toContainText('Connected')
  await ui.button(ada, 'Test connection').click()
  await expect(steps.filter({ hasText: /^Token/ })).toContainText('Good')
  await ui.button(ada, 'Plans').click()
  await ui.join(dev, await ui.createPlan(ada, { title: 'Review', guests: [DEV] }), 'Dev')
  await expect(ada.getByText('works only on this network')).toBeHidden()
  for (const page of [ada, dev]) await ui.send(page)
  expect(await ui.result(dev)).toHaveLength(1)
})

test('a proxy asks for a password, which is given once and never shown', async ({ start, relay }) => {
  const { address } = await relay({ listen: '/ip4/127.0.0.1/tcp/0/ws' })
  // It leads to the relay whatever is asked for, and nothing else can reach the name used below.
  const proxy = createServer().on('connect', ({ headers }, client) => {
    client.on('error', () => undefined)
    if (headers['proxy-authorization'] !== `Basic ${btoa('ada:s3cret')}`)
      return void client.end(
        'HTTP/1.1 407 Proxy Authentication Required\r\nProxy-Authenticate: Basic\r\n\r\n',
      )
    const far = connect(Number(address.split('/')[4]), '127.0.0.1').on('error', () => client.destroy())
    client.write('HTTP/1.1 200 OK\r\n\r\n')
    client.pipe(far).pipe(client)
  })
  await once(proxy.unref().listen(0, '127.0.0.1'), 'listening')

  const { page } = await start(ADA)
  await ui.button(page, 'Ada Settings').click()
  await inspect(page, 'settings')
  await page.getByText('Set a proxy or its password').click()
  await ui.field(page, 'Proxy address').fill(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}`)
  await ui.button(page, 'Save the proxy').click()
  await expect(ui.region(page, 'Proxy')).toContainText('Set here')
  await ui.field(page, 'Setup link').fill(address.replace('/ip4/127.0.0.1', '/dns4/relay.invalid'))
  await ui.button(page, 'Use this relay').click()
  await expect(page.getByText('The proxy asks for a user name and a password')).toBeVisible()
  await ui.field(page, 'Proxy user name').fill('ada')
  await ui.field(page, 'Proxy password').fill('s3cret')
  await inspect(page, 'settings-proxy', { technical: true })
  await ui.button(page, 'Save the proxy').click()
  await expect(ui.region(page, 'Relay')).toContainText('Connected')
  await expect(ui.field(page, 'Proxy password')).toHaveValue('')
})
