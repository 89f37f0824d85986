/** The guest's page. Its engine is the worker that boot.js has started. */
import '../../shared/no-eval.ts'
import '@fontsource-variable/figtree/wght.css'
import '../styles/tokens.css'
import '../styles/base.css'
import '../styles/controls.css'
import '../styles/shades.css'
import './page.css'
import { mount } from 'svelte'
import { PageHost } from './host.svelte.ts'
import GuestPage from './GuestPage.svelte'

const { tacitWorker } = window as unknown as { tacitWorker: MessagePort }
const host = new PageHost(tacitWorker, location.hash.slice(1))
await host.answered
document.getElementById('before')?.remove()
mount(GuestPage, { target: document.body, props: { host } })
