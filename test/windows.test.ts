/** Windows' own Node under Wine. TACIT_WINDOWS_NODE is the path of its node.exe. See docs/packages.md for what this shows. */
import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { WS } from '../src-main/network/testing/peers.ts'
import { expectBest, people, PLAN } from './namespaces/meetings.ts'
import { LOOPBACK, NOW, run, scratch, start } from './tacit.ts'

const NODE = process.env.TACIT_WINDOWS_NODE
const NETWORK = LOOPBACK.slice(0, 3)

/** Under Wine, Node's streams must be files. This takes the place of Linux's Node, which is its first argument. */
const LAUNCH = `out=$(mktemp -p "$WINEPREFIX"); tail -n +1 -s 0.1 -f --pid=$$ "$out" &
exec wine "$TACIT_WINDOWS_NODE" "\${@:2}" </dev/null >"$out" 2>>"$WINEPREFIX/errors"`

/** A fresh Windows 10, which ends with the test. */
function windows() {
  // Without the overrides, Wine offers to download .NET and a browser.
  const env = { WINEPREFIX: scratch(), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=', DISPLAY: '' }
  const options = { env: { ...process.env, ...env }, stdio: 'ignore' } as const
  onTestFinished(() => void spawnSync('wineserver', ['-k'], options))
  execFileSync('wineboot', ['-i'], options)
  execFileSync('winecfg', ['-v', 'win10'], options)
  return { prefix: ['bash', '-c', LAUNCH, 'wine'], env }
}

test.skipIf(!NODE)(
  'Windows and Linux peers finish a plan through a relay, with homes, a kill and a resume',
  async () => {
    const machine = windows()
    const relayHome = ['--json', '--home', scratch(), '--token', 'open sesame']
    await start(['relay', ...relayHome, '--listen', WS, '--now', NOW]).event('listening')
    const [{ link }] = (await run(['relay', ...relayHome, '--setup-link'])).events
    const onWindows = (user: string) => ({
      ...machine,
      args: [...NETWORK, '--home', `C:\\users\\${user}\\Tacit`],
    })
    const seats = [onWindows('Jörg Müller'), { args: [...NETWORK, '--home', scratch()] }, onWindows('佐藤')]
    const { host, join: answer, resume } = people({ ...PLAN, holders: ['buyer', 'seller'] })

    // The organiser holds, on Windows, and is killed once its answer is sent.
    const organiser = host(seats[0], '--relay', link)
    const { invitation } = await organiser.event('invitation')
    expect((await answer(1, seats[1], invitation, '--leave').exit).status).toBe(0)
    await organiser.event('answered')
    expect((await resume(seats[0]).exit).error).toContain('in use')
    organiser.child.kill('SIGKILL')
    await organiser.exit
    expect(readdirSync(join(machine.env.WINEPREFIX, 'drive_c/users/Jörg Müller/Tacit'))).toContain(
      'identity.json',
    )

    // With nobody else online, the third answer can only go by the relay.
    const third = await answer(2, seats[2], invitation, '--leave').exit
    expect(third.events.at(-1)).toMatchObject({ event: 'answered', needed: false })
    const holders = await Promise.all([0, 1].map((i) => resume(seats[i]).exit))
    holders.forEach((end, i) => expectBest(i, end))
    expectBest(2, await resume(seats[2]).exit)
  },
)
