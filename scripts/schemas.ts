/** Writes the JSON Schemas of the two file formats into schemas/. */
import { writeFileSync } from 'node:fs'
import { jsonSchemas } from '../shared/plan/json-schemas.ts'

for (const [name, text] of Object.entries(jsonSchemas())) writeFileSync(`schemas/${name}`, text)
