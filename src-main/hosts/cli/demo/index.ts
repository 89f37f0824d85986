/** `tacit demo`: three peers on this machine schedule a bundled example. */
import { Option } from 'commander'
import { join } from 'node:path'
import { withSourceName } from '../../../../shared/checked.ts'
import { resolvePlan } from '../../../../shared/plan/resolve.ts'
import { DAY } from '../../../../shared/time/time.ts'
import type { Register } from '../command.ts'
import { EXAMPLES, loadExample } from './example.ts'
import { withDemoPeers, type DemoPeer } from './peers.ts'
import { showDemo } from './ui.ts'
import type { Output } from '../output.ts'
import { exitOf, resultReport } from '../report.ts'
import { PlanWatch } from '../watch.ts'

async function schedule(peers: DemoPeer[], output: Output): Promise<void> {
  const { title, plan } = peers[0].view
  output.emit(
    { event: 'progress', phase: 'solving' },
    `${title}: ${peers.length} peers on this machine, each with its own calendar, solve with ${plan?.protocol} over libp2p.`,
  )
  const views = await Promise.all(
    peers.map(async ({ engine, view }) => {
      const watch = await PlanWatch.of(engine, view)
      await engine.call('accept', { id: view.id, terms: view.terms ?? '' })
      return watch.until(({ result }) => result).finally(watch.close)
    }),
  )
  views.forEach((view, index) => {
    if (!view.result) return
    const [event, ...lines] = resultReport(view, view.result)
    output.emit(
      { ...event, participant: view.me },
      '',
      `${peers[index].name} sees`,
      ...lines.map((line) => `  ${line}`),
    )
    process.exitCode = exitOf(view.result)
  })
}

export const registerDemo: Register = (program, output) => {
  program
    .command('demo')
    .description('let three peers on this machine schedule a bundled example')
    .addOption(
      new Option('--protocol <name>', 'how they solve').choices(['sealed', 'psyncbb']).default('sealed'),
    )
    .addOption(new Option('--example <name>', 'which plan').choices(EXAMPLES).default(EXAMPLES[0]))
    .option('--ui', 'play the three yourself in a browser, with a trustee, a guest’s page and their mail')
    .action(async ({ protocol, example, ui }) => {
      // The bundle lies one folder below the package's root.
      const written = await loadExample(join(__dirname, '..', 'examples', example))
      const chosen = { ...written, plan: { ...written.plan, protocol } }
      withSourceName(example, () => resolvePlan(chosen.plan))
      if (ui) return showDemo(chosen, output)
      // The examples' dates are fixed, so the demo's clock is too.
      await withDemoPeers(chosen, { now: chosen.begins - 7 * DAY }, (peers) => schedule(peers, output))
    })
}
