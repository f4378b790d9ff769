// Assembles each demo in asm/ to roms/NAME.hex, which the tests compare with the assembler's output.
import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import { packagePath } from '../src/files/disk.js';
import { loadFirmware } from '../src/files/load-firmware.js';
import { writeFiles } from '../src/files/output-file.js';
import { writeHex } from '../src/image/intel-hex.js';

const sources = readdirSync(packagePath('asm')).filter((file) => /\.(asm|bas)$/.test(file));
for (const file of sources) {
  writeFiles([[packagePath('roms', `${parse(file).name}.hex`), writeHex(loadFirmware(packagePath('asm', file)))]]);
}
console.log(`assembled ${sources.join(', ')}`);
