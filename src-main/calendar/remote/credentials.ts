/** A user name and password, shown as Basic until a server asks for Digest (RFC 7616). */
import { randomBytes } from 'node:crypto'
import { DigestClient } from 'digest-fetch'

export class Credentials {
  private digest: DigestClient | undefined

  constructor(
    private readonly user: string,
    private readonly password: string,
  ) {}

  /** The value of the Authorization header. */
  authorization(method: string, url: URL): string {
    const { digest, user, password } = this
    if (!digest) return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`
    const { headers } = digest.addAuth(url.href, { method }) as { headers: { Authorization: string } }
    digest.digest.nc++
    // Node writes a header's characters as single bytes, and a name must arrive as UTF-8. A name such as CORP\pat is quoted.
    const quoted = headers.Authorization.replace(`"${user}"`, () => `"${user.replace(/["\\]/g, '\\$&')}"`)
    return Buffer.from(quoted).toString('latin1')
  }

  /** Takes a refusal's WWW-Authenticate. True if it asks for Digest, so that one more try may succeed. */
  hear(challenges = ''): boolean {
    const challenge = /\bDigest\s+([\w-]+\s*=\s*("[^"]*"|[^\s,]*)[\s,]*)+/i.exec(challenges)?.[0]
    if (!challenge) return false
    const [, name = 'MD5', session = ''] =
      /algorithm="?(MD5|SHA-256|SHA-512-256)(-sess)?/i.exec(challenge) ?? []
    this.digest = new DigestClient(this.user, this.password, {
      algorithm: name.toUpperCase() + session.toLowerCase(),
    })
    this.digest.parseAuth(Buffer.from(challenge, 'latin1').toString())
    // The library's own comes from Math.random.
    Object.assign(this.digest.digest, { cnonce: randomBytes(16).toString('hex') })
    return true
  }
}
