// Tones for someone whose eyes are on the balance.

const TUNES = { saved: [[1320, 0.05]], look: [[660, 0.08], [880, 0.08]], flag: [[330, 0.2], [247, 0.35]] };
let audio;

export function sound(name) {
  // Before the first key or click, a browser would hold the tone back and play it later.
  if (navigator.userActivation?.hasBeenActive === false) return;
  audio ??= new AudioContext();
  audio.resume();
  let start = audio.currentTime;
  for (const [frequency, seconds] of TUNES[name]) {
    const tone = new OscillatorNode(audio, { frequency, type: name === "flag" ? "square" : "sine" });
    tone.connect(new GainNode(audio, { gain: 0.12 })).connect(audio.destination);
    tone.start(start);
    tone.stop((start += seconds));
  }
}
