/**
 * Packages that are not installed, though code that is bundled would import them on demand. digest-fetch wants the
 * first only to make requests itself, and https-proxy-agent the second only for a kind of login that Tacit leaves off.
 */
export const NEVER_LOADED = ['node-fetch', 'kerberos']
