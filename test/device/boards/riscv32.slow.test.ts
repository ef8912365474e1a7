import { expect, test } from 'vitest';
import { findBoard } from '../../../host/device/boards/board.ts';
import { buildFirmware } from '../../../host/device/firmware/build.ts';
import { run } from '../../../host/support/run-program.ts';

test('neither the firmware nor its libraries go beyond RV32IMC and Zicsr', async () => {
  const { path } = await buildFirmware(findBoard('riscv32'));
  // The linker joins the extensions of all that it links, as in rv32i2p1_m2p0_c2p0.
  const [, tag] = /Tag_RISCV_arch: "(\w+)"/.exec(
    await run('riscv64-unknown-elf-readelf', ['-A', path]),
  );
  // Zmmul is a part of M.
  const extensions = tag
    .replace(/\d+p\d+/g, '')
    .split('_')
    .filter((name) => !/^(zicsr|zmmul)$/.test(name));
  expect(extensions).toEqual(['rv32i', 'm', 'c']);
});
