import { COUNT, type Kind, kind } from "../channels/arguments.js";

/** An image as plain data. Its pixels are read each time it is drawn, so changing them and repainting animates it. */
export interface PixelImage {
  readonly width: number;
  readonly height: number;
  /** Row by row: four bytes a pixel (red, green, blue, alpha), or one 32-bit `0xAARRGGBB` number as in Java. */
  readonly pixels: Uint8Array | Uint8ClampedArray | Int32Array | Uint32Array;
}

export const PIXEL_IMAGE: Kind<PixelImage> = kind("{ width, height, pixels } with four bytes a pixel", (value) => {
  const { width, height, pixels } = Object(value) as PixelImage;
  const known = [Uint8Array, Uint8ClampedArray, Int32Array, Uint32Array].some((type) => pixels instanceof type);
  return known && COUNT.test(width) && COUNT.test(height) && pixels.byteLength === width * height * 4;
});

const DRAWABLE = /^\[object (HTML(Image|Canvas|Video)Element|SVGImageElement|ImageBitmap|OffscreenCanvas|VideoFrame)]$/;

export const IMAGE: Kind<PixelImage | CanvasImageSource> = kind(
  `an image, or ${PIXEL_IMAGE.description}`,
  (value) => PIXEL_IMAGE.test(value) || DRAWABLE.test(Object.prototype.toString.call(value)),
);

export function blankContext(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  return context as OffscreenCanvasRenderingContext2D;
}

/** `undefined` for an image with no pixels. */
export function drawable(image: PixelImage | CanvasImageSource): CanvasImageSource | undefined {
  if (!("pixels" in image)) return image;
  const { width, height, pixels } = image;
  if (pixels.length === 0) return undefined;
  const rgba = new ImageData(width, height);
  if (pixels.BYTES_PER_ELEMENT === 1) rgba.data.set(pixels);
  else {
    const view = new DataView(rgba.data.buffer);
    pixels.forEach((argb, index) => view.setInt32(index * 4, (argb << 8) | (argb >>> 24)));
  }
  const context = blankContext(width, height);
  context.putImageData(rgba, 0, 0);
  return context.canvas;
}
