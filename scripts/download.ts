/**
 * Downloads a large file over a poor line: it goes on from where it broke off, in this run or the next. It uses Node's
 * own fetch, which is undici, because that is where Electron's installer sets the proxy.
 */
import { appendFileSync, mkdirSync, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'

interface Download {
  url: string
  /** Where the bytes gather. The caller checks them against a checksum. */
  path: string
  progress(have: number, total: number): void
  /** How long nothing may arrive before the connection is given up. */
  silenceMs: number
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0

async function fetchRest({ url, path, progress, silenceMs }: Download): Promise<void> {
  const silence = new AbortController()
  const timer = setTimeout(() => silence.abort(new Error('the server sends nothing')), silenceMs)
  try {
    const headers = { range: `bytes=${sizeOf(path)}-` }
    const response = await fetch(url, { headers, signal: silence.signal })
    // There is nothing after the bytes at hand.
    if (response.status === 416) return
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`)
    if (response.status !== 206) rmSync(path, { force: true })
    let have = sizeOf(path)
    const total = have + Number(response.headers.get('content-length') ?? NaN)
    for await (const chunk of response.body) {
      appendFileSync(path, chunk)
      progress((have += chunk.length), total)
      timer.refresh()
    }
  } finally {
    clearTimeout(timer)
  }
}

/** Tries again for as long as each try gets further. */
export async function download(job: Download): Promise<void> {
  mkdirSync(dirname(job.path), { recursive: true })
  for (;;) {
    const before = sizeOf(job.path)
    try {
      return await fetchRest(job)
    } catch (error) {
      if (sizeOf(job.path) <= before) throw error
    }
  }
}
