// Assembles each demo in asm/ to roms/NAME.hex, which the tests compare with the assembler's output.
import { listDemos } from '../src/files/demos.js';
import { packagePath } from '../src/files/disk.js';
import { loadFirmware } from '../src/files/load-firmware.js';
import { writeFiles } from '../src/files/output-file.js';
import { writeHex } from '../src/image/intel-hex.js';

const demos = listDemos();
writeFiles(demos.map(({ name, path }) => [packagePath('roms', `${name}.hex`), writeHex(loadFirmware(path))]));
console.log(`assembled ${demos.map(({ name }) => name).join(', ')}`);
