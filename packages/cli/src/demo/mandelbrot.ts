export interface Size {
  readonly width: number;
  readonly height: number;
}

const SHADES = " .:-=+*#%@";
const MAX_ITERATIONS = 1000;
/** Each character is the mean of this many points each way. */
const SAMPLES = 6;

/** One row of the picture, as text. */
export function computeRow(row: number, { width, height }: Size): string {
  let text = "";
  for (let column = 0; column < width; column++) {
    let total = 0;
    for (let sample = 0; sample < SAMPLES ** 2; sample++) {
      const x = (column + ((sample % SAMPLES) + 0.5) / SAMPLES) / width;
      const y = (row + (Math.floor(sample / SAMPLES) + 0.5) / SAMPLES) / height;
      total += darkness(-2.2 + 3 * x, -1.15 + 2.3 * y);
    }
    text += SHADES[Math.round((total / SAMPLES ** 2) * (SHADES.length - 1))];
  }
  return text.trimEnd();
}

/** 1 inside the set, falling to 0 for points that escape at once. */
function darkness(re: number, im: number): number {
  let [x, y] = [0, 0];
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    if (x * x + y * y > 4) return Math.min(0.7, Math.max(0, iteration - 4) / 30);
    const next = x * x - y * y + re;
    y = 2 * x * y + im;
    x = next;
  }
  return 1;
}
