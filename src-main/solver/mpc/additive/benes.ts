import type { Words } from '../words.ts'

/** Switch i exchanges the rows at lefts[i] and rights[i] if crossed[i] is 1. They act in order. */
export interface Switches {
  lefts: Words
  rights: Words
  crossed: Words
}

/**
 * A Beneš network of any size (Chang and Melhem, 1997), set so that row order[i] ends up at i.
 * Where the switches stand follows from the length alone; only `crossed` depends on the order.
 */
export function route(order: Words): Switches {
  const most = order.length * Math.ceil(Math.log2(order.length))
  const [lefts, rights, crossed] = [0, 1, 2].map(() => new Int32Array(most))
  let count = 0
  const addSwitch = (left: number, right: number, cross: number): void => {
    lefts[count] = left
    rights[count] = right
    crossed[count++] = cross
  }

  // At each wire of a network: which of its inputs must come out there. Its halves rewrite their own wires.
  const sources = order.slice()
  const targets = new Int32Array(order.length)

  /** The network on the `size` wires first, first + step, ... Its halves take every other wire. */
  const build = (first: number, step: number, size: number): void => {
    if (size < 2) return
    const wire = (index: number): number => first + index * step
    if (size === 2) return addSwitch(first, wire(1), sources[first])
    for (let output = 0; output < size; output++) targets[sources[wire(output)]] = output

    // Neighbouring inputs must take different halves, and so must neighbouring outputs. An odd last wire
    // has no neighbour and lies in the even half, so the chain through it is followed first.
    const halfOf: number[] = new Array<number>(size).fill(-1)
    for (let start = size - 1; start >= 0; start--)
      for (let output = start; output < size && halfOf[output] < 0;) {
        halfOf[output] = 0
        const neighbour = sources[wire(output)] ^ 1
        if (neighbour >= size) break
        halfOf[targets[neighbour]] = 1
        output = targets[neighbour] ^ 1
      }

    for (let input = 0; input + 1 < size; input += 2)
      addSwitch(wire(input), wire(input + 1), halfOf[targets[input]])
    for (let output = 0; output < size; output += 2) {
      const paired = output + 1 < size
      const even = sources[wire(output + halfOf[output])]
      if (paired) sources[wire(output + 1)] = sources[wire(output + 1 - halfOf[output])] >> 1
      sources[wire(output)] = even >> 1
    }
    build(first, 2 * step, (size + 1) >> 1)
    build(first + step, 2 * step, size >> 1)
    for (let output = 0; output + 1 < size; output += 2)
      addSwitch(wire(output), wire(output + 1), halfOf[output])
  }

  build(0, 1, order.length)
  return {
    lefts: lefts.subarray(0, count),
    rights: rights.subarray(0, count),
    crossed: crossed.subarray(0, count),
  }
}
