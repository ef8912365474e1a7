/** The version of the kernel interface that generated modules need. */
export const KERNEL_VERSION = 1;
