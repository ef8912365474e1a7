// The tone that tells a wearer to open their eyes.

const [HZ, SECONDS, LOUDNESS] = [660, 0.6, 0.3];

let audio: AudioContext | undefined;

/** A browser lets a page sound only once somebody has clicked or typed in it. */
export function soundTone(): void {
  if (!navigator.userActivation.hasBeenActive) return;
  audio ??= new AudioContext();
  const [tone, { currentTime: now }] = [new OscillatorNode(audio, { frequency: HZ }), audio];
  const fading = new GainNode(audio);
  fading.gain.setValueAtTime(LOUDNESS, now).exponentialRampToValueAtTime(0.001, now + SECONDS);
  tone.connect(fading).connect(audio.destination);
  tone.start();
  tone.stop(now + SECONDS);
}
