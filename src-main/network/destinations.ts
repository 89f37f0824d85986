/** Which IP addresses a server may dial on a stranger's word: public ones, and any that its operator allows. */
import { lookup } from 'node:dns/promises'
import { BlockList, isIP, isIPv6, type LookupFunction } from 'node:net'
import { InputError } from '../../shared/errors.ts'
import { AttemptError } from './outcome.ts'

/** Loopback, private, shared, link-local, protocol and test networks, multicast, and IPv6's tunnels to IPv4. */
const INSIDE = [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12'],
  ...['192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3', '2001::/32', '2002::/16'],
]
/** All of IPv6 that is routed in public. An IPv4 address written as IPv6 is outside it. */
const PUBLIC_IPV6 = ['2000::/3']
export const LOOPBACK = ['127.0.0.0/8', '::1']

const familyOf = (ip: string): 'ipv4' | 'ipv6' => (isIPv6(ip) ? 'ipv6' : 'ipv4')

/** Each is an IP address, or a network as in 10.1.0.0/16. */
function listOf(networks: string[]): BlockList {
  const list = new BlockList()
  for (const network of networks) {
    const [, ip = '', bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(network) ?? []
    const most = isIPv6(ip) ? 128 : 32
    if (!isIP(ip) || Number(bits) > most)
      throw new InputError(`"${network}" is neither an IP address nor a network such as 10.1.0.0/16`)
    list.addSubnet(ip, Number(bits ?? most), familyOf(ip))
  }
  return list
}

export class Destinations {
  private readonly inside = listOf(INSIDE)
  private readonly publicIpv6 = listOf(PUBLIC_IPV6)
  private readonly allowed: BlockList

  constructor(
    allowed: string[],
    private readonly addressesOf = async (name: string): Promise<string[]> =>
      (await lookup(name, { all: true })).map(({ address }) => address),
  ) {
    this.allowed = listOf(allowed)
  }

  /** The IP addresses of a hostname. Rejects with an AttemptError unless every one of them may be dialled. */
  async resolve(hostname: string): Promise<string[]> {
    const ips = isIP(hostname) ? [hostname] : await this.addressesOf(hostname)
    if (!ips.every((ip) => this.mayDial(ip)))
      throw new AttemptError('denied', `${hostname} is a private address`)
    return ips
  }

  /** For sockets, so that a name cannot be public when it is checked and private when it is dialled. */
  readonly lookup: LookupFunction = (hostname, { all }, done) => {
    this.resolve(hostname).then(
      (ips) => {
        const found = ips.map((address) => ({ address, family: isIP(address) }))
        if (all) done(null, found)
        else done(null, found[0].address, found[0].family)
      },
      (error: Error) => done(error, ''),
    )
  }

  private mayDial(ip: string): boolean {
    const family = familyOf(ip)
    if (this.allowed.check(ip, family)) return true
    return !this.inside.check(ip, family) && (family === 'ipv4' || this.publicIpv6.check(ip, family))
  }
}
