// Describes built firmware, whether it was compiled here or shipped with the package.

export interface Firmware {
  /** An ELF file or a program, with wasm3's licence beside it. */
  path: string;
  flashBytes?: number;
  staticRamBytes?: number;
}
