/** `tacit serve`: the app in a browser. */
import { homedir } from 'node:os'
import { join } from 'node:path'
import { startEngine } from '../../engine/index.ts'
import { appSite } from '../web/app.ts'
import { openBrowser } from '../web/browser.ts'
import { listenOnLoopback } from '../web/loopback.ts'
import { interrupted, wholeNumber, type Register } from './command.ts'
import { plansWithMailHere, warnOfUnsentMail } from './mail.ts'
import { addPeerOptions, addTrusteeOption, engineOptions } from '../peer-options.ts'

/** Apart from the desktop app's folder, whose files only Electron can decrypt. */
function defaultHome(): string {
  const { APPDATA, XDG_DATA_HOME } = process.env
  if (process.platform === 'win32') return join(APPDATA || homedir(), 'tacit-serve')
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'tacit-serve')
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tacit-serve')
}

export const registerServe: Register = (program, output) => {
  const command = program
    .command('serve')
    .description('show the app in a browser on this machine')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)', wholeNumber(0, 65_535))
    .option('--open', 'open the address in the default browser')
  addTrusteeOption(addPeerOptions(command))
  command.action(async (parsed) => {
    const stop = interrupted()
    const options = engineOptions(parsed)
    const home = options.home ?? defaultHome()
    const engine = await startEngine({ ...options, home })
    try {
      const server = await listenOnLoopback(appSite(engine), parsed.port)
      output.emit(
        { event: 'listening', url: server.url },
        'Tacit is running. Open this address in a browser, and keep it to yourself:',
        '',
        `  ${server.url}`,
        '',
        `Your plans are kept in ${home}. Press Ctrl-C to stop.`,
      )
      if (parsed.open) openBrowser(server.launchUrl)
      await stop
      await server.close()
      warnOfUnsentMail(await plansWithMailHere(engine), home, output)
    } finally {
      await engine.close()
    }
  })
}
