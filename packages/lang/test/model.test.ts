import { Alternative, Channel, ChannelClosedException, par, select, timeout } from "@jcsp/lang";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ArrayStore, JavaStore, REASON, settle } from "./support.js";

const CLOSED = 2 ** 31 - 1;

interface Case {
  at: number;
  writes: boolean;
}
interface Call {
  id: number;
  cases: Case[];
  outcome: string;
}
interface Settings {
  kind: "one2one" | "any2one" | "one2any" | "any2any";
  size: number | undefined;
  immunity: number;
}

/** Channels as plain lists. A call's id is the value that it writes. */
class Model {
  waiting: Call[] = [];
  channels: (Settings & { held: number[]; strength: number })[];

  constructor(settings: Settings[]) {
    this.channels = settings.map((each) => ({ ...each, held: [], strength: 0 }));
  }

  start(call: Call) {
    const ready = call.cases.find((each) => this.isReady(each));
    const misused = (ready ? [ready] : call.cases).some(({ at, writes }) => {
      const { kind } = this.channels[at];
      return !(writes ? kind.startsWith("any") : kind.endsWith("any")) && this.first(at, writes);
    });
    if (misused) call.outcome = "in use";
    else if (ready === undefined) this.waiting.push(call);
    else if (ready.writes) this.write(call, ready.at);
    else this.read(call, ready.at);
  }

  abort(call: Call) {
    if (this.waiting.includes(call)) this.end(call, "aborted");
  }

  poison(at: number, strength: number, byWriter: boolean) {
    const channel = this.channels[at];
    if (strength <= channel.immunity) return;
    channel.strength = Math.max(channel.strength, strength);
    if (!byWriter) channel.held = [];
    for (const call of this.waiting) {
      if (call.cases.some((each) => each.at === at)) this.end(call, `poison ${channel.strength}`);
    }
  }

  private first(at: number, writes: boolean) {
    return this.waiting.find((call) => call.cases.some((each) => each.at === at && each.writes === writes));
  }

  private isReady({ at, writes }: Case) {
    const { held, size = 0, strength } = this.channels[at];
    return strength > 0 || this.first(at, !writes) !== undefined || (writes ? held.length < size : held.length > 0);
  }

  private write(call: Call, at: number) {
    const { held, strength } = this.channels[at];
    if (strength > 0) return this.end(call, `poison ${strength}`);
    const reader = this.first(at, false);
    if (reader) this.end(reader, `read ${call.id} from ${at}`);
    else held.push(call.id);
    this.end(call, `wrote to ${at}`);
  }

  private read(call: Call, at: number) {
    const { held, strength } = this.channels[at];
    const writer = this.first(at, true);
    if (writer) {
      held.push(writer.id);
      this.end(writer, `wrote to ${at}`);
    }
    this.end(call, held.length > 0 ? `read ${held.shift()} from ${at}` : `poison ${strength}`);
  }

  private end(call: Call, outcome: string) {
    call.outcome = outcome;
    this.waiting = this.waiting.filter((other) => other !== call);
  }
}

const kind = fc.constantFrom("one2one", "any2one", "one2any", "any2any", "any2any");
const settings = fc.record({ kind, size: fc.constantFrom(undefined, 0, 1, 2), immunity: fc.constantFrom(0, 2) });
const aCase = fc.record({ at: fc.nat(2), writes: fc.boolean() });
const step = fc.oneof(
  { weight: 12, arbitrary: fc.record({ plain: aCase }) },
  { weight: 8, arbitrary: fc.record({ cases: fc.array(aCase, { maxLength: 4 }) }) },
  { weight: 4, arbitrary: fc.record({ abort: fc.nat(4) }) },
  { weight: 1, arbitrary: fc.record({ poison: aCase, strength: fc.constantFrom(1, 2, 3, 4, CLOSED) }) },
);

function describeError(error) {
  if (error === REASON) return "aborted";
  if (error instanceof ChannelClosedException !== (error.strength === CLOSED)) return `wrong class: ${error}`;
  return error.code === "JCSP_ILLEGAL_STATE" ? "in use" : `poison ${error.strength}`;
}

test("any mix of read, write, select, abort, poison and close ends each call as the model does", async () => {
  const seen = new Set<string>();
  const property = fc.asyncProperty(
    fc.tuple(settings, settings, settings),
    fc.array(step, { maxLength: 60, size: "max" }),
    async (all, steps) => {
      const model = new Model(all);
      const channels = all.map(({ kind, size, immunity }) =>
        Channel[kind]<number>(size === undefined ? undefined : new ArrayStore(size), { immunity }),
      );
      const calls: Call[] = [];
      const outcomes: string[] = [];
      const controllers: AbortController[] = [];

      const start = (cases: Case[], plain: boolean) => {
        const id = calls.length;
        const { signal } = (controllers[id] = new AbortController());
        calls.push({ id, cases, outcome: "waiting" });
        outcomes.push("waiting");
        model.start(calls[id]);
        const done = ({ at, writes }: Case, value) => (writes ? `wrote to ${at}` : `read ${value} from ${at}`);
        const offers = cases.map(({ at, writes }) => (writes ? channels[at].out().offer(id) : channels[at].in()));
        const { at, writes } = cases[0] ?? {};
        const result = plain
          ? (writes ? channels[at].out().write(id, { signal }) : channels[at].in().read({ signal })).then((value) =>
              done(cases[0], value),
            )
          : select(Object.fromEntries(offers.entries()), { signal, priority: true }).then(({ key, value }) =>
              done(cases[key], value),
            );
        void result.catch(describeError).then((outcome) => (outcomes[id] = outcome));
      };

      for (const next of steps) {
        if ("plain" in next) start([next.plain], true);
        else if ("cases" in next) start(next.cases, false);
        else if ("abort" in next) {
          const id = calls.length - 1 - next.abort;
          model.abort(calls[id]);
          controllers[id]?.abort(REASON);
        } else {
          model.poison(next.poison.at, next.strength, next.poison.writes);
          const end = channels[next.poison.at][next.poison.writes ? "out" : "in"]();
          if (next.strength === CLOSED) end.close();
          else end.poison(next.strength);
        }
      }
      // Whatever the buffers still hold is compared too.
      for (const at of [0, 1, 2, 0, 1, 2, 0, 1, 2]) start([{ at, writes: false }], true);
      await settle();
      expect(outcomes).toEqual(calls.map(({ outcome }) => outcome));
      for (const outcome of outcomes) seen.add(outcome.split(" ")[0]);
    },
  );
  await fc.assert(property, { seed: 1978, numRuns: 1000 });
  expect([...seen].sort()).toEqual(["aborted", "in", "poison", "read", "waiting", "wrote"]);
});

/** Runs `call` with a signal that is aborted after `patience` microtasks. Gives undefined if that withdrew it. */
async function impatiently<T>(patience: number, call: (options: { signal: AbortSignal }) => Promise<T>) {
  const controller = new AbortController();
  const result = call({ signal: controller.signal }).then(
    (value) => ({ value }),
    (error) => (error === REASON ? undefined : Promise.reject(error)),
  );
  result.catch(() => {});
  for (let tick = 0; tick < patience; tick++) await Promise.resolve();
  controller.abort(REASON);
  return result;
}

const patience = fc.nat(12);
const writing = fc.record({ how: fc.constantFrom("write", "offer"), patience });
const reading = fc.record({ how: fc.constantFrom("read", "extend", "select", "poll", "alt"), patience });

test("among processes that abort at any moment, exactly the writes that resolved are read, in order", async () => {
  const property = fc.asyncProperty(
    fc.option(fc.tuple(fc.constantFrom(JavaStore, ArrayStore), fc.nat(2))),
    fc.array(fc.array(writing, { maxLength: 12 }), { minLength: 1, maxLength: 3 }),
    fc.array(reading, { maxLength: 40, size: "max" }),
    async (store, writers, reads) => {
      const channel = Channel.any2one<[number, number]>(store ? new store[0](store[1]) : undefined);
      const [input, output, silent] = [channel.in(), channel.out(), Channel.any2any<never>().in()];
      const alternative = new Alternative([Channel.one2one().in(), input]);
      const written = writers.map((): number[] => []);
      const read = writers.map((): number[] => []);
      const ways = {
        read: (options) => input.read(options),
        extend: (options) => input.extendedRead(async (value) => value, options),
        select: async (options) => (await select({ input, silent }, options)).value,
        poll: async (options) => (await select({ input, none: timeout(0) }, options)).value,
        alt: (options) => alternative.fairSelect(options).then(() => input.read(options)),
      };
      const writer = (who: number) => async () => {
        for (const [n, { how, patience }] of writers[who].entries()) {
          const sent = await impatiently<unknown>(patience, (options) =>
            how === "write" ? output.write([who, n], options) : select({ silent, o: output.offer([who, n]) }, options),
          );
          if (sent) written[who].push(n);
        }
      };
      await par(
        () => par(...writers.map((_, who) => writer(who))).then(() => output.close()),
        async () => {
          for (const { how, patience } of reads) {
            const value = (await impatiently(patience, ways[how]))?.value;
            if (value) read[value[0]].push(value[1]);
          }
          for await (const [who, n] of input) read[who].push(n);
        },
      );
      expect(read).toEqual(written);
    },
  );
  await fc.assert(property, { seed: 1985, numRuns: 500 });
});
