/**
 * Additive shares modulo 2^32 of a party's tables, one for each holder. All but one are a seed. Any fewer
 * than all are pseudorandom, and all together give the party's own tables.
 */
import { sha256 } from '#platform/crypto'
import { freshBytes, SEED_BYTES, Prg } from '../mpc/random.ts'
import { addInto, type Words } from '../mpc/words.ts'

export function split(tables: Words[], holders: number): { seeds: Uint8Array[]; rests: Words[] } {
  const seeds = Array.from({ length: holders - 1 }, () => freshBytes(SEED_BYTES))
  const rests = tables.map((table, index) => {
    const rest = table.slice()
    for (const seed of seeds) addInto(rest, expand(seed, index, rest.length), -1)
    return rest
  })
  return { seeds, rests }
}

/** A seed's share of one table. Each has a stream of its own, so a holder expands only those that it needs. */
export function expand(seed: Uint8Array, index: number, length: number): Words {
  const key = sha256(seed, `tacit share ${index}`)
  return new Prg(key.subarray(0, SEED_BYTES)).words(length)
}
