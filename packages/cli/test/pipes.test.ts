import { createHash, randomBytes } from "node:crypto";
import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import { failsWith, jcsp, occupiedPort, pipeLine, registered, serve } from "./jcsp.js";

test("100 MB of random bytes arrive identical, in bounded memory, with the sender first", async () => {
  const { at } = await serve();
  const options = { rawOutput: true, nodeArgs: ["--import", new URL("report-memory.js", import.meta.url).href] };
  const idle = Number((await jcsp(["names", ...at], { ...options, rawOutput: false }).exited).stderr);
  const [sent, received] = [createHash("sha256"), createHash("sha256")];
  let ahead = 0;
  let mostAhead = 0;
  async function* random() {
    for (let i = 0; i < 1000; i++) {
      const chunk = randomBytes(100_000);
      sent.update(chunk);
      mostAhead = Math.max(mostAhead, (ahead += chunk.length));
      yield chunk;
    }
  }
  const sender = jcsp(["send", "big", ...at], options);
  const feeding = pipeline(random(), sender.child.stdin);
  const receiver = jcsp(["recv", "big", ...at], options);
  for await (const chunk of receiver.child.stdout) {
    received.update(chunk);
    ahead -= chunk.length;
  }
  await feeding;
  expect([ahead, received.digest("hex")]).toEqual([0, sent.digest("hex")]);
  expect(mostAhead).toBeLessThan(5_000_000);
  for (const { code, stderr } of [await sender.exited, await receiver.exited]) {
    expect(code).toBe(0);
    expect(Number(stderr) - idle).toBeLessThan(90_000);
  }
});

test("with the receiver first, by JCSP_NAME_SERVER; then the name is free again, for no bytes at all", async () => {
  const { at, places } = await serve();
  const env = { JCSP_NAME_SERVER: places[0] };
  const receiver = jcsp(["recv", "p"], { env });
  await registered("p", at);
  await failsWith(jcsp(["recv", "p", ...at]), /"p".*127\.0\.0\.1/);
  jcsp(["send", "p"], { env }).child.stdin.end("hello\n");
  expect(await receiver.exited).toMatchObject({ code: 0, lines: ["hello"] });
  expect(await pipeLine("", at)).toBe("");
});

async function midTransfer() {
  const { at } = await serve();
  const [receiver, sender] = [jcsp(["recv", "p", ...at]), jcsp(["send", "p", ...at])];
  sender.child.stdin.write("first\n");
  expect(await receiver.nextLine()).toBe("first");
  return { at, receiver, sender };
}

test.each(["SIGKILL", "SIGINT"] as const)(
  "a receiver whose sender gets %s says that the data is incomplete",
  async (signal) => {
    const { receiver, sender } = await midTransfer();
    sender.child.kill(signal);
    await failsWith(receiver, "incomplete");
    expect((await sender.exited).code).toBe(signal === "SIGINT" ? 130 : null);
  },
);

test("a sender with quiet input notices that its receiver has gone", async () => {
  const { receiver, sender } = await midTransfer();
  receiver.child.kill("SIGKILL");
  await failsWith(sender, "the receiver has gone");
});

test("a receiver whose output is closed fails, and so does its sender", async () => {
  const { receiver, sender } = await midTransfer();
  receiver.child.stdout.destroy();
  sender.child.stdin.write("second\n");
  await failsWith(receiver, "standard output");
  await failsWith(sender, "the receiver");
});

test("a second sender is refused, and the first goes on", async () => {
  const { at, receiver, sender } = await midTransfer();
  const second = jcsp(["send", "p", ...at]);
  second.child.stdin.end();
  await failsWith(second, "another sender");
  sender.child.stdin.end("last\n");
  expect(await receiver.exited).toMatchObject({ code: 0, lines: ["first", "last"] });
});

test("an absent name server, a port in use and wrong arguments each give one line", async () => {
  const { port, close } = await occupiedPort();
  await failsWith(jcsp(["serve", "--port", String(port)]), `127.0.0.1:${port}: the port is already in use`);
  await close();
  const at = ["--name-server", `127.0.0.1:${port}`];
  const absent = new RegExp(`name server.*127.0.0.1:${port}.*nothing is listening`);
  for (const command of [["send", "p"], ["recv", "p"], ["names"]]) await failsWith(jcsp([...command, ...at]), absent);
  await failsWith(jcsp(["names", "--name-server", "a b"]), "is not HOST:PORT");
  await failsWith(jcsp(["serve", "--port", "http"]), "whole number");
});
