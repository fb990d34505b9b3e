// The filters, adapters and processes of @jcsp/util, on network ends.
import { Alternative, par, select, timeout } from "@jcsp/lang";
import { watchPoison } from "@jcsp/lang/extend";
import { NetChannel, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { FilteredChannelEnd, fromAsyncIterable, toReadableStream, toWritableStream, writeAll } from "@jcsp/util";
import { Delta2, Identity, Integrate, Numbers, Plex2, Plus } from "@jcsp/util/plugnplay";
import { expect, onTestFinished, test } from "vitest";

async function channels(count: number) {
  const [reader, writer] = [new Node(), new Node()];
  for (const node of [reader, writer]) {
    await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
    onTestFinished(() => node.shutdown());
  }
  return Promise.all(
    Array.from({ length: count }, async () => {
      const input = NetChannel.net2one<number>({ node: reader });
      return { in: input, out: await NetChannel.one2net<number>(input.getLocation(), { node: writer }) };
    }),
  );
}

test("a close follows the values through fan-out and fan-in", async () => {
  const [a, b, c, d, e] = await channels(5);
  const seen = new Set<number>();
  await par(
    (context) => writeAll([1, 2, 3], a.out, context),
    new Delta2(a.in, b.out, c.out),
    new Plus(b.in, c.in, d.out),
    new Plex2(d.in, fromAsyncIterable([100]), e.out),
    async () => {
      for await (const value of e.in) seen.add(value);
    },
  );
  expect(seen).toEqual(new Set([2, 4, 6, 100]));
});

test("a filtered input is a guard, and its close travels upstream", async () => {
  const [a, b] = await channels(2);
  const running = par(new Numbers(a.out), new Integrate(a.in, b.out));
  const input = FilteredChannelEnd.createFiltered(b.in, (value) => value + 10);
  expect([await new Alternative([input]).select(), await input.read()]).toEqual([0, 10]);
  expect(await select({ input, late: timeout(30_000) })).toEqual({ key: "input", value: 11 });
  expect(await input.extendedRead((value) => value)).toBe(13);
  input.close();
  await running;
});

test("a filtered end can be watched for poison", async () => {
  const [a] = await channels(1);
  const same = (value: number) => value;
  const ends = [FilteredChannelEnd.createFiltered(a.in, same), FilteredChannelEnd.createFiltered(a.out, same)];
  const heard = Promise.all(ends.map((end) => new Promise((resolve) => watchPoison(end, resolve))));
  a.in.poison(3);
  expect(await heard).toMatchObject([{ strength: 3 }, { strength: 3 }]);
});

test("poison passes through a process", async () => {
  const [a, b] = await channels(2);
  a.out.poison(3);
  await new Identity(a.in, b.out).run();
  await expect(b.in.read()).rejects.toMatchObject({ strength: 3 });
});

test("a stream's chunks and its abort cross the network", async () => {
  const [a] = await channels(1);
  const [writer, reader] = [toWritableStream(a.out).getWriter(), toReadableStream(a.in).getReader()];
  expect((await Promise.all([reader.read(), writer.write(5)]))[0].value).toBe(5);
  await writer.abort(new Error("boom"));
  await expect(reader.read()).rejects.toMatchObject({ strength: 2 ** 31 - 2 });
});
