import { expect, test } from 'vitest'
import { scratch } from '../../../../test/tacit.ts'
import { smtpServer } from '../../../server/relay/mail/smtp.ts'
import { mailSecretAt, prepareMail } from './mail.ts'

test('a setup link’s right to send mail ends with the token, and outlasts a start without mail', () => {
  const home = scratch()
  const server = smtpServer('smtp://127.0.0.1:1', 'tacit@relay.test')
  const secretAfterStart = (token: string) => prepareMail({ home, token, mailPerDay: 1 }, server)!.secret
  const first = secretAfterStart('old')
  prepareMail({ home, token: 'old', mailPerDay: 1 }, undefined)
  expect([mailSecretAt(home), secretAfterStart('old')]).toEqual([undefined, first])
  const second = secretAfterStart('new')
  expect(second).not.toBe(first)
  expect([secretAfterStart('new'), mailSecretAt(home)]).toEqual([second, second])
})
