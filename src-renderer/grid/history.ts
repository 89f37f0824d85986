/** Undo and redo, over values that are never changed in place. */
export interface History<T> {
  past: T[]
  future: T[]
}

const DEPTH = 200

export function recorded<T>({ past }: History<T>, replaced: T): History<T> {
  return { past: [...past.slice(1 - DEPTH), replaced], future: [] }
}

/** The value to go to and the history from there, or nothing at the end of it. */
export function stepped<T>(
  history: History<T>,
  way: 'undo' | 'redo',
  present: T,
): [T, History<T>] | undefined {
  const [from, onto] = way === 'undo' ? (['past', 'future'] as const) : (['future', 'past'] as const)
  const value = history[from].at(-1)
  if (value === undefined) return undefined
  return [value, { ...history, [from]: history[from].slice(0, -1), [onto]: [...history[onto], present] }]
}
