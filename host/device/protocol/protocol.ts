// The numbers of docs/internals/protocol.md, as in firmware/protocol.h.

export const PROTOCOL_VERSION = 1;

/** The most that one packet from a sample source may carry. */
export const SOURCE_PAYLOAD_BYTES = 768;

export const FrameType = {
  hello: 0x01,
  status: 0x02,
  read: 0x03,
  checksum: 0x04,
  begin: 0x05,
  write: 0x06,
  commit: 0x07,
  start: 0x08,
  samples: 0x09,
  release: 0x0a,
  live: 0x0b,
  beginProfile: 0x0c,
  records: 0x0d,
  digest: 0x0e,
  raw: 0x10,
  text: 0x11,
  frontEnd: 0x12,
  meter: 0x18,
  meterRead: 0x19,
  kernelName: 0x1a,
  sourceDeclare: 0x20,
  sourceFrames: 0x21,
  eventBusy: 0x40,
  eventDamaged: 0x41,
  eventPrediction: 0x42,
  eventRecord: 0x43,
  eventRaw: 0x44,
  eventFallback: 0x48,
  /** Added to the type of the request. */
  reply: 0x80,
} as const;

export const Area = {
  image: 0,
  upload: 1,
  output: 2,
  declaration: 3,
  profile: 4,
  spareSlot: 5,
  key: 6,
} as const;

export const Status = {
  ok: 0,
  otherProtocol: 1,
  unknownRequest: 2,
  badRequest: 3,
  noModel: 4,
  noUpload: 5,
  noStream: 6,
  noSource: 7,
  flashFailed: 8,
  imageTooLarge: 16,
  imageDamaged: 17,
  newerFormat: 18,
  otherBoard: 19,
  newerKernels: 20,
  outOfMemory: 21,
  badModule: 22,
  profileTooLarge: 23,
  wrongAnswer: 24,
  failedInTest: 25,
  notSigned: 26,
  badSignature: 27,
  trapped: 32,
  kernelRefused: 33,
  hung: 34,
  keptRestarting: 35,
  sourceChannel: 48,
  sourceRate: 49,
  sourceScale: 50,
  frontEndSilent: 51,
  frontEndWrongPart: 52,
  frontEndUnset: 53,
} as const;
