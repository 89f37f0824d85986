/** The benchmark's other processes. */
import type { ChildProcess } from 'node:child_process'

/** A child that ends without being killed ends the benchmark, which would otherwise wait for it. None outlives that. */
export function supervised<Child extends ChildProcess>(name: string, child: Child): Child {
  const kill = (): boolean => child.kill('SIGKILL')
  process.once('exit', kill)
  return child.once('exit', (status, signal) => {
    process.off('exit', kill)
    if (!child.killed) throw new Error(`${name} has ended with ${signal ?? `status ${status}`}`)
  })
}
