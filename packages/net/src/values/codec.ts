import { Packr } from "msgpackr/index-no-eval";
import { JCSPNetworkException } from "../errors.js";
import { NodeBuffer } from "./built-ins.js";
import type { ValueContext } from "./context.js";
import { assemble, treeStartOf } from "./envelope.js";
import { decodeError, isStackOverflow, limitError, Refusal, reasonOf, stackError } from "./failure.js";
import { Flattener } from "./flatten.js";
import { Reviver } from "./revive.js";
import { Scan } from "./scan.js";

export type { ValueContext };

/** Without records, each message stands alone and is standard MessagePack. */
const packr = new Packr({
  useRecords: false,
  mapsAsObjects: true,
  variableMapSize: true,
  structuredClone: false,
  copyBuffers: true,
});

/** msgpackr never shrinks its working buffer, so it is given a new one after a larger message than this. */
const LARGE_MESSAGE_BYTES = 1024 * 1024;

/**
 * Encodes `value` so that it decodes to an equal one, or throws a `JCSPNetworkException` that names the part that
 * cannot travel. The result is never changed afterwards, but may be a view into a buffer that holds other messages.
 */
export function encodeValue<C extends ValueContext<C>>(value: unknown, context: C): Uint8Array {
  const { limits } = context;
  const flattener = new Flattener(context);
  let tree: Uint8Array | undefined;
  try {
    tree = packr.pack(flattener.flatten(value, 0));
    const message = assemble(tree, flattener.binaries, limits);
    // The receiver's own check, so that with equal limits it accepts whatever is sent.
    new Scan(message, treeStartOf(message), limits).tree().count(flattener.extraItems);
    return message;
  } catch (thrown) {
    throw tree && thrown instanceof JCSPNetworkException
      ? thrown
      : Refusal.at(thrown, "value", value).toException(limits);
  } finally {
    if (tree && tree.length > LARGE_MESSAGE_BYTES) packr.useBuffer(NodeBuffer?.alloc(8192) ?? new Uint8Array(8192));
  }
}

/** Decodes bytes that anyone may have sent, or throws a `JCSPNetworkException`. The value shares no memory with them. */
export function decodeValue<C extends ValueContext<C>>(bytes: Uint8Array, context: C): unknown {
  const { limits } = context;
  if (bytes.length > limits.maxMessageBytes) {
    throw limitError("maxMessageBytes", limits, `the message of ${bytes.length} bytes`);
  }
  try {
    // A view of our own: msgpackr adds a property to its input, and gives binary values the input's class.
    const message = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    const start = treeStartOf(message);
    const scan = new Scan(message, start, limits).tree();
    const end = scan.position;
    if (start > 0) return new Reviver(context, scan, message.subarray(end)).tree(packr.unpack(message, { start, end }));
    if (end < message.length) throw decodeError("bytes follow the value; check that both ends use the same filter");
    return packr.unpack(message);
  } catch (cause) {
    if (cause instanceof JCSPNetworkException) throw cause;
    throw isStackOverflow(cause) ? stackError(limits) : decodeError(reasonOf(cause), { cause });
  }
}
