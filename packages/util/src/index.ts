export * from "./buffers/buffers.js";
export { BufferSizeError } from "./buffers/ring-store.js";
