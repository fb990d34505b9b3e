import type { Dimension } from "../events/events.js";
import type { ActiveCanvas } from "./canvas.js";
import type { Commands, Paintable } from "./display-list.js";
import type { PixelImage } from "./image.js";

/** A request to an `ActiveCanvas`. Each gets one reply. */
export type GraphicsProtocol =
  | { readonly request: "getDimension" | "getBackground" | "getComponent" | "requestFocus" }
  | { readonly request: "setBackground"; readonly color: string }
  | { readonly request: "setPaintable"; readonly paintable: Paintable }
  | { readonly request: "makeImage"; readonly image: PixelImage }
  | { readonly request: "general"; readonly call: (canvas: ActiveCanvas) => unknown }
  | { readonly request: "set" | "extend"; readonly commands: Commands }
  | { readonly request: "change"; readonly commands: Commands; readonly index: number };

/** The reply to `GET_DIMENSION`. */
export interface CanvasDimension extends Dimension {
  /** Screen pixels to a CSS pixel. An image needs this many to look sharp. */
  readonly pixelRatio: number;
}

/** Makes requests. All can cross a network but `GET_COMPONENT`, `SetPaintable` and `General`. It needs no page. */
export const GraphicsProtocol = {
  /** The reply is a `CanvasDimension`. */
  GET_DIMENSION: { request: "getDimension" } as GraphicsProtocol,
  /** The reply is a CSS colour. */
  GET_BACKGROUND: { request: "getBackground" } as GraphicsProtocol,
  /** The reply is the canvas. */
  GET_COMPONENT: { request: "getComponent" } as GraphicsProtocol,
  /** The reply is `true`. */
  REQUEST_FOCUS: { request: "requestFocus" } as GraphicsProtocol,
  /** The reply is `true`. */
  SetBackground: (color: string): GraphicsProtocol => ({ request: "setBackground", color }),
  /** The reply is `true`. */
  SetPaintable: (paintable: Paintable): GraphicsProtocol => ({ request: "setPaintable", paintable }),
  /** The reply is a `PixelImage` over the same pixels. */
  MakeMISImage: (width: number, height: number, pixels: PixelImage["pixels"]): GraphicsProtocol => ({
    request: "makeImage",
    image: { width, height, pixels },
  }),
  /** The reply is what `call` returns. */
  General: (call: (canvas: ActiveCanvas) => unknown): GraphicsProtocol => ({ request: "general", call }),
  /** `set` on the canvas's display list, which is made if there is none. The reply is `true`. */
  Set: (commands: Commands): GraphicsProtocol => ({ request: "set", commands }),
  /** `extend` on the canvas's display list. The reply is the index of the first new command. */
  Extend: (commands: Commands): GraphicsProtocol => ({ request: "extend", commands }),
  /** `change` on the canvas's display list. The reply is whether it fitted. */
  Change: (commands: Commands, index: number): GraphicsProtocol => ({ request: "change", commands, index }),
} as const;
