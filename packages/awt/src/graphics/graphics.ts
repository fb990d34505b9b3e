import type { Alignment } from "../controls/label.js";
import { blankContext, drawable, type PixelImage } from "./image.js";

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;
type Box = [x: number, y: number, width: number, height: number];

interface State {
  color: string;
  font: string;
  align: Alignment;
  lineWidth: number;
  x: number;
  y: number;
  /** Without the translation, so that it stays put when that changes. */
  clip: Box | undefined;
  xorColor: string | undefined;
}

/**
 * Draws on a canvas in the manner of `java.awt.Graphics`. Lengths are CSS pixels, whatever the screen's density.
 * Angles are degrees, anticlockwise from three o'clock. Colours are CSS colours, and may use variables.
 */
export class Graphics {
  readonly #canvas: HTMLCanvasElement;
  readonly #context: CanvasRenderingContext2D;
  readonly #scale: number;
  readonly #colors = new Map<string, string>();
  #state: State;

  /** @internal */
  constructor(canvas: HTMLCanvasElement, scale: number) {
    this.#canvas = canvas;
    this.#context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#scale = scale;
    this.#state = this.#initialState();
  }

  /** Puts the colour, font, origin, clip and mode back as they began, and leaves the picture. */
  reset(): void {
    this.#state = this.#initialState();
  }

  setColor(color: string): void {
    this.#state.color = this.#resolve(color);
  }

  /** @param font A CSS `font` value, such as `"bold 16px serif"`. */
  setFont(font: string): void {
    this.#state.font = font;
  }

  setTextAlign(alignment: Alignment): void {
    this.#state.align = alignment;
  }

  setLineWidth(width: number): void {
    this.#state.lineWidth = width;
  }

  translate(x: number, y: number): void {
    this.#state.x += x;
    this.#state.y += y;
  }

  setClip(x: number, y: number, width: number, height: number): void {
    this.#state.clip = [x + this.#state.x, y + this.#state.y, Math.max(0, width), Math.max(0, height)];
  }

  /** Narrows the clip to the part within this rectangle. */
  clipRect(x: number, y: number, width: number, height: number): void {
    const { clip, x: dx, y: dy } = this.#state;
    if (clip === undefined) return this.setClip(x, y, width, height);
    const [oldX, oldY] = [clip[0] - dx, clip[1] - dy];
    const [left, top] = [Math.max(x, oldX), Math.max(y, oldY)];
    this.setClip(left, top, Math.min(x + width, oldX + clip[2]) - left, Math.min(y + height, oldY + clip[3]) - top);
  }

  setPaintMode(): void {
    this.#state.xorColor = undefined;
  }

  /** Drawing now swaps the current colour with this one, so drawing twice erases. Each shape reads back the canvas. */
  setXORMode(color: string): void {
    this.#state.xorColor = this.#resolve(color);
  }

  /** Fills the whole canvas, within the clip, with its background. */
  clear(): void {
    const { width, height } = this.#canvas;
    this.clearRect(-this.#state.x, -this.#state.y, width / this.#scale, height / this.#scale);
  }

  clearRect(x: number, y: number, width: number, height: number): void {
    this.#paint(this.#context, (context) => {
      context.fillStyle = getComputedStyle(this.#canvas).backgroundColor;
      context.clearRect(x, y, width, height);
      context.fillRect(x, y, width, height);
    });
  }

  copyArea(x: number, y: number, width: number, height: number, dx: number, dy: number): void {
    const from = [x + this.#state.x, y + this.#state.y, width, height].map((n) => n * this.#scale) as Box;
    this.#paint(this.#context, (context) => context.drawImage(this.#canvas, ...from, x + dx, y + dy, width, height));
  }

  drawLine(x1: number, y1: number, x2: number, y2: number): void {
    this.drawPolyline([x1, x2], [y1, y2]);
  }

  drawPolyline(xs: ArrayLike<number>, ys: ArrayLike<number>, count?: number): void {
    this.#stroke(polyline(xs, ys, count));
  }

  drawPolygon(xs: ArrayLike<number>, ys: ArrayLike<number>, count?: number): void {
    const path = polyline(xs, ys, count);
    path.closePath();
    this.#stroke(path);
  }

  fillPolygon(xs: ArrayLike<number>, ys: ArrayLike<number>, count?: number): void {
    this.#fill(polyline(xs, ys, count));
  }

  drawRect(x: number, y: number, width: number, height: number): void {
    this.drawRoundRect(x, y, width, height, 0, 0);
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    this.fillRoundRect(x, y, width, height, 0, 0);
  }

  drawRoundRect(x: number, y: number, width: number, height: number, arcWidth: number, arcHeight: number): void {
    this.#stroke(roundRect([x, y, width, height], arcWidth, arcHeight));
  }

  fillRoundRect(x: number, y: number, width: number, height: number, arcWidth: number, arcHeight: number): void {
    this.#fill(roundRect([x, y, width, height], arcWidth, arcHeight));
  }

  draw3DRect(x: number, y: number, width: number, height: number, raised: boolean): void {
    const { color } = this.#state;
    const shade = (lit: boolean): void => this.setColor(`color-mix(in srgb, ${color} 70%, ${lit ? "white" : "black"})`);
    shade(raised);
    this.drawPolyline([x, x, x + width], [y + height, y, y]);
    shade(!raised);
    this.drawPolyline([x, x + width, x + width], [y + height, y + height, y]);
    this.#state.color = color;
  }

  fill3DRect(x: number, y: number, width: number, height: number, raised: boolean): void {
    this.fillRect(x, y, width, height);
    this.draw3DRect(x, y, width - 1, height - 1, raised);
  }

  drawOval(x: number, y: number, width: number, height: number): void {
    this.drawArc(x, y, width, height, 0, 360);
  }

  fillOval(x: number, y: number, width: number, height: number): void {
    this.#fill(arc([x, y, width, height], 0, 360));
  }

  drawArc(x: number, y: number, width: number, height: number, startAngle: number, arcAngle: number): void {
    this.#stroke(arc([x, y, width, height], startAngle, arcAngle));
  }

  fillArc(x: number, y: number, width: number, height: number, startAngle: number, arcAngle: number): void {
    const path = arc([x, y, width, height], startAngle, arcAngle);
    path.lineTo(x + width / 2, y + height / 2);
    this.#fill(path);
  }

  /** `y` is the baseline. */
  drawString(text: string, x: number, y: number): void {
    this.#draw((context) => context.fillText(text, x, y));
  }

  /** Without a size, each pixel of the image covers one CSS pixel. */
  drawImage(image: PixelImage | CanvasImageSource, x: number, y: number, width?: number, height?: number): void {
    const source = drawable(image);
    if (source === undefined) return;
    if (width === undefined || height === undefined) this.#draw((context) => context.drawImage(source, x, y));
    else this.#draw((context) => context.drawImage(source, x, y, width, height));
  }

  /** Lends the browser's own context, set to the current colour, font, origin and clip. */
  withContext(draw: (context: CanvasRenderingContext2D) => void): void {
    this.#paint(this.#context, draw);
  }

  #initialState(): State {
    const { color, font } = getComputedStyle(this.#canvas);
    return { color, font, align: "left", lineWidth: 1, x: 0, y: 0, clip: undefined, xorColor: undefined };
  }

  /** A canvas knows nothing of variables or themes, so a property that it has no use for works those out. */
  #resolve(color: string): string {
    if (!/var\(|light-dark\(|currentcolor/i.test(color)) return color;
    if (!this.#colors.has(color)) {
      this.#canvas.style.columnRuleColor = color;
      this.#colors.set(color, getComputedStyle(this.#canvas).columnRuleColor);
    }
    return this.#colors.get(color) as string;
  }

  #fill(path: Path2D): void {
    this.#draw((context) => context.fill(path, "evenodd"));
  }

  /** A line of odd width is moved by half a pixel, so that it covers whole pixels and stays sharp. */
  #stroke(path: Path2D): void {
    const nudge = (this.#state.lineWidth % 2) / 2;
    this.#draw((context) => {
      context.translate(nudge, nudge);
      context.stroke(path);
    });
  }

  #draw(draw: (context: Context) => void): void {
    const { xorColor } = this.#state;
    if (xorColor === undefined) return this.#paint(this.#context, draw);
    const { width, height } = this.#canvas;
    const layer = blankContext(width, height);
    layer.fillStyle = xorColor;
    layer.fillRect(0, 0, 1, 1);
    const swap = layer.getImageData(0, 0, 1, 1).data;
    layer.clearRect(0, 0, 1, 1);
    this.#paint(layer, draw);
    const shape = layer.getImageData(0, 0, width, height).data;
    const picture = this.#context.getImageData(0, 0, width, height);
    const { data } = picture;
    for (let pixel = 0; pixel < data.length; pixel += 4) {
      if ((shape[pixel + 3] as number) < 128) continue;
      for (let at = pixel; at < pixel + 3; at++) {
        data[at] = (data[at] as number) ^ (shape[at] as number) ^ (swap[at - pixel] as number);
      }
    }
    this.#context.putImageData(picture, 0, 0);
  }

  #paint<Target extends Context>(context: Target, draw: (context: Target) => void): void {
    const { color, font, align, lineWidth, x, y, clip } = this.#state;
    context.save();
    try {
      context.scale(this.#scale, this.#scale);
      if (clip) context.clip(roundRect(clip, 0, 0));
      context.translate(x, y);
      Object.assign(context, { fillStyle: color, strokeStyle: color, font, textAlign: align, lineWidth });
      context.lineCap = "square";
      draw(context);
    } finally {
      context.restore();
    }
  }
}

function polyline(xs: ArrayLike<number>, ys: ArrayLike<number>, count = Infinity): Path2D {
  const path = new Path2D();
  for (let i = 0; i < Math.min(count, xs.length, ys.length); i++) path.lineTo(xs[i] as number, ys[i] as number);
  return path;
}

/** As in Java, a negative size draws nothing. */
function roundRect([x, y, width, height]: Box, arcWidth: number, arcHeight: number): Path2D {
  const path = new Path2D();
  const corner = { x: Math.abs(arcWidth) / 2, y: Math.abs(arcHeight) / 2 };
  if (width >= 0 && height >= 0) path.roundRect(x, y, width, height, [corner]);
  return path;
}

function arc([x, y, width, height]: Box, start: number, extent: number): Path2D {
  const path = new Path2D();
  const [from, to] = [(-start * Math.PI) / 180, (-(start + extent) * Math.PI) / 180];
  const [rx, ry] = [width / 2, height / 2];
  if (rx >= 0 && ry >= 0) path.ellipse(x + rx, y + ry, rx, ry, 0, from, to, extent > 0);
  return path;
}
