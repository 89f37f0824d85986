/** `tacit doctor`: each step on the way to a relay, and what to do about one that fails. */
import type { OptionValues } from 'commander'
import {
  CONNECTION_STEPS,
  isSetupLink,
  isTrusteeLink,
  parseSetupLink,
  type ConnectionReport,
} from '../../../shared/api/connection.ts'
import type { RelayAccess } from '../../../shared/api/routes.ts'
import { InputError } from '../../../shared/errors.ts'
import { Connection } from '../../engine/connection.ts'
import { Settings } from '../../engine/settings.ts'
import { parseInvitation } from '../../network/invitation.ts'
import { downloadVia } from '../../network/proxy/download.ts'
import { comparePage } from '../../server/relay/compare-page.ts'
import { builtPage } from '../../server/relay/page.ts'
import { Home } from '../../store/home.ts'
import { memoryStore } from '../../store/store.ts'
import type { Register } from './command.ts'
import { EXIT, type Output } from './output.ts'
import { addRelayOptions, engineOptions } from '../peer-options.ts'

export const registerDoctor: Register = (program, output) => {
  const command = program
    .command('doctor')
    .description('test the way to a relay, step by step')
    .argument('[link...]', 'a setup link, a trustee link or an invitation, in place of --relay')
    .option('--home <dir>', 'take the relay and the proxy from the settings kept there')
  addRelayOptions(command).action((words: string[], parsed) => doctor(words.join(' '), parsed, output))
}

function relaysIn(link: string): RelayAccess[] {
  if (link === '' || isTrusteeLink(link)) return []
  if (isSetupLink(link)) return [parseSetupLink(link)]
  const { relays } = parseInvitation(link)
  if (relays.length === 0)
    throw new InputError('The invitation names no relay, so it works only on the organiser’s own network')
  return relays
}

function showDiagnosis(report: ConnectionReport, output: Output): void {
  output.emit(
    { event: 'diagnosis', ...report },
    report.address,
    ...report.steps.flatMap(({ step, state, detail, remedy }) => [
      `  ${CONNECTION_STEPS[step].padEnd(12)} ${state.padEnd(8)} ${detail}`,
      ...(remedy ? [' '.repeat(24) + remedy] : []),
    ]),
  )
  if (!report.ok) process.exitCode = EXIT.failed
}

async function withPageCompared(report: ConnectionReport, { egress }: Connection): Promise<ConnectionReport> {
  const own = builtPage()
  if (!own || !report.ok) return report
  const step = await comparePage(report.address, own, downloadVia(egress))
  return step ? { ...report, steps: [...report.steps, step] } : report
}

async function doctor(link: string, parsed: OptionValues, output: Output): Promise<void> {
  const { home, proxy, relays: flagged = [] } = engineOptions(parsed)
  const given = [...relaysIn(link), ...flagged]
  const store = home === undefined ? memoryStore() : await Home.open(home)
  try {
    const stored = new Settings(store).values.profile?.relay
    const isTrustee = isTrusteeLink(link)
    const relays = given.length === 0 && stored && !isTrustee ? [stored] : given
    if (relays.length === 0 && !isTrustee)
      throw new InputError('Name a relay: a setup link, an invitation, --relay or --home')
    const connection = new Connection({
      store,
      proxy,
      env: process.env,
      ownRelays: () => relays,
      now: Date.now,
    })
    if (isTrustee) showDiagnosis(await connection.handlers.testTrustee({ link }), output)
    for (const relay of relays) {
      const report = await connection.handlers.testConnection({ relay })
      showDiagnosis(await withPageCompared(report, connection), output)
    }
  } finally {
    store.close()
  }
}
