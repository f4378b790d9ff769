import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const folder = process.env.LCD51_SHARED;

/** Tests of other people's files skip unless LCD51_SHARED names the folder that holds them. */
export const noShared = !folder;

export const sharedPath = (path) => resolve(folder, path);

export const sharedText = (path) => readFileSync(sharedPath(path), 'utf8');

/** What an independent model says of a vendor's demo: its image, wiring, CGRAM and screens. */
export const expectedOf = (demo) => JSON.parse(sharedText('vendor/expected.json'))[demo];
