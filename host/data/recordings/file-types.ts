/** Matched against the first bytes, read as Latin-1. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xffBIOSEMI/, 'a BDF file'],
  [/^MATLAB \d/, 'a MATLAB or EEGLAB file'],
  [/^XDF:/, 'an XDF file'],
  [/^(?:\xef\xbb\xbf)?Brain ?Vision .*Marker/, 'a BrainVision marker file'],
  [/^(?:\xef\xbb\xbf)?Brain ?Vision /, 'a BrainVision file'],
  [/^GDF \d/, 'a GDF file'],
  [/^\x89HDF/, 'an HDF5 file'],
  [/^\x93NUMPY/, 'a NumPy file'],
  [/^PK\p{Cc}{2}/u, 'a spreadsheet or a ZIP archive'],
  [/^\xd0\xcf\p{Cc}\xe0/u, 'a spreadsheet or another Office file'],
  [/^\p{Cc}\x8b/u, 'a gzip archive'],
  [/^version \S+git-lfs/, 'a Git LFS pointer ("git lfs pull" fetches its data)'],
  [/^\s*<(?:!doctype|html|\?xml)/i, 'a web page or XML'],
  [/^\s*(?:\{\s*"|\[\s*[[{])/, 'a JSON file'],
];

/** What a file is, as in "a BDF file", if it is of a known kind that is no table. */
export function identifyFileType(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 64);
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}
