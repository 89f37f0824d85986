/** Tells the story of a Lan on real sockets. Only for a host that a test has made. */
import { MulticastLan } from '../../src-main/network/discovery/lan.ts'
import { lanStory } from '../../src-main/network/discovery/testing/lan-story.ts'

void lanStory((listener) => new MulticastLan(listener)).then((told) => process.send!(told))
