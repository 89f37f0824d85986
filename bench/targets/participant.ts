/** What each process of a benchmark runs: `peer` for a plan, or `agent` for a bare problem. */
import '../../src-main/platform/node/polyfills.ts'
import { serveAgent } from '../../src-main/dcop/agent.ts'
import { servePeer } from './peer.ts'

void (process.argv[2] === 'peer' ? servePeer() : serveAgent())
