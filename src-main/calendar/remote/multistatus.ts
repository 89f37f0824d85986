/** Reads WebDAV's multistatus (RFC 4918, 13). XML that is not well formed is refused whole, since part of it may be missing. */
import { SaxesParser } from 'saxes'

/** Servers differ in their prefixes and err in their namespaces, so an element goes by its local name. */
export interface Element {
  name: string
  attributes: Record<string, string>
  children: Element[]
  text: string
}

export interface Resource {
  /** Exactly as the server wrote it. */
  href: string
  /** The worst that the server says of it. A property that it merely lacks is no failure. */
  status: number
  /** The properties that were found, by name. */
  props: Map<string, Element>
}

export interface Multistatus {
  resources: Resource[]
  /** The server says that it has left some out (RFC 5323, 2.3.1). */
  isCutShort: boolean
}

const START = /<(\?xml|([\w.-]+:)?multistatus)/
const END = /<\/([\w.-]+:)?multistatus\s*>(?![^]*multistatus)/
/** XML allows no control character, however it is written, and servers pass on those that an event's title has. */
const CONTROLS =
  /(?![\t\n\r\x7f-\x9f])\p{Cc}|[\ufffe\uffff]|&#(x0*([0-8bcef]|1[0-9a-f])|0*([0-8]|1[124-9]|2\d|3[01]));/giu

export const childrenOf = (element: Element | undefined, name: string): Element[] =>
  element?.children.filter((child) => child.name === name) ?? []

export const has = (element: Element | undefined, name: string): boolean =>
  childrenOf(element, name).length > 0

function treeOf(xml: string): Element | undefined {
  const document: Element = { name: '', attributes: {}, children: [], text: '' }
  const open = [document]
  const parser = new SaxesParser({ position: false, xmlns: false })
  const addText = (text: string): void => void (open[open.length - 1].text += text)
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name: name.slice(name.indexOf(':') + 1), attributes, children: [], text: '' }
    open[open.length - 1].children.push(element)
    open.push(element)
  })
  parser.on('closetag', () => void open.pop())
  parser.on('text', addText)
  parser.on('cdata', addText)
  try {
    parser.write(xml).close()
    return document.children[0]
  } catch {
    return undefined
  }
}

const statusOf = (element: Element): number =>
  Number(/\b[1-5]\d\d\b/.exec(childrenOf(element, 'status').at(0)?.text ?? '')?.[0] ?? 200)

function resourcesIn(response: Element): Resource[] {
  const propstats = childrenOf(response, 'propstat')
  const found = propstats.filter((each) => statusOf(each) < 300).flatMap((each) => childrenOf(each, 'prop'))
  const props = new Map(found.flatMap(({ children }) => children).map((prop) => [prop.name, prop]))
  const failures = propstats
    .map(statusOf)
    .filter((status) => status >= 500 || (status !== 404 && found.length === 0))
  const status = Math.max(statusOf(response), ...failures)
  return childrenOf(response, 'href').map(({ text }) => ({ href: text.trim(), status, props }))
}

/** Undefined unless the text holds one whole multistatus. What a web server has put before or after it is passed over. */
export function readMultistatus(text: string): Multistatus | undefined {
  const end = END.exec(text)
  const xml = text.slice(Math.max(0, text.search(START)), end ? end.index + end[0].length : undefined)
  const root = treeOf(xml.replace(CONTROLS, '\ufffd'))
  if (root?.name !== 'multistatus') return undefined
  const responses = childrenOf(root, 'response')
  const resources = responses.flatMap(resourcesIn)
  const errors = [root, ...responses].flatMap((each) => childrenOf(each, 'error'))
  return {
    resources,
    isCutShort:
      responses.some((each) => !has(each, 'href')) ||
      resources.some(({ status }) => status === 507) ||
      errors.some((error) => has(error, 'number-of-matches-within-limits')),
  }
}
