export { format1Schema } from './format.ts'
export { migrated } from './migration.ts'
