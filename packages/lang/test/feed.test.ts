import { Alternative } from "@jcsp/lang";
import { ChannelFeed, FedChannelInput } from "@jcsp/lang/extend";
import { expect, test } from "vitest";

test("a feed says when a reader is bound to its value, and when an extended read has it", async () => {
  const events: string[] = [];
  const feed = new ChannelFeed<number>({
    onTaken: () => events.push("taken"),
    onHeld: () => events.push("held"),
    onPoison: () => {},
    onWaiting: () => {},
  });
  const input = new FedChannelInput(feed);
  feed.put(1);
  expect(feed.bound).toBe(false);
  await new Alternative([input as never]).select();
  expect([feed.bound, events]).toEqual([true, []]);
  await input.startRead();
  expect(events).toEqual(["held"]);
  input.endRead();
  feed.put(2);
  await input.read();
  expect([feed.bound, events]).toEqual([false, ["held", "taken", "taken"]]);
});
