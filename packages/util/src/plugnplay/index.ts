/**
 * Ready-made processes to plug together with channels. Each passes close and poison on to all its other ends.
 * @packageDocumentation
 */
export * from "./arithmetic.js";
export * from "./fan-in.js";
export * from "./fan-out.js";
export * from "./one-shot.js";
export * from "./sinks.js";
export * from "./sources.js";
export * from "./streams.js";
export * from "./time.js";
