/**
 * Writes a function in WebAssembly's binary format, so that the hottest loops can work on four words at once with
 * no compiler in the build and no binary in the repository. It has only the instructions that those loops use.
 * A kernel imports nothing and sees only its own memory. Addresses are in bytes.
 */

/** Instructions that leave one value on the stack: a word (i32), or a vector of four (v128). */
export type Value = number[]

const I32 = 0x7f
const V128 = 0x7b
const NONE: number[] = []
const PAGE_BYTES = 65_536

/** LEB128. It suits signed and unsigned fields alike, since a number from 64 up gets one more byte. */
function leb(value: number): number[] {
  const low = value & 0x7f
  const rest = value >> 7
  return rest === (low & 0x40 ? -1 : 0) ? [low] : [low | 0x80, ...leb(rest)]
}

const sized = (bytes: number[]): number[] => leb(bytes.length).concat(bytes)
const simd = (opcode: number): number[] => [0xfd, ...(opcode < 0x80 ? [opcode] : [opcode, 1])]
const operand = (value: Value | number): Value => (typeof value === 'number' ? [0x41, ...leb(value)] : value)
const instruction =
  (...code: number[]) =>
  (...operands: (Value | number)[]): Value =>
    NONE.concat(...operands.map(operand), code)
/** No promised alignment, then a constant to add to the address. */
const memory = (offset: number): number[] => [0, ...leb(offset)]

export const i32 = {
  constant: operand,
  add: instruction(0x6a),
  mul: instruction(0x6c),
  and: instruction(0x71),
  xor: instruction(0x73),
  /** Without the sign, by the low five bits of the second. */
  shiftRight: instruction(0x76),
  load: (address: Value): Value => [...address, 0x28, ...memory(0)],
}

export const v128 = {
  add: instruction(...simd(0xae)),
  mul: instruction(...simd(0xb5)),
  and: instruction(...simd(0x4e)),
  xor: instruction(...simd(0x51)),
  shiftLeft: instruction(...simd(0xab)),
  shiftRight: instruction(...simd(0xad)),
  shiftRightWithSign: instruction(...simd(0xac)),
  addBytes: instruction(...simd(0x6e)),
  shiftBytesRightWithSign: instruction(...simd(0x6c)),
  /** For each byte of the second, the byte of the first at that position, or zero from 16 up. */
  swizzle: instruction(...simd(0x0e)),
  /** The bytes at these positions. */
  shuffle: (vector: Value, positions: number[]): Value =>
    vector.concat(operand(0), simd(0x11), simd(0x0d), positions),
  /** One word in all four lanes. */
  splat: instruction(...simd(0x11)),
  load: (address: Value, offset = 0): Value => [...address, ...simd(0x00), ...memory(offset)],
  loadSplat: (address: Value, offset = 0): Value => [...address, ...simd(0x09), ...memory(offset)],
  loadByteSplat: (address: Value, offset = 0): Value => [...address, ...simd(0x07), ...memory(offset)],
  loadLane: (address: Value, offset: number, into: Value, lane: number): Value =>
    address.concat(into, simd(0x56), memory(offset), lane),
}

/** The statements of a function, in the order in which they are called. */
export class Body {
  readonly code: number[] = []
  readonly locals: number[] = []

  constructor(private readonly parameters: number) {}

  /** A new variable. */
  word(value: Value | number): Value {
    return this.declare(I32, operand(value))
  }

  vector(value: Value): Value {
    return this.declare(V128, value)
  }

  /** Of a variable or a parameter. */
  set([, ...index]: Value, value: Value): void {
    this.code.push(...value, 0x21, ...index)
  }

  store(address: Value, offset: number, vector: Value): void {
    this.code.push(...address, ...vector, ...simd(0x0b), ...memory(offset))
  }

  storeLane(address: Value, offset: number, vector: Value, lane: number): void {
    this.code.push(...address, ...vector, ...simd(0x5a), ...memory(offset), lane)
  }

  /** Counts from 0 in steps while below `end`, and runs at least once. */
  loop(end: Value | number, step: number, each: (counter: Value) => void): void {
    const counter = this.word(0)
    this.code.push(0x03, 0x40)
    each(counter)
    this.set(counter, i32.add(counter, step))
    // i32.lt_u, br_if 0, end.
    this.code.push(...counter, ...operand(end), 0x49, 0x0d, 0, 0x0b)
  }

  private declare(type: number, value: Value): Value {
    const variable = [0x20, ...leb(this.parameters + this.locals.push(type) - 1)]
    this.set(variable, value)
    return variable
  }
}

type Definition = (body: Body, ...parameters: Value[]) => void

interface Exports {
  run: (...words: number[]) => void
  memory: WebAssembly.Memory
}

/** It is compiled on first use. Its parameters are words, as many as `define` takes after the body. */
export class Kernel {
  private compiled?: Exports

  constructor(private readonly define: Definition) {}

  /** The first `length` words of its memory. They hold whatever the last call left, and last until the next. */
  memory(length: number): Int32Array {
    const { memory } = (this.compiled ??= compile(this.define))
    const missing = 4 * length - memory.buffer.byteLength
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES))
    return new Int32Array(memory.buffer, 0, length)
  }

  run(...words: number[]): void {
    ;(this.compiled ??= compile(this.define)).run(...words)
  }
}

/** Whether this platform runs kernels. A browser can have WebAssembly turned off. */
export function hasKernels(): boolean {
  try {
    compile((body) => body.vector(v128.splat(0)))
    return true
  } catch {
    return false
  }
}

function compile(define: Definition): Exports {
  const types = new Array<number>(define.length - 1).fill(I32)
  const body = new Body(types.length)
  define(body, ...types.map((_, index) => [0x20, index]))
  const name = (text: string): number[] => sized([...Buffer.from(text)])
  const locals = [...leb(body.locals.length), ...body.locals.flatMap((type) => [1, type])]
  const sections: [id: number, content: number[]][] = [
    // One type; one function of it; one memory; both exported; the function's code.
    [1, [1, 0x60, ...sized(types), 0]],
    [3, [1, 0]],
    [5, [1, 0, 0]],
    [7, [2, ...name('run'), 0, 0, ...name('memory'), 2, 0]],
    [10, [1].concat(sized(locals.concat(body.code, 0x0b)))],
  ]
  const bytes = sections.reduce(
    (all, [id, content]) => all.concat(id, sized(content)),
    [...Buffer.from('\0asm'), 1, 0, 0, 0],
  )
  return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(bytes)))
    .exports as unknown as Exports
}
