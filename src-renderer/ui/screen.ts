/** What kind of screen the interface is on. */
import { MediaQuery } from 'svelte/reactivity'

/** A phone, either way up. It is in ems, so that large text counts as a small screen. */
export const smallScreen = new MediaQuery('(max-width: 37.5em), (max-height: 30em)')

export const touchScreen = new MediaQuery('(pointer: coarse)')
