// What the cursor measures on one trace, as it is shown.

const LONGEST_WAVE_S = 1;
const HIGHEST_HZ = 130;

function samplesBetween(stretch, row, from, to) {
  const found = [];
  for (const run of stretch.runs) {
    const count = run.digits.length / stretch.traces.length;
    const first = Math.max(Math.round((from - run.start_s) * stretch.rate_hz), 0);
    const last = Math.min(Math.round((to - run.start_s) * stretch.rate_hz), count - 1);
    for (let i = first; i <= last; i++) found.push(run.digits[row * count + i] * run.steps[row]);
  }
  return found;
}

// The peak of the spectrum from 1 Hz to as high as the samples show, under a Hann window.
function dominantHertz(samples, rate) {
  const mean = samples.reduce((sum, value) => sum + value) / samples.length;
  const tapered = samples.map((value, i) => (value - mean) * Math.sin((Math.PI * i) / samples.length) ** 2);
  let best = { hertz: 0, power: -1 };
  for (let hertz = 1; hertz <= Math.min(HIGHEST_HZ, rate / 2); hertz += 0.1) {
    let along = 0, across = 0;
    tapered.forEach((value, i) => {
      along += value * Math.cos((2 * Math.PI * hertz * i) / rate);
      across += value * Math.sin((2 * Math.PI * hertz * i) / rate);
    });
    const power = along ** 2 + across ** 2;
    if (power > best.power) best = { hertz, power };
  }
  return best.hertz;
}

function measure(stretch, row, from, to) {
  const samples = samplesBetween(stretch, row, from, to), seconds = to - from;
  // A stretch that was extended from another page is not all here.
  if (samples.length < 2 || from < stretch.start_s || to > stretch.end_s) return `${Math.round(1000 * seconds)} ms`;
  const size = samples.reduce((a, b) => Math.max(a, b)) - samples.reduce((a, b) => Math.min(a, b));
  if (!size) return `${stretch.traces[row].name}: flat, ${Math.round(1000 * seconds)} ms`;
  const frequency = seconds < LONGEST_WAVE_S
    ? `${(1 / seconds).toFixed(1)} Hz as one wave`
    : `mostly ${dominantHertz(samples.slice(0, 10 * stretch.rate_hz), stretch.rate_hz).toFixed(1)} Hz`;
  return `${stretch.traces[row].name}: ${Math.round(size)} µV, ${Math.round(1000 * seconds)} ms, ${frequency}`;
}
