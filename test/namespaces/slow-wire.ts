/** `slow-wire PORT TARGET MS` passes TCP on to another port of its host, with every byte late by MS each way. */
import { connect, createServer, type Socket } from 'node:net'

const [port, target, delayMs] = process.argv.slice(2).map(Number)

function carry(from: Socket, to: Socket) {
  from.on('data', (chunk) => setTimeout(() => to.write(chunk), delayMs))
  from.on('close', () => setTimeout(() => to.end(), delayMs))
  from.on('error', () => undefined)
}

createServer({ noDelay: true }, (near) => {
  const far = connect({ port: target, host: '127.0.0.1', noDelay: true })
  carry(near, far)
  carry(far, near)
}).listen(port, () => console.log('listening'))
