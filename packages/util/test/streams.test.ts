import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip, gunzipSync } from "node:zlib";
import { Channel, ChannelClosedException, IllegalStateException, par } from "@jcsp/lang";
import {
  fromAsyncIterable,
  fromReadableStream,
  fromWritableStream,
  toReadableStream,
  toWritableStream,
  writeAll,
} from "@jcsp/util";
import { Identity } from "@jcsp/util/plugnplay";
import { describe, expect, onTestFinished, test } from "vitest";
import { atRest, failureOf, holding, isSettled, readAll, take } from "./support.js";

const boom = new Error("boom");

describe.each([fromReadableStream, fromAsyncIterable])("a ReadableStream through %o", (from) => {
  const open = from as typeof fromReadableStream;

  test("is pulled one chunk ahead, closes with the stream and unlocks it", async () => {
    let pulls = 0;
    const stream = new ReadableStream<number>(
      { pull: (controller) => (pulls < 5 ? controller.enqueue(pulls++) : controller.close()) },
      { highWaterMark: 0 },
    );
    const input = open(stream);
    expect(await take(input, 2)).toEqual([0, 1]);
    await atRest();
    expect(pulls).toBe(3);
    expect([await readAll(input), stream.locked]).toEqual([[2, 3, 4], false]);
  });

  test("throws the stream's own error", async () => {
    expect(await failureOf(open(new ReadableStream({ pull: (controller) => controller.error(boom) })).read())).toBe(
      boom,
    );
  });

  test("close and poison cancel a silent stream at once", async () => {
    const reasons: unknown[] = [];
    const streams = [0, 1].map(() => new ReadableStream({ cancel: (reason) => void reasons.push(reason) }));
    const [closed, poisoned] = streams.map((stream) => open(stream));
    await atRest();
    closed.close();
    poisoned.poison(4);
    await atRest();
    expect(reasons).toEqual([undefined, expect.objectContaining({ strength: 4 })]);
    expect(streams.map((stream) => stream.locked)).toEqual([false, false]);
  });
});

describe("toReadableStream", () => {
  test("takes a value only when the stream is read, and ends on close", async () => {
    const channel = Channel.one2one<number>();
    const reader = toReadableStream(channel.in()).getReader();
    const writing = channel.out().write(1);
    expect(await isSettled(writing)).toBe(false);
    expect(await reader.read()).toEqual({ done: false, value: 1 });
    await writing;
    channel.out().close();
    expect((await reader.read()).done).toBe(true);
  });

  test("gives the buffered values before the poison", async () => {
    const reader = toReadableStream(holding([1, 2], 3)).getReader();
    await atRest();
    expect([(await reader.read()).value, (await reader.read()).value]).toEqual([1, 2]);
    await expect(reader.read()).rejects.toMatchObject({ strength: 3 });
  });

  test("cancelling closes the channel, or poisons it with the reason", async () => {
    const [plain, reasoned] = Channel.one2oneArray<number>(2);
    await toReadableStream(plain.in()).cancel();
    await toReadableStream(reasoned.in()).cancel(boom);
    await expect(plain.out().write(1)).rejects.toThrow(ChannelClosedException);
    expect(await failureOf(reasoned.out().write(1))).toMatchObject({ code: "JCSP_POISONED", cause: boom });
  });

  test("a write succeeds exactly if the stream got its value, wherever a cancellation falls", async () => {
    const outcomes = new Set();
    for (let ticks = 0; ticks < 12; ticks++) {
      const channel = Channel.one2one<number>();
      const reader = toReadableStream(channel.in()).getReader();
      const reading = reader.read();
      await atRest();
      const written = channel
        .out()
        .write(1)
        .then(
          () => true,
          () => false,
        );
      for (let i = 0; i < ticks; i++) await Promise.resolve();
      await reader.cancel();
      expect(await written).toBe(!(await reading).done);
      outcomes.add(await written);
    }
    expect(outcomes.size).toBe(2);
  });
});

describe("toWritableStream", () => {
  test("a write waits for its reader, and close follows the queued chunks", async () => {
    const channel = Channel.one2one<number>();
    const writer = toWritableStream(channel.out()).getWriter();
    const steps = [writer.write(1), writer.write(2), writer.close()];
    expect(await isSettled(steps[0])).toBe(false);
    expect(await readAll(channel.in())).toEqual([1, 2]);
    await Promise.all(steps);
  });

  test("abort withdraws a blocked write and tells the reader why", async () => {
    const channel = Channel.one2one<number>();
    const writer = toWritableStream(channel.out()).getWriter();
    const failure = failureOf(writer.write(1));
    await atRest();
    await writer.abort(boom);
    expect(await failure).toBe(boom);
    expect(await failureOf(channel.in().read())).toMatchObject({ code: "JCSP_POISONED", cause: boom });
  });

  test("a chunk that the channel refuses fails both sides", async () => {
    const channel = Channel.one2oneInt();
    const error = await failureOf(toWritableStream(channel.out()).getWriter().write(0.5));
    expect(error).toBeInstanceOf(RangeError);
    expect((await failureOf(channel.in().read())).cause).toBe(error);
  });

  test("the reader's close cancels the source of a pipe", async () => {
    const channel = Channel.one2one<number>();
    let reason: unknown;
    const source = new ReadableStream({
      pull: (controller) => controller.enqueue(1),
      cancel: (why) => void (reason = why),
    });
    const failure = failureOf(source.pipeTo(toWritableStream(channel.out())));
    await take(channel.in(), 2);
    channel.in().close();
    expect(await failure).toBeInstanceOf(ChannelClosedException);
    expect(reason).toBe(await failure);
  });
});

describe("fromWritableStream", () => {
  test("holds writers back while the stream is full, and disposal waits for the stream to close", async () => {
    const sink = Channel.one2one<number>();
    let reading: Promise<number[]>;
    {
      await using output = fromWritableStream(toWritableStream(sink.out()));
      await output.write(1);
      await expect(output.write(2, { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({ name: "TimeoutError" });
      reading = readAll(sink.in());
      await output.write(3);
    }
    expect(await reading).toEqual([1, 3]);
  });

  test("the stream's failure reaches writers and `finished`", async () => {
    const output = fromWritableStream(new WritableStream<number>({ write: () => Promise.reject(boom) }));
    await output.write(1);
    expect(await failureOf(output.finished)).toBe(boom);
    expect((await failureOf(output.write(2))).cause).toBe(boom);
  });

  test("poison aborts the stream after the values already written", async () => {
    const seen: unknown[] = [];
    const note = async (what) => void (await atRest(), seen.push(what));
    const output = fromWritableStream(new WritableStream<number>({ write: note, abort: note }, { highWaterMark: 9 }));
    for (const value of [1, 2, 3]) await output.write(value);
    output.poison(2);
    await failureOf(output.finished);
    expect(seen).toEqual([1, 2, 3, expect.objectContaining({ strength: 2 })]);
  });
});

test("the wrong kind of stream, or a locked one, is refused with advice", () => {
  expect(() => fromReadableStream(Readable.from([]) as never)).toThrow("Readable.toWeb()");
  expect(() => fromWritableStream(new Writable() as never)).toThrow("Writable.toWeb()");
  expect(() => toReadableStream(Channel.one2one() as never)).toThrow("channel.in()");
  expect(() => toWritableStream(Channel.one2one() as never)).toThrow("channel.out()");
  const locked = new WritableStream();
  locked.getWriter();
  expect(() => fromWritableStream(locked)).toThrow(IllegalStateException);
});

describe("Node streams", () => {
  async function scratch() {
    const folder = await mkdtemp(join(tmpdir(), "jcsp-util-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    return (name: string) => join(folder, name);
  }

  test("a file is copied through a process", async () => {
    const path = await scratch();
    const data = randomBytes(1 << 20);
    await writeFile(path("from"), data);
    const output = fromWritableStream(Writable.toWeb(createWriteStream(path("to"))));
    await par(new Identity(fromReadableStream(Readable.toWeb(createReadStream(path("from")))), output));
    await output.finished;
    expect(data.equals(await readFile(path("to")))).toBe(true);
  });

  test("a channel is a stage of a pipeline", async () => {
    const path = await scratch();
    const chunks = Array.from({ length: 200 }, () => randomBytes(500));
    const channel = Channel.one2one<Uint8Array>();
    await Promise.all([
      pipeline(Readable.from(chunks), Writable.fromWeb(toWritableStream(channel.out()))),
      pipeline(toReadableStream(channel.in()), createGzip(), createWriteStream(path("out.gz"))),
    ]);
    expect(gunzipSync(await readFile(path("out.gz"))).equals(Buffer.concat(chunks))).toBe(true);
  });

  test("a file's error reaches the far end of the channel, in both directions", async () => {
    const missing = (await scratch())("no/such/file");
    const input = fromReadableStream(Readable.toWeb(createReadStream(missing)));
    await expect(input.read()).rejects.toMatchObject({ code: "ENOENT" });
    const output = fromWritableStream(Writable.toWeb(createWriteStream(missing)));
    await expect(output.finished).rejects.toMatchObject({ code: "ENOENT" });
    await expect(output.write("x")).rejects.toMatchObject({ cause: { code: "ENOENT" } });
  });

  test("a socket's two halves are channel ends", async () => {
    const server = createServer({ allowHalfOpen: true }, (socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const socket = connect((server.address() as AddressInfo).port, "127.0.0.1");
    const chunks = Array.from({ length: 64 }, () => randomBytes(16_384));
    const [echoed] = await Promise.all([
      readAll(fromReadableStream<Uint8Array>(Readable.toWeb(socket))),
      writeAll(chunks, fromWritableStream(Writable.toWeb(socket))),
    ]);
    expect(Buffer.concat(echoed).equals(Buffer.concat(chunks))).toBe(true);
  });

  test("closing the end destroys a silent Node stream", async () => {
    const source = new Readable({ read() {} });
    const closed = new Promise((resolve) => source.on("close", resolve));
    fromReadableStream(Readable.toWeb(source)).close();
    await closed;
    expect(source.destroyed).toBe(true);
  });
});
