/** Bytes to a tree of elements. Names of elements and attributes come out in lower case. */
import { XMLParser, XMLValidator } from 'fast-xml-parser'
import { InputError, messageOf } from '../../shared/errors.ts'
import { decodeUnicode } from '../../shared/words/text.ts'

export interface Element {
  name: string
  attributes: Map<string, string>
  children: Element[]
  text: string
}

/** As the parser gives it: attributes under ':@', and one other key that is the tag or '#text'. */
type Node = Record<string, unknown> & { ':@'?: Record<string, string> }

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  ignorePiTags: true,
  removeNSPrefix: true,
  parseTagValue: false,
  trimValues: false,
  // Without this, numeric character references stay as they are.
  htmlEntities: true,
})

export function readXml(bytes: Uint8Array): Element {
  const text = (decodeUnicode(bytes) ?? decodeDeclared(bytes)).trimStart()
  if (text === '') throw new InputError('the file is empty')
  const verdict = XMLValidator.validate(text)
  if (verdict !== true)
    throw new InputError(`line ${verdict.err.line}: this is not well-formed XML: ${verdict.err.msg}`)
  let roots: Element[]
  try {
    roots = elementsOf(parser.parse(text) as Node[])
  } catch (error) {
    throw new InputError(`this XML cannot be read: ${messageOf(error)}`)
  }
  if (roots.length !== 1)
    throw new InputError('this is not well-formed XML: it needs exactly one outermost element')
  return roots[0]
}

function decodeDeclared(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 200))
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(start)?.[1]
  try {
    return new TextDecoder(declared ?? 'utf-8', { fatal: true }).decode(bytes)
  } catch {
    throw new InputError(`encoding: the file is not ${declared ?? 'UTF-8 or UTF-16'} text. Save it as UTF-8`)
  }
}

function elementsOf(nodes: Node[]): Element[] {
  return nodes.flatMap(({ ':@': attributes = {}, ...rest }) => {
    const [[name, content]] = Object.entries(rest)
    if (name === '#text') return []
    const inside = content as Node[]
    return {
      name: name.toLowerCase(),
      attributes: new Map(
        Object.entries(attributes).map(([key, value]) => [key.toLowerCase(), value.trim()]),
      ),
      children: elementsOf(inside),
      text: inside.map((node) => node['#text'] ?? '').join(''),
    }
  })
}
