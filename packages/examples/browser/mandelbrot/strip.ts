/** Some rows of the picture. */
export interface Strip {
  /** The point at the top left pixel. */
  readonly re: number;
  readonly im: number;
  /** The distance from one pixel to the next. */
  readonly step: number;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly palette: readonly number[];
}

/** The strip's pixels, as red, green, blue and alpha bytes. */
export function render({ re, im, step, width, height, depth, palette }: Strip): Uint8Array {
  const pixels = new Uint8Array(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const count = escapeTime(re + (pixel % width) * step, im - Math.floor(pixel / width) * step, depth);
    pixels[pixel * 4 + 3] = 255;
    if (count === undefined) continue;
    const place = Math.max(0, Math.log(Math.max(count, 1)) - 1) ** 1.5 * 0.7;
    const [from = 0, to = 0] = [0, 1].map((ahead) => palette[(Math.floor(place) + ahead) % palette.length]);
    for (let part = 0, shift = 16; part < 3; part++, shift -= 8) {
      const [a, b] = [(from >> shift) & 255, (to >> shift) & 255];
      pixels[pixel * 4 + part] = a + (b - a) * (place % 1);
    }
  }
  return pixels;
}

/** How many iterations the point takes to escape, with a fraction that hides the bands. */
function escapeTime(re: number, im: number, depth: number): number | undefined {
  for (let count = 0, x = 0, y = 0; count < depth; count++) {
    const size = x * x + y * y;
    if (size > 256) return count + 2 - Math.log2(Math.log2(size));
    const nextX = x * x - y * y + re;
    y = 2 * x * y + im;
    x = nextX;
  }
  return undefined;
}
