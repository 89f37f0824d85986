import { version } from '../package.json'

export const VERSION: string = version

/** Ends a sentence that tells anyone to update, so that they can see whether they have. */
export const THIS_VERSION = `This is Tacit ${VERSION}.`
