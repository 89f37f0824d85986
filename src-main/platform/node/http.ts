/** Every HTTP request that Node makes for Tacit, by got, which is loaded with the first of them. */
import { once } from 'node:events'
import type { Agent, IncomingHttpHeaders } from 'node:http'
import type { Agent as SecureAgent } from 'node:https'
import type { Method, OptionsInit, PlainResponse } from 'got'

interface HttpRequest extends Pick<OptionsInit, 'headers' | 'cookieJar'> {
  method?: string
  body?: string
  /** The way out, for the URL's scheme. Without one, the request goes straight. */
  agent: Agent | undefined
  signal: AbortSignal
  /** The statuses whose body is read. Any other's is left empty. */
  bodyFor: number[]
  /** Of the response's body, once it is unpacked. */
  maxBytes: number
}

export interface HttpResponse {
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

export class TooLargeError extends Error {}

/**
 * One request and its response, whatever the status. A redirect is not followed. Rejects with TooLargeError, or with an
 * error of which only `code` and `cause` may be shown: the rest holds the URL and the request's headers.
 */
export async function httpRequest(
  url: URL,
  { agent, bodyFor, maxBytes, ...request }: HttpRequest,
): Promise<HttpResponse> {
  const { got } = await import('got')
  // No connection is kept, since it could be dead after the computer has slept.
  const stream = got.stream(url, {
    ...request,
    method: (request.method ?? 'GET') as Method,
    headers: { 'user-agent': undefined, ...request.headers },
    agent: { http: agent ?? false, https: (agent as SecureAgent | undefined) ?? false },
    followRedirect: false,
    throwHttpErrors: false,
    ignoreInvalidCookies: true,
  })
  // An error that comes between the headers and the reading of the body would end the process.
  stream.on('error', () => undefined)
  if (request.body === undefined) stream.end()
  try {
    const [{ statusCode: status, headers }] = (await once(stream, 'response')) as [PlainResponse]
    return {
      status,
      headers,
      body: bodyFor.includes(status) ? await readBody(stream, maxBytes) : Buffer.alloc(0),
    }
  } finally {
    stream.destroy()
  }
}

async function readBody(stream: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    if (size > maxBytes) throw new TooLargeError()
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
