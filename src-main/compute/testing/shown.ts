/** Watches one holder through a run, for all that it is shown outside the back end's masked messages. */
import { memoryChannels } from '../../solver/memory.ts'
import { mutant, QUICK, type Edit } from '../../solver/mpc/testing/mutants.ts'
import { TAP_MPC } from '../../solver/sealed/testing/run.ts'
import { COMPUTE, runJob } from './run.ts'

const OPERATIONS = ['input', 'and', 'halfAdd', 'select', 'lookup', 'shuffle', 'open']

/** The first holder's openings to the holders, its own messages to the second, and its outputs. */
export async function shownIn(job, answers, options = {}, ...edits: Edit[]) {
  const build = await mutant(...QUICK, COMPUTE, TAP_MPC, ...edits)
  const channels = memoryChannels(job.runners.length)
  // Link by link: additive holders serve several at once, and the clock decides which is served first.
  const [opened, sent, widths, traffic] = [[], [], [], channels.map(() => [])]
  let [depth, joined, shuffled] = [0, false, undefined]

  const send = channels[0].send.bind(channels[0])
  channels[0].send = (to, message) => {
    traffic[to].push(message.length)
    if (joined && depth === 0 && to === 1)
      sent.push(message.length === 1 ? 'stop flag' : `${message.length} bytes`)
    return send(to, message)
  }
  function tap(mpc) {
    joined = true
    const summand = mpc.summand.bind(mpc)
    mpc.summand = (secret) => (depth === 0 && widths.push(secret.shares[0].bits), summand(secret))
    for (const name of OPERATIONS) {
      const operation = mpc[name].bind(mpc)
      mpc[name] = async (...operands) => {
        if (name === 'open') {
          const { words, bits } = operands[0].shares[0]
          const caller = /at (?:async )?([a-zA-Z]+)/.exec(new Error().stack!.split('\n')[2])![1]
          opened.push(`${caller}: ${operands[0] === shuffled ? 'shuffled rows' : words.length} x ${bits}`)
        }
        depth++
        const result = await operation(...operands).finally(() => depth--)
        if (name === 'shuffle') shuffled = result[0]
        return result
      }
    }
  }
  const code = (party) => build(party, party === 0 ? { tap } : {})
  const [{ openings }] = await runJob(job, answers, { channels, options, code })
  // How often a step repeats is the count that it opens.
  const steps = (list) =>
    list.filter((each, at) => !/^(addVariable|prune|stop)/.test(each) || each !== list[at - 1])
  return {
    opened: steps(opened),
    sent: steps(sent),
    outputs: Object.keys(openings).map((name, at) => `${name}: ${widths[at]}`),
    bits: widths.reduce((a, b) => a + b),
    traffic: JSON.stringify(traffic),
  }
}
