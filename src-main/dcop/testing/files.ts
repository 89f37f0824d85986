/** Small XCSP files for tests. */

/** Three vans share two docks. The optimum is 3: north = 1, south = 2, west = 5. */
export const DOCKS = `<?xml version="1.0" encoding="UTF-8"?>
<instance>
  <presentation name="docks" maximize="false" format="XCSP 2.1_FRODO"/>
  <agents>
    <agent name="Zoë"/>
    <agent name="depot"/>
    <agent name="guard"/>
  </agents>
  <domains>
    <domain name="hours">1..2 5</domain>
  </domains>
  <variables>
    <variable name="north" domain="hours" agent="Zoë"/>
    <variable name="south" domain="hours" agent="depot"/>
    <variable name="west" domain="hours" agent="depot"/>
  </variables>
  <relations>
    <relation name="apart" arity="2" semantics="conflicts">1 1|2 2|5 5|9 9</relation>
    <relation name="early" arity="1" semantics="soft" defaultCost="4">1: 1</relation>
    <relation name="after" arity="2" semantics="soft" defaultCost="infinity">2: 5 2 | 2 1 | 7: 5 1</relation>
  </relations>
  <constraints>
    <constraint name="a" arity="2" scope="north south" reference="apart" agent="Zoë"/>
    <constraint name="b" arity="2" scope="north west" reference="apart" agent="guard"/>
    <constraint name="c" arity="1" scope="north" reference="early"/>
    <constraint name="d" arity="2" scope="west south" reference="after"/>
  </constraints>
</instance>
`

export interface Table {
  /** Variables, in any order. */
  scope: number[]
  agent?: string
  /** By the scope's values, the last changing fastest. */
  costs: (number | string)[]
}

/** Variable i is named vi, belongs to owners[i], and has the values 0 to size - 1. */
export function xcspOf(owners: string[], size: number, tables: Table[], maximize = false) {
  const tuple = (cell: number, arity: number) =>
    arity === 1 ? cell : `${Math.floor(cell / size)} ${cell % size}`
  const relations = tables.map(
    ({ scope, costs }, at) =>
      `<relation name="r${at}" semantics="soft">${costs.map((cost, cell) => `${cost}:${tuple(cell, scope.length)}`).join('|')}</relation>`,
  )
  const constraints = tables.map(
    ({ scope, agent }, at) =>
      `<constraint name="c${at}" scope="${scope.map((each) => `v${each}`).join(' ')}" reference="r${at}" ${agent ? `agent="${agent}"` : ''}/>`,
  )
  return `<instance><presentation maximize="${maximize}"/>
    <domains><domain name="d">0..${size - 1}</domain></domains>
    <variables>${owners.map((owner, at) => `<variable name="v${at}" domain="d" agent="${owner}"/>`).join('')}</variables>
    <relations>${relations.join('\n')}</relations>
    <constraints>${constraints.join('\n')}</constraints></instance>`
}
