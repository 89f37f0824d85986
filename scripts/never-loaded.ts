/**
 * Packages that are not installed, though code that is bundled would import them on demand. digest-fetch wants the
 * first only to make requests itself. Release 2, which tests build from history, wants the second only for CalDAV.
 */
export const NEVER_LOADED = ['node-fetch', 'tsdav']
