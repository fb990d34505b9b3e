import {
  Alternative,
  Any2AnyCallChannel,
  Any2OneCallChannel,
  ChannelClosedException,
  Connection,
  ConnectionAbandonedError,
  type ConnectionClient,
  type ConnectionServer,
  IllegalStateException,
  One2AnyCallChannel,
  One2OneCallChannel,
  par,
  select,
  timeout,
} from "@jcsp/lang";
import { ConnectionClientEnd, ConnectionServerEnd, ConnectionSwitchboard } from "@jcsp/lang/extend";
import { describe, expect, test } from "vitest";
import { REASON, settle, statesOf, track } from "./support.js";

type Ends = { client: ConnectionClient<number, string>; server: ConnectionServer<number, string> };

/** A carrier on which every message takes a turn of the event loop, as on a network. */
function delayed(): Ends {
  const switchboard = new ConnectionSwitchboard<number, string>();
  const client = new ConnectionClientEnd<number, string>({
    subject: switchboard.subject,
    dial(replies) {
      const line = switchboard.dial({
        reply: (data, close) => void setImmediate(() => replies.reply(data, close)),
        fail: (error) => void setImmediate(() => replies.fail(error)),
      });
      return {
        request: (data) => void setImmediate(() => line.request(data)),
        hangUp: () => void setImmediate(() => line.hangUp()),
      };
    },
  });
  return { client, server: new ConnectionServerEnd(switchboard) };
}

const local = (kind: "One2One" | "Any2One" | "One2Any" | "Any2Any") => (): Ends => {
  const connection = (Connection[`create${kind}`] as typeof Connection.createOne2One)<number, string>();
  return { client: connection.client(), server: connection.server() };
};

describe.each([
  ["one2one", local("One2One")],
  ["any2one", local("Any2One")],
  ["one2any", local("One2Any")],
  ["any2any", local("Any2Any")],
  ["carried", delayed],
])("a %s connection", (_, connect) => {
  async function exchange({ client, server }: Ends, n: number, close: boolean) {
    await client.request(n);
    await server.reply(`re ${await server.request()}`, close);
    expect([await client.reply(), client.isOpen()]).toEqual([`re ${n}`, !close]);
  }

  test("stays open until the server closes, and can be opened again", async () => {
    const ends = connect();
    expect(ends.client.isOpen()).toBe(false);
    for (const [n, close] of [false, false, true, true, false].entries()) await exchange(ends, n, close);
  });

  test("refuses every call out of turn, and goes on", async () => {
    const { client, server } = connect();
    const refuses = (call: Promise<unknown>) => expect(call).rejects.toThrow(IllegalStateException);
    for (const close of [false, true]) {
      await refuses(client.reply());
      await refuses(server.replyAndClose("early"));
      const request = server.request();
      await refuses(server.request());
      await expect(client.request(Promise.resolve() as never)).rejects.toThrow(TypeError);
      await client.request(1);
      await refuses(client.request(2));
      expect(() => client.isOpen()).toThrow(IllegalStateException);
      expect(await request).toBe(1);
      await refuses(server.request());
      const reply = client.reply();
      await refuses(client.reply());
      await expect(server.reply("a", {} as never)).rejects.toThrow(TypeError);
      await server.reply("a", close);
      expect(await reply).toBe("a");
    }
  });

  test("select takes requests and replies, and an abort loses neither", async () => {
    const { client, server } = connect();
    const controller = new AbortController();
    const aborted = [track(server.request(controller)), track(select({ client }, controller))];
    controller.abort(REASON);
    await expect(client.request(0, controller)).rejects.toBe(REASON);
    expect(await statesOf(...aborted)).toBe("rejected rejected");
    await client.request(1);
    expect((await select({ server })).value).toBe(1);
    await server.replyAndClose("a");
    expect([(await select({ client })).value, client.isOpen()]).toEqual(["a", false]);
  });

  test("a client that leaves an open conversation frees the server", async () => {
    const ends = connect();
    await exchange(ends, 1, false);
    const next = ends.server.request();
    ends.client[Symbol.dispose]();
    await expect(next).rejects.toThrow(ConnectionAbandonedError);
    await exchange(ends, 2, true);
  });

  test.each([true, false])("a reply to a client that has left reaches nobody (close: %s)", async (close) => {
    const ends = connect();
    await ends.client.request(1);
    await ends.server.request();
    ends.client.abandon();
    await ends.server.reply("stale", close);
    if (!close) await expect(ends.server.request()).rejects.toThrow(ConnectionAbandonedError);
    await exchange(ends, 2, true);
  });

  test("a server that leaves fails the next reply, not one that it sent", async () => {
    const ends = connect();
    const { client, server } = ends;
    await client.request(1);
    await server.request();
    await server.reply("a");
    server[Symbol.dispose]();
    await settle();
    expect(await client.reply()).toBe("a");
    await client.request(2);
    await expect(client.reply()).rejects.toThrow(ConnectionAbandonedError);
    await exchange(ends, 3, true);
  });
});

describe("shared connections", () => {
  test("have one conversation at a time, in order of first request", async () => {
    const connection = Connection.createAny2Any<string>();
    const log: string[] = [];
    const first = connection.client();
    const talk = (client: ConnectionClient<string>, name: string) => async () => {
      do await client.request(name).then(() => client.reply());
      while (client.isOpen());
    };
    const serve = (server: ConnectionServer<string>) => async () => {
      for (const close of [false, true, false, true]) {
        log.push(await server.request());
        await server.reply("", close);
      }
    };
    const clients = [first, first.duplicate(), connection.client(), connection.client()];
    const server = connection.server();
    await par(...clients.map((client, n) => talk(client, "abcd"[n])), serve(server), serve(server.duplicate()));
    expect(log.join("")).toBe("aabbccdd");
    expect(() => new Alternative([server as never])).toThrow("is shared");
  });

  test("a request that is abandoned in the queue is never seen, unless an Alternative has chosen it", async () => {
    const connection = Connection.createAny2One<number>();
    const server = connection.server();
    const clients = [0, 1, 2, 3].map(() => connection.client());
    for (const [n, client] of clients.entries()) await client.request(n);
    clients[1].abandon();
    clients[0].abandon();
    await new Alternative([server]).select();
    clients[2].abandon();
    expect([server.pending(), await server.request()]).toEqual([true, 2]);
    await server.replyAndClose(0);
    expect(await server.request()).toBe(3);
    expect(clients[3].pending()).toBe(false);
    await server.replyAndClose(0);
    expect([await new Alternative([clients[3]]).select(), await clients[3].reply()]).toEqual([0, 0]);
  });

  test("a choice that began while a reply was owed sees the next conversation", async () => {
    const [connection] = Connection.createAny2One<number>(1);
    const [server] = Connection.getServerArray([connection]);
    for (const n of [1, 2]) await Connection.getClientArray([connection])[0].request(n);
    await server.request();
    const next = select({ server });
    await server.replyAndClose(0);
    expect((await next).value).toBe(2);
  });

  test("a failed switchboard fails every party, for good", async () => {
    const switchboard = new ConnectionSwitchboard<number>();
    const [busy, idle] = [0, 1].map(() => new ConnectionServerEnd(switchboard, true));
    const clients = [0, 1, 2].map(() => new ConnectionClientEnd(switchboard));
    await clients[0].request(0);
    await clients[1].request(1);
    await busy.request();
    const waiting = track(idle.request());
    switchboard.fail(REASON);
    await clients[2].request(2);
    await busy.reply(0);
    for (const client of clients) await expect(client.reply()).rejects.toBe(REASON);
    await expect(waiting.promise).rejects.toBe(REASON);
    for (const server of [busy, busy, idle]) await expect(server.request()).rejects.toBe(REASON);
  });

  test("a carrier's refusal leaves the conversation as it was", async () => {
    const switchboard = new ConnectionSwitchboard<number>();
    const server = new ConnectionServerEnd(switchboard);
    const replies: number[] = [];
    const line = switchboard.dial({ reply: (n) => void replies.push(Number(BigInt(n))), fail() {} });
    line.request(1);
    expect(() => line.request(2)).toThrow(IllegalStateException);
    expect(await server.request()).toBe(1);
    await expect(server.replyAndClose(0.5)).rejects.toThrow(RangeError);
    await server.replyAndClose(5);
    expect(replies).toEqual([5]);
  });
});

interface Account {
  add(amount: number): number;
  fail(): void;
}

class Ledger {
  #total = 0;

  async add(amount: number) {
    const before = this.#total;
    await settle();
    return (this.#total = before + amount);
  }

  fail() {
    throw REASON;
  }
}

describe.each([
  ["one2one", One2OneCallChannel],
  ["any2one", Any2OneCallChannel],
  ["one2any", One2AnyCallChannel],
  ["any2any", Any2AnyCallChannel],
])("a %s call channel", (kind, CallChannel) => {
  test("a method that throws, or is missing, rejects its caller and leaves the server well", async () => {
    const channel = new CallChannel<Account>();
    const ledger = new Ledger();
    const accepted: string[] = [];
    await par(
      async () => {
        for (;;) accepted.push(await channel.accept(ledger));
      },
      async () => {
        const account = await Promise.resolve(channel.client());
        await expect(account.fail()).rejects.toBe(REASON);
        await expect((account as never as { audit(): unknown }).audit()).rejects.toThrow("has no method audit()");
        expect([await account.add(2), await account.add(3)]).toEqual([2, 5]);
        channel.close();
      },
    );
    expect(accepted).toEqual(["fail", "audit", "add", "add"]);
  });

  test("only a shared end takes a second user, and calls never overlap", async () => {
    const channel = new CallChannel<Account>();
    const ledger = new Ledger();
    const calls = [1, 2].map((amount) => track(channel.client().add(amount)));
    const accepts = [0, 1].map(() => track(channel.accept(ledger)));
    await accepts[0].promise;
    expect(calls[1].state === "rejected").toBe(kind.startsWith("one"));
    expect(accepts[1].state === "rejected").toBe(kind.endsWith("one"));
    if (kind === "any2any") expect(await calls[1].promise).toBe(3);
  });

  test("an abort withdraws a call that waits, and neither it nor close spoils one that is running", async () => {
    const channel = new CallChannel<Account>();
    const [early, late] = [new AbortController(), new AbortController()];
    const withdrawn = channel.client(early).add(100);
    early.abort(REASON);
    await expect(withdrawn).rejects.toBe(REASON);
    const accept = channel.accept(new Ledger(), late);
    const running = channel.client(late).add(1);
    late.abort(REASON);
    channel.close();
    expect([await running, await accept]).toEqual([1, "add"]);
    await expect(channel.client().add(1)).rejects.toThrow(ChannelClosedException);
  });
});

test("a call channel with one server is a guard", async () => {
  const calls = new Any2OneCallChannel<Account>();
  expect((await select({ calls, none: timeout(0) })).key).toBe("none");
  const caller = new AbortController();
  const call = calls.client(caller).add(1);
  expect(await select({ calls })).toEqual({ key: "calls", value: undefined });
  caller.abort(REASON);
  expect([await new Alternative([calls]).select(), calls.pending()]).toEqual([0, true]);
  await calls.accept(new Ledger());
  expect(await call).toBe(1);
});
