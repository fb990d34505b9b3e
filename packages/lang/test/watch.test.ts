import { Channel } from "@jcsp/lang";
import { mapTrigger, trigger } from "@jcsp/lang/extend";
import { expect, test, vi } from "vitest";

test("watchers are told once of a writer, and do not bind it", async () => {
  const channel = Channel.any2any<number>();
  const source = mapTrigger(channel.in()[trigger], String);
  const [first, second, cancelled] = [vi.fn(), vi.fn(), vi.fn()];
  source.watch?.(first);
  source.watch?.(second);
  source.watch?.(cancelled)();
  const writer = new AbortController();
  const write = channel.out().write(1, writer);
  expect(source.isReady()).toBe(true);
  writer.abort("withdrawn");
  await expect(write).rejects.toBe("withdrawn");
  channel.out().close();
  expect([first, second, cancelled].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 0]);
});

test("a watcher is told when an extended read ends", async () => {
  const channel = Channel.any2any<number>();
  const writes = [channel.out().write(1), channel.out().write(2)];
  await channel.in().startRead();
  const listener = vi.fn();
  channel.in()[trigger].watch?.(listener);
  channel.in().endRead();
  expect(listener).toHaveBeenCalledOnce();
  await Promise.all([...writes, channel.in().read()]);
});
