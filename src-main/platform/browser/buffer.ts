/**
 * What the name Buffer means in a build of the page. Unlike Node's, the package compares and searches only for its
 * own kind of array, which is mended here, and lacks base64url, which the linter keeps out of the engine.
 */
import { Buffer } from 'buffer/index.js'

const { equals, lastIndexOf } = Buffer.prototype
const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length)

Buffer.prototype.equals = function (other: Uint8Array) {
  return equals.call(this, asBuffer(other))
}

Buffer.prototype.lastIndexOf = function (value: string | number | Uint8Array, ...rest) {
  return lastIndexOf.call(this, value instanceof Uint8Array ? asBuffer(value) : value, ...rest)
}

export { Buffer }
