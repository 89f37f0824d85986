/** Reads WebDAV's multistatus (RFC 4918, 13). */
import { type Element, parseXml } from '../../../shared/xml.ts'

export interface Resource {
  /** Exactly as the server wrote it. */
  href: string
  /** The worst that the server says of it. A property that it merely lacks is no failure. */
  status: number
  /** The properties that were found, by name. */
  props: Map<string, Element>
  /** The properties that it may have, but that the server denied or failed to give. */
  withheld: string[]
}

interface Multistatus {
  resources: Resource[]
  /** The server says that it has left some out (RFC 5323, 2.3.1). */
  isCutShort: boolean
}

const START = /<(\?xml|([\w.-]+:)?multistatus)/
const END = /<\/([\w.-]+:)?multistatus\s*>(?![^]*multistatus)/
const REFERENCE = /&#(x[0-9a-f]+|\d+);/gi
const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu

/** Servers pass on a title's control characters, and some escape an emoji in halves. XML allows neither in any form. */
function withoutForbidden(xml: string): string {
  return xml.replace(FORBIDDEN, '\ufffd').replace(REFERENCE, (reference, digits: string) => {
    const code = Number(`0${digits}`)
    return code <= 0xffff && String.fromCharCode(code).match(FORBIDDEN) ? '\ufffd' : reference
  })
}

export const childrenOf = (element: Element | undefined, name: string): Element[] =>
  element?.children.filter((child) => child.name === name) ?? []

export const has = (element: Element | undefined, name: string): boolean =>
  childrenOf(element, name).length > 0

function rootOf(xml: string): Element | undefined {
  try {
    return parseXml(xml)
  } catch {
    return undefined
  }
}

const httpStatus = (element: Element): number =>
  Number(/\b[1-5]\d\d\b/.exec(childrenOf(element, 'status').at(0)?.text ?? '')?.[0] ?? 200)

function resourcesIn(response: Element): Resource[] {
  const propstats = childrenOf(response, 'propstat')
  const propsWith = (fits: (status: number) => boolean): Element[] =>
    propstats
      .filter((each) => fits(httpStatus(each)))
      .flatMap((each) => childrenOf(each, 'prop'))
      .flatMap(({ children }) => children)
  const props = new Map(propsWith((status) => status < 300).map((prop) => [prop.name, prop]))
  const withheld = propsWith((status) => status >= 400 && status !== 404).map(({ name }) => name)
  const failures = propstats
    .map(httpStatus)
    .filter((status) => status >= 500 || (status !== 404 && props.size === 0))
  const status = Math.max(httpStatus(response), ...failures)
  return childrenOf(response, 'href').map(({ text }) => ({ href: text.trim(), status, props, withheld }))
}

/** Undefined unless the text holds one whole multistatus. What a web server has put before or after it is passed over. */
export function readMultistatus(text: string): Multistatus | undefined {
  const end = END.exec(text)
  const xml = text.slice(Math.max(0, text.search(START)), end ? end.index + end[0].length : undefined)
  const root = rootOf(withoutForbidden(xml))
  if (root?.name !== 'multistatus') return undefined
  const responses = childrenOf(root, 'response')
  const resources = responses.flatMap(resourcesIn)
  const errors = responses.flatMap((each) => childrenOf(each, 'error'))
  return {
    resources,
    isCutShort:
      has(root, 'error') ||
      responses.some((each) => !has(each, 'href')) ||
      resources.some(({ status }) => status === 507) ||
      errors.some((error) => has(error, 'number-of-matches-within-limits')),
  }
}
