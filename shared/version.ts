/** As in package.json, which not every loader of this file can import. A test holds the two together. */
export const VERSION = '4.0.0-dev'

/** Ends a sentence that tells anyone to update, so that they can see whether they have. */
export const THIS_VERSION = `This is Tacit ${VERSION}.`
