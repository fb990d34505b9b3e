import { RingStore } from "./ring-store.js";

/** No buffering: every write waits for its reader. */
export class ZeroBuffer<T> extends RingStore<T> {
  constructor() {
    super("block", 0);
  }
}

/** `ZeroBuffer` for 32-bit integers, on an `Int32Array`. */
export class ZeroBufferInt extends RingStore<number> {
  constructor() {
    super("block", 0, true);
  }
}

/** Lets `size` writes finish unread. The next one waits for a read. */
export class Buffer<T> extends RingStore<T> {
  constructor(size: number) {
    super("block", size);
  }
}

/** `Buffer` for 32-bit integers, on an `Int32Array`. */
export class BufferInt extends RingStore<number> {
  constructor(size: number) {
    super("block", size, true);
  }
}

/** Never blocks a writer and never drops a value: only memory limits it. It grows from any `initialSize`. */
export class InfiniteBuffer<T> extends RingStore<T> {
  constructor(initialSize = 8) {
    super("grow", initialSize);
  }
}

/** `InfiniteBuffer` for 32-bit integers, on an `Int32Array`. */
export class InfiniteBufferInt extends RingStore<number> {
  constructor(initialSize = 8) {
    super("grow", initialSize, true);
  }
}

/** Never blocks a writer. When it holds `size` values, it drops the one that arrives. */
export class OverFlowingBuffer<T> extends RingStore<T> {
  constructor(size: number) {
    super("dropIncoming", size);
  }
}

/** `OverFlowingBuffer` for 32-bit integers, on an `Int32Array`. */
export class OverFlowingBufferInt extends RingStore<number> {
  constructor(size: number) {
    super("dropIncoming", size, true);
  }
}

/** Never blocks a writer. When it holds `size` values, the one that arrives replaces the newest. */
export class OverWritingBuffer<T> extends RingStore<T> {
  constructor(size: number) {
    super("replaceNewest", size);
  }
}

/** `OverWritingBuffer` for 32-bit integers, on an `Int32Array`. */
export class OverWritingBufferInt extends RingStore<number> {
  constructor(size: number) {
    super("replaceNewest", size, true);
  }
}

/** Never blocks a writer. When it holds `size` values, it drops the oldest. */
export class OverWriteOldestBuffer<T> extends RingStore<T> {
  constructor(size: number) {
    super("dropOldest", size);
  }
}

/** `OverWriteOldestBuffer` for 32-bit integers, on an `Int32Array`. */
export class OverWriteOldestBufferInt extends RingStore<number> {
  constructor(size: number) {
    super("dropOldest", size, true);
  }
}
