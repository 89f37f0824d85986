/** The guest's page as static files. The build puts them into the program, so that a relay is one file to install. */
import { brotliDecompressSync, gzipSync } from 'node:zlib'
import { memoize } from '../../../shared/memoize.ts'

export interface PageFile {
  /** Below the page's folder, as in index.html or assets/window-1a2b3c4d.js. */
  path: string
  /** Compressed with Brotli, in base64. */
  packed: string
}

export interface BuiltPage {
  /** Its content security policy. */
  policy: string
  files: PageFile[]
}

/** Set by scripts/build.ts. */
declare const BUILT_PAGE: BuiltPage | undefined

/** Undefined where the program runs from its source. */
export const builtPage = (): BuiltPage | undefined =>
  typeof BUILT_PAGE === 'undefined' ? undefined : BUILT_PAGE

export const INDEX = 'index.html'

export const brotliOf = memoize(({ packed }: PageFile): Buffer => Buffer.from(packed, 'base64'))
export const uncompressed = memoize((file: PageFile): Buffer => brotliDecompressSync(brotliOf(file)))
export const gzipOf = memoize((file: PageFile): Buffer => gzipSync(uncompressed(file)))
