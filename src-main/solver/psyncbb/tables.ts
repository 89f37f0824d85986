import { NEVER } from '../../../shared/answers/problem.ts'

/** Cell by cell. What either rules out stays ruled out. */
export function addTables(table: Uint32Array, more: Uint32Array | undefined): Uint32Array {
  return more ? table.map((cost, at) => Math.min(NEVER, cost + more[at])) : table
}
