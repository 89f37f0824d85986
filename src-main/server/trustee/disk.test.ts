import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import * as z from 'zod'
import { scratch } from '../../../test/tacit.ts'
import { TrusteeDisk } from './disk.ts'

const [ID, OTHER] = ['a'.repeat(32), 'b'.repeat(32)]
const IDENTITY = Buffer.alloc(68, 1)

function withPlan(folder = scratch()) {
  new TrusteeDisk(folder, IDENTITY, 1e6).storeOf(ID).write(`plan-${ID}`, { title: 'Merger talks' })
  return folder
}

test('a plan outlasts a restart and a move, and is not readable on the disk', () => {
  const folder = join(scratch(), 'moved')
  renameSync(withPlan(), folder)
  expect(new TrusteeDisk(folder, IDENTITY, 1e6).storeOf(ID).read(`plan-${ID}`, z.unknown())).toEqual({
    title: 'Merger talks',
  })
  expect(readFileSync(join(folder, ID, `plan-${ID}.json`), 'utf8')).not.toContain('Merger')
})

test('a backup that is put back is thrown away, since its counts may be too low', () => {
  const [folder, backup] = [withPlan(), scratch()]
  cpSync(folder, backup, { recursive: true, preserveTimestamps: true })
  rmSync(folder, { recursive: true })
  cpSync(backup, folder, { recursive: true, preserveTimestamps: true })
  const disk = new TrusteeDisk(folder, IDENTITY, 1e6)
  expect([disk.discarded, disk.ids()]).toEqual([1, []])
  expect(readdirSync(folder)).toContain('CACHEDIR.TAG')
})

test.each([
  ['counted on', (disk) => disk.storeOf(ID).write(`plan-${ID}`, 'higher counts')],
  ['erased a plan', (disk) => disk.erase(ID)],
])('so is one that is copied over the folder, after the trustee has %s', (_, goOn) => {
  const [folder, backup] = [withPlan(), scratch()]
  const running = new TrusteeDisk(folder, IDENTITY, 1e6)
  cpSync(folder, backup, { recursive: true })
  goOn(running)
  // As cp does, this keeps the files that are there and gives them their old contents.
  for (const entry of readdirSync(backup, { recursive: true, withFileTypes: true })) {
    const from = join(entry.parentPath, entry.name)
    const to = from.replace(backup, folder)
    if (entry.isDirectory()) mkdirSync(to, { recursive: true })
    else writeFileSync(to, readFileSync(from))
  }
  expect(new TrusteeDisk(folder, IDENTITY, 1e6).ids()).toEqual([])
})

test('one plan takes a tenth of the disk at most, and its counts are stored all the same', () => {
  const disk = new TrusteeDisk(scratch(), IDENTITY, 1e6)
  const store = disk.storeOf(ID)
  store.write(`board-${ID}-1`, 'x'.repeat(100_000))
  expect(() => store.write(`board-${ID}-2`, '')).toThrow('disk limit')
  store.write(`plan-${ID}`, 'counts')
  expect(disk.isFull()).toBe(false)
  disk.storeOf(OTHER).write(`board-${OTHER}-1`, 'x'.repeat(600_000))
  expect(disk.isFull()).toBe(true)
  disk.erase(OTHER)
  expect(disk.isFull()).toBe(false)
})
