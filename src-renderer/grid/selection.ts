/** The cursor in a week, and the block between it and where a stroke began. */
export interface Position {
  row: number
  column: number
}

export function between({ row, column }: Position, a: Position, b: Position): boolean {
  return (row - a.row) * (row - b.row) <= 0 && (column - a.column) * (column - b.column) <= 0
}

export function clamped({ row, column }: Position, last: Position): Position {
  const within = (value: number, most: number): number => Math.max(0, Math.min(value, most))
  return { row: within(row, last.row), column: within(column, last.column) }
}

/** Where a key takes the cursor, or nothing if it is not a key that moves. */
export function moved({ row, column }: Position, key: string, last: Position): Position | undefined {
  const moves: Record<string, Position | undefined> = {
    ArrowUp: { row: row - 1, column },
    ArrowDown: { row: row + 1, column },
    ArrowLeft: { row, column: column - 1 },
    ArrowRight: { row, column: column + 1 },
    Home: { row: 0, column },
    End: { row: last.row, column },
  }
  return moves[key] && clamped(moves[key], last)
}
