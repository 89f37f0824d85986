/** For the demo: a page with no script that shows the mail which would be sent, and looks for more by itself. */
import { escapeHtml } from '../../../shared/words/text.ts'
import type { Letter } from '../../network/mail.ts'

export const MAILBOX_STYLE = `
body.mailbox { display: block; height: auto; padding: 12px; font-size: 16px; }
article { margin-bottom: 12px; padding: 14px; border-radius: 10px; background: Canvas; color: CanvasText; overflow-wrap: anywhere; }
article p { margin-top: 8px; }
`

/** The letter's own HTML is the organiser's app's, in which all text is escaped. */
const article = ({ to, subject, html, calendar }: Letter): string => `
<article>
  <h2>${escapeHtml(subject)}</h2>
  <small>To ${escapeHtml(to)}${calendar ? ` · with a calendar ${calendar.method === 'CANCEL' ? 'cancellation' : 'invitation'}` : ''}</small>
  ${html.slice(html.indexOf('<p>'), html.lastIndexOf('</body>'))}
</article>`

export const mailboxHtml = (letters: Letter[]): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="refresh" content="3">
<title>Mail</title>
<base target="_blank">
<link rel="stylesheet" href="style.css">
<body class="mailbox">${letters.toReversed().map(article).join('')}`
