/** A page with no script that shows several apps in a row. */
import { escapeHtml } from '../../../shared/words/text.ts'
import type { Letter } from '../../network/mail.ts'
import type { Site } from './loopback.ts'
import { MAILBOX_STYLE, mailboxHtml } from './mailbox.ts'
import { TYPES } from '../../../shared/media-types.ts'

export interface Frame {
  name: string
  url: string
}

const STYLE = `
:root { color-scheme: light dark; --ground: #e7e2d6; --ink: #1d2622; --accent: #1e5a4b; }
@media (prefers-color-scheme: dark) { :root { --ground: #0a0d0c; --ink: #e9ece9; --accent: #8fd0bb; } }
body { display: grid; grid-template: auto 1fr / 100%; height: 100vh; margin: 0;
  background: var(--ground); color: var(--ink); font: 14px/1.4 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; gap: 0 16px; align-items: baseline; padding: 12px 16px 0; }
h1, h2, p { margin: 0; font-size: inherit; }
h1 { font-size: 18px; }
a { color: var(--accent); }
main { display: flex; gap: 12px; padding: 12px; overflow-x: auto; }
section { display: grid; flex: 1; min-width: calc(560px * var(--scale)); grid-template: auto 1fr / 100%; gap: 6px; }
.name { display: flex; justify-content: space-between; padding: 0 4px; }
.app { position: relative; overflow: clip; border-radius: 10px; box-shadow: 0 0 0 1px #8884; }
iframe { position: absolute; width: calc(100% / var(--scale)); height: calc(100% / var(--scale)); border: 0;
  transform: scale(var(--scale)); transform-origin: 0 0; }
/* The app needs 560 pixels. A narrower screen gets smaller apps, and only then a scroll bar. */
:root { --scale: 1; }
@media (max-width: 1727px) { :root { --scale: 0.82; } }
@media (max-width: 1427px) { :root { --scale: 0.72; } }
`

const section = ({ name, url }: Frame): string => `
<section>
  <div class="name"><h2>${escapeHtml(name)}</h2><a href="${url}" target="_blank">Open in a tab</a></div>
  <div class="app"><iframe title="${escapeHtml(name)}" src="${url}" allow="clipboard-write"></iframe></div>
</section>`

const MAIL: Frame = { name: 'The mail that would be sent', url: 'mail' }
const IN_APPS =
  'Each app below has a calendar of its own. In each, and in any order, open the plan, mark some times and press Send.'
const IN_PAGE = 'The last guest has only the link in their mail. Open it, and answer there.'

const html = (frames: Frame[], hasMail: boolean): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tacit demo</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<header>
  <h1>Tacit demo</h1>
  <p>${IN_APPS} ${hasMail ? IN_PAGE : ''}</p>
</header>
<main>${[...frames, ...(hasMail ? [MAIL] : [])].map(section).join('')}
</main>`

/** `frames` and `letters` are read at each request. */
export function sideBySide(frames: Frame[], letters?: Letter[]): Site {
  return {
    async page(path) {
      if (path === '') return { type: TYPES['.html'], body: html(frames, letters !== undefined) }
      if (path === MAIL.url && letters) return { type: TYPES['.html'], body: mailboxHtml(letters) }
      return path === 'style.css' ? { type: TYPES['.css'], body: STYLE + MAILBOX_STYLE } : undefined
    },
    allowed: () => ({
      'frame-src': ["'self'", ...frames.map(({ url }) => new URL(url).origin)].join(' '),
      'frame-ancestors': "'self'",
    }),
  }
}
