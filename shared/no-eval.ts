/** Imported before any schema is made: zod would try eval, which the content security policy forbids. */
import * as z from 'zod'

z.config({ jitless: true })
