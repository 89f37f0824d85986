import '../shared/no-eval.ts'
import '@fontsource-variable/figtree/wght.css'
import '@fontsource-variable/newsreader/wght.css'
import './styles/tokens.css'
import './styles/base.css'
import './styles/controls.css'
import './styles/shades.css'
import { mount } from 'svelte'
import { messageOf } from '../shared/errors.ts'
import Frame from './app/Frame.svelte'
import StartFailure from './app/StartFailure.svelte'
import { App } from './app/state.svelte.ts'
import { connect } from './host/index.ts'

const target = document.body
try {
  mount(Frame, { target, props: { app: await App.start(await connect()) } })
} catch (error) {
  mount(StartFailure, { target, props: { message: messageOf(error) } })
}
