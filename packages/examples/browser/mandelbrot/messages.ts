// What the page and the server say to each other.
import type { ComponentEvent, ItemEvent, KeyEvent, MouseEvent } from "@jcsp/awt";
import type { NetChannelLocation } from "@jcsp/net";

export const SOCKET_PATH = "/jcsp";
/** The server's channel on which a page announces its `Visit`. */
export const VISITS = 10;

/** Where the page's inputs are. */
export interface Visit {
  readonly welcome: NetChannelLocation;
  readonly canvas: NetChannelLocation;
  readonly status: NetChannelLocation;
}

/** Where the inputs of the page's explorer are. */
export interface Welcome {
  readonly controls: NetChannelLocation;
  readonly replies: NetChannelLocation;
}

/** A button's label, the scrollbar's value, the choice's item, or an event of the canvas. */
export type Control = string | number | ItemEvent | ComponentEvent | KeyEvent | MouseEvent;

export const FIRST_DEPTH = 300;
export const MAX_DEPTH = 2000;

/** Colours that the count of iterations cycles through. */
export const PALETTES: Readonly<Record<string, readonly number[]>> = {
  Aurora: [0x0b1030, 0x3730a3, 0x0ea5e9, 0xe0fbf4, 0xfbbf24, 0xbe185d],
  Ember: [0x14060a, 0x7f1d1d, 0xf97316, 0xfef3c7, 0xb45309],
  Ink: [0x0f172a, 0x64748b, 0xf8fafc, 0x475569],
};
