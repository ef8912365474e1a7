import { z } from 'zod';

export const qemuDescription = z.strictObject({
  kind: z.literal('qemu'),
  command: z.string(),
  packages: z.array(z.string()),
  machine: z.string(),
  mainMemoryBytes: z.int().positive(),
});

export function qemuCommandLine(
  emulator: z.infer<typeof qemuDescription>,
  firmware: string,
  flashFile?: string,
): string[] {
  const args = ['-machine', emulator.machine, '-kernel', firmware, '-icount', 'shift=0'];
  args.push('-nodefaults', '-display', 'none');
  // A multiplexer buffers input, which a UART of one byte does not. No byte can be its escape.
  args.push('-echr', '256');
  for (const wire of ['host', 'source']) {
    args.push('-chardev', `pty,id=${wire},mux=on`, '-serial', `chardev:${wire}`);
  }
  if (flashFile) {
    const path = flashFile.replaceAll(',', ',,');
    const size = emulator.mainMemoryBytes;
    args.push('-object', `memory-backend-file,id=slots,share=on,size=${size},mem-path=${path}`);
    args.push('-machine', 'memory-backend=slots');
  }
  return [emulator.command, ...args];
}
