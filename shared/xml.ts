/** XML as a tree. What is not well formed is refused whole, since part of it may be missing. */
import { SaxesParser } from 'saxes'
import { InputError } from './errors.ts'
import { checkDecoded, decodeText } from './words/decode.ts'

/** Makers differ in prefixes and case, and err in namespaces, so all names are local and in lower case. */
export interface Element {
  name: string
  attributes: Map<string, string>
  children: Element[]
  text: string
}

const DECLARATION = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/

export function declaredCharset(bytes: Uint8Array): string | undefined {
  return DECLARATION.exec(decodeText(bytes.subarray(0, 200)))?.[1]
}

export function readXmlFile(bytes: Uint8Array): Element {
  const charset = declaredCharset(bytes)
  const text = checkDecoded(decodeText(bytes, charset), charset).trimStart()
  if (text === '') throw new InputError('the file is empty')
  if (charset && !text.startsWith('<'))
    throw new InputError(`line 1: the file declares the encoding ${charset}, and is saved in another`)
  return parseXml(text)
}

export function parseXml(text: string): Element {
  const document: Element = { name: '', attributes: new Map(), children: [], text: '' }
  const open = [document]
  const parser = new SaxesParser({ position: false, xmlns: false })
  const addText = (more: string): void => {
    open[open.length - 1].text += more
  }
  parser.on('opentag', (tag) => {
    const attributes = new Map<string, string>()
    for (const [name, value] of Object.entries(tag.attributes)) attributes.set(localName(name), value.trim())
    const element: Element = { name: localName(tag.name), attributes, children: [], text: '' }
    open[open.length - 1].children.push(element)
    open.push(element)
  })
  parser.on('closetag', () => open.pop())
  parser.on('text', addText)
  parser.on('cdata', addText)
  parser.on('error', ({ message }) => {
    throw new InputError(`line ${parser.line}: this is not well-formed XML: ${message}`)
  })
  parser.write(text).close()
  return document.children[0]
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1).toLowerCase()
}
